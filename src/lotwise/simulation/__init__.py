"""Play a plan against random defects and random demand.

Costs are counted from the simulated stocks and events. No cost formula is shared with the
planner, so each checks the other.
"""
