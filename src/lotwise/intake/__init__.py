"""From grids to a catalogue, in steps that each hand on a finished value.

`reading` takes a grid through `layout`, `headers` and `numbers` to a `table`. `sources` converts
its `units` and adds the `history`. `catalogue` applies the `settings`' `overrides`, and gives the
items to plan. One `item` skips to that last step, which needs no Polars.
"""
