"""From grids to a catalogue, in steps that each hand on a finished value.

`sheet` turns a grid into a `table`, with the help of `headers` and `parse`. `sources` reads the
items and each of the other `tables`, and `assemble` makes one table of them. `catalogue` applies
the `settings` to that, and gives the plant to plan.
"""
