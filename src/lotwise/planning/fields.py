"""The names of results, so that a result file can be told from other input and read again."""

from collections.abc import Collection

from lotwise.model.cost import PARTS

HEAD_FIELDS = ("item", "status", "message", "policy", "lot_size", "deliveries")
DECIDED = ("lot_size", "deliveries", "opening_stock", "cycle_days", "total_cost")
SPLIT = ("vendor_cost", "buyer_cost")
SAVINGS = (
    "current_cost", "saving", "vendor_saving", "buyer_saving", "payment_min", "payment_max",
    "assumed_deliveries",
)  # fmt: skip
# Integers, if they can be.
WHOLE = ("lot_size", "deliveries", "assumed_deliveries", "multiple", "buyer_count")
# Not results, but what timetables and machines need: the cost that falls as 1/Q, the cost that
# rises with Q, and the opening stock and the largest delivery as shares of the lot.
WORKINGS = ("falling_cost", "rising_cost", "opening_share", "largest_share")
# A column for each buyer. They are no results either, but give the rows of `by_buyer`.
EACH = ("each_deliveries", "each_backlog", "each_cost", "each_buyer_cost")
EACH_TODAY = ("each_current_deliveries", "each_saving", "each_buyer_saving")
UNSHOWN = (*WORKINGS, *EACH, *EACH_TODAY)
BACKORDERS = ("cost_backorder", "planned_backlog", "longest_wait_days", "waiting_share")
PAID = {"price_breaks": "planned_unit_cost", "freight_breaks": "planned_shipping_unit_cost"}
SEVERAL = ("buyer_count", "lower_bound")
LATER = (*BACKORDERS, *PAID.values(), *SEVERAL, "cost_breakdown")  # They follow the inputs.
OF_A_STRUCTURE = ("total_demand", "level", "runs_per_year")  # With lot_rule, which is an input too.
FILL_RATES = ("fill_rate", "fill_rate_low", "fill_rate_high")
LOADS = ("machine_load", "current_machine_load", "machine_hours_short", "hour_price")
MACHINE = (
    "multiple", "base_period_days", "first_start_day", "first_start_date", "busy_days",
    "alone_cost", "machine_load", "machine_cost", "machine_bound", "machine_gap",
)  # fmt: skip
_RESULTS = frozenset(("status", "message", "limited_by", "shares", "safety_stock")).union(
    DECIDED, PARTS, SPLIT, SAVINGS, FILL_RATES, LOADS, MACHINE, LATER, ["may_skip"]
)


def is_result_name(name: str) -> bool:
    return name in _RESULTS


def is_result_file(headers: Collection[str]) -> bool:
    """Whether lotwise wrote these headers, even if a user has deleted some of them."""
    telling = _RESULTS & {*PARTS, "limited_by", "opening_stock", "cycle_days", "total_cost"}
    return len(telling & set(headers)) >= 3 and len(_RESULTS & set(headers)) >= 5
