"""Questions asked of the model: which policy, which inputs matter, and does a plan hold up."""
