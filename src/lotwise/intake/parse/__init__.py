"""Numbers, units and dates as people write them."""
