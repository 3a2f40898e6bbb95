"""A row for each event of each plan."""

import numpy as np
import polars as pl

from lotwise.commands.shared.results import status_columns
from lotwise.errors import bad_option
from lotwise.files.size import MOST_ROWS, check_size
from lotwise.intake.table import Texts
from lotwise.model.arrays import Ints
from lotwise.model.timetable import DELIVER, EVENTS, Timetable
from lotwise.planning.plans import Plans
from lotwise.planning.serving import own_values
from lotwise.planning.timetables import not_covered, similar_plans, timetable_of
from lotwise.plant.items import Items


def schedule_frame(
    names: pl.Series, plans: Plans, at_defect_rate: float | None, cycles: int
) -> tuple[pl.DataFrame, Ints]:
    """The events, and each one's row of the plans. An item with no timetable has one row too."""
    if not isinstance(cycles, int | np.integer) or cycles < 1:
        raise bad_option("cycles", cycles, "choose a whole number of 1 or more.")
    sent = np.nansum(plans.numbers.get("each_deliveries", plans["deliveries"]))
    check_size(int(sent + 3 * plans.made.sum()) * cycles, MOST_ROWS, "events")
    if at_defect_rate is not None:
        high = np.broadcast_to(plans.items.defects().high, len(names))
        beyond = np.flatnonzero(plans.made & ((at_defect_rate < 0) | (at_defect_rate > high)))
        plans.refusals.extend(beyond, (not_covered(at_defect_rate, high[row]) for row in beyond))
        plans.blank_refused()
    parts = [pl.DataFrame(schema=_SCHEMA), pl.DataFrame({"row": np.flatnonzero(~plans.has_cycles)})]
    for rows, code, items, numbers in similar_plans(plans, plans.has_cycles):
        table = timetable_of(code, items, numbers, at_defect_rate, plans.options.fractional)
        parts.append(events_of(table, items, cycles, rows))
    events = pl.concat(parts, how="diagonal").sort("row", maintain_order=True)
    about = names.to_frame("item").with_columns(**status_columns(names, plans))[events["row"]]
    frame = about.hstack(events.drop("row")).select("item", *_SCHEMA, "status", "message")
    if not (plans.items.most("transit_days") > 0).any():
        frame = frame.drop("arrival_day")
    if plans.items.buyers:
        frame = frame.with_columns(buyer=events.get_column("buyer", default=None))
    return frame, events["row"].to_numpy()


_SCHEMA = {"cycle": pl.Int64, "day": pl.Float64, "event": pl.String} | dict.fromkeys(
    ("quantity", "vendor_stock", "buyer_stock", "arrival_day"), pl.Float64
)


def events_of(table: Timetable, items: Items, cycles: int, rows: Ints) -> pl.DataFrame:
    """The timetables of some `rows` as a frame of events, repeated for so many cycles."""
    shape = (rows.size, cycles, table.kind.shape[-1])

    def flat(values: Ints) -> Ints:
        return np.broadcast_to(values, shape).ravel()

    def repeated(values: Ints) -> Ints:
        return flat(values.reshape(rows.size, 1, -1))

    cycle = flat(np.arange(cycles)[:, None])
    events = pl.DataFrame(
        {
            "row": repeated(rows),
            "cycle": cycle + 1,
            "day": repeated(table.day) + cycle * repeated(table.days),
            "event": pl.Series(EVENTS).gather(repeated(table.kind)),
            **{
                name: repeated(getattr(table, name))
                for name in ("quantity", "vendor_stock", "buyer_stock")
            },
        }
    )

    def of_buyer(values: Ints) -> Ints:
        return repeated(np.take_along_axis(values, table.buyer.reshape(rows.size, -1), axis=1))

    sent, transit = pl.col("event") == DELIVER, of_buyer(own_values(items, "transit_days"))
    events = events.with_columns(arrival_day=pl.when(sent).then(pl.col("day") + pl.Series(transit)))
    if items.buyers:
        names = Texts(items.buyers.names, of_buyer(items.buyers.places)).series
        events = events.with_columns(buyer=pl.when(sent).then(names))
    # Away from the mean defect rate, a delivery of about one unit may round to none.
    return events.filter(~sent | (pl.col("quantity") > 0))
