"""From grids to a catalogue, in steps that each hand on a finished value.

`reading` takes a grid through `layout`, `headers`, `number_columns` and `text_columns` to a
`table`. `sources` makes one table of several, by `joins`, `demand` from sales and `history`.
`catalogue` applies the `settings` and gives the items to plan. One `item` skips to that last step,
which needs no Polars.
"""
