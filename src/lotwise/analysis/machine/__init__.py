"""Fit the items that share a machine into one repeating schedule.

Item i runs every k·T, with k a power of two, in one of the k periods of length T. `curves` gives
each item's cost for any cycle, `search` chooses T, the multiples and the periods, and `fitting`
turns them into plans. Times are in years.
"""
