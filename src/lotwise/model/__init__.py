"""The mathematics, on NumPy arrays with an entry for each item. No input or output.

`items` are checked by `checks` and reduced to a `cycle`. One of the `policies` gives the `cost`
its form, `optimum` solves it under the `limits`, and `planner` gathers the results.
"""
