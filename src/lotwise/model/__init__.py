"""The mathematics alone, on NumPy arrays with an entry for each item.

The `inputs` and their `defects` are reduced to a `cycle`. One of the `policies` gives the `cost`
its form, the `optimum` solves that under the `limits`, and the `timetable` lays it out in time.
"""
