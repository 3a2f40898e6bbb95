"""Demand to come: a forecast in any shape that sales may have, or customers' open lines.

`periods` fits the table's dates to the periods of the plan, and `demand` adds it up in them.
"""

from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import TableKind
from lotwise.intake.parse.meanings import meaning_of
from lotwise.intake.sheet.sample import Sample
from lotwise.intake.tables.sales.schemas import FORECAST


def _looks_like_a_forecast(sample: Sample) -> bool:
    """Whether its headers or key figures say so. Any other passes for sales, but for its name."""
    headers = sample.headers(FORECAST)
    has_series = any(
        header.is_marker and "forecast" in map(meaning_of, header.samples) for header in headers
    )
    has_periods = any(map(is_period, headers))
    is_to_come = has_series or (has_periods and "overdue" in sample.columns(FORECAST))
    return is_to_come and "item" in sample.columns(FORECAST) and not sample.has_planning_data


KIND = TableKind(
    name="forecast",
    label="Forecast",
    noun="a forecast",
    purpose="The forecast, for `lotwise orders`",
    help="item, date and quantity, or a column for each period",
    schema=FORECAST,
    stage="orders",
    recognise=_looks_like_a_forecast,
)
