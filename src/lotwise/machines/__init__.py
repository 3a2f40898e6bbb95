"""Fit the items that share a machine into its hours, or into one repeating schedule.

`load` does the first. For a schedule, `curves` gives each item's cost for any cycle, `search`
chooses the base period and the slots of a `line`, and `fitting` turns them into plans with whole
`lots`. Times are in years.
"""
