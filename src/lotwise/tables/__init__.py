"""Users' files in, result files out.

`sources` opens a file as a `sheet` of cells, `headers` and `numbers` say what they mean, and
`catalogue` makes items of them. `results` and `writers` lead back out.
"""
