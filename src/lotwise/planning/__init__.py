"""From inputs to plans.

The items pass the `checks` or get `refusals`. The `solver` puts the rest to the model, `savings`
holds each plan against today's, and the `planner` does all that in blocks and threads.
"""
