"""Fit the items that share a machine into one repeating schedule.

`curves` gives each item's cost for any cycle, and `search` chooses the base period and a `layout`
of the slots. `fitting` turns that into plans with whole `lots`, and `scheduling` does so for all
the `stations` of a plant. Times are in years.
"""
