"""Safety stock for a fill rate.

`plans` gives each plan its own. It searches a plan's `neighbours` with a quick `probe`, and then
sizes the `stock` of the cheapest. All of them play against one `tape` of demand.
"""
