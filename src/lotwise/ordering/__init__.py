"""What to run and deliver in each period.

The `problem` is first solved for each item `alone`, by a `dynamic` programme. One of the `rules`
makes that fit the machines, and a `lagrangian` search improves it by coordinate `descent`. The
`exact` `formulation` in HiGHS has the time that is left. `search` takes these steps.
"""
