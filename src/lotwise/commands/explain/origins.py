"""Where an item's demand, rate, setup cost and defect rates came from."""

from dataclasses import replace

import numpy as np

from lotwise.columns import STAND_INS
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.trace import Trace
from lotwise.views.blocks import Block, Heading, Listing, figure

_TRACED = ("demand", "production_rate", "rework_rate", "setup_cost", "unit_cost", "defect_rate")


def origins_view(catalogue: Catalogue, row: int) -> list[Block]:
    """Where an item's inputs came from. It is empty if none had to be worked out."""
    traces = [trace for name in _TRACED for trace in _traces(catalogue, row, name)]
    if not any(trace.is_worked_out for trace in traces):
        return []
    blocks: list[Block] = [Heading("Where the inputs come from")]
    for trace in traces:
        rows = [
            [cell if isinstance(cell, str) else figure(cell) for cell in cells]
            for cells in trace.rows
        ]
        align = "".join(
            ">" if any(not isinstance(cell, str) for cell in column) else "<"
            for column in zip(*trace.rows, strict=True)
        )
        blocks += [trace.text, Listing(trace.headers, rows, align)]
    return blocks


def _traces(catalogue: Catalogue, row: int, name: str) -> list[Trace]:
    """The origin of one input, with the formula if a stand-in gave it."""
    item = catalogue.items.take(slice(row, row + 1))

    def found(*names: str) -> list[Trace]:
        tracers = (catalogue.table.traces.get(name) for name in names)
        return [trace for tracer in tracers if tracer and (trace := tracer(row))]

    def value(name: str) -> str:
        return figure(item.nominal(name).item(), 7)

    other, parts, formula = STAND_INS.get(name, ""), [name], ""
    if name == "defect_rate" and item.has_distribution.any():
        name, parts = "defect_history", ["defect_history"]
    elif name == "unit_cost" and item["price_unit"].item() != 1 and item.has(name).any():
        parts = [name, "price_unit"]
        formula = f"{figure(item.given[name].item(), 7)} / {value('price_unit')}"
    elif other and item.has(other).any() and not np.isnan(item[name]).any():
        parts = [other, "setup_hours"] if name == "setup_cost" else [other]
        formula = {
            "setup_cost": f"{value('setup_hours')} hours × {value(other)}",
            "defect_rate": f"1 − {value(other)}",
        }.get(
            name,
            f"{value('days_per_year')} days × {value('hours_per_day')} hours × 3,600 / "
            f"{value(other)} seconds",
        )
    traces = found(*parts)
    text = " ".join(trace.text for trace in traces)
    if formula:
        text += f" So it is {formula} = {value(name)}."
    worked_out = bool(formula) or any(trace.is_worked_out for trace in traces)
    return [replace(traces[0], text=f"{name}: {text}", is_worked_out=worked_out)] if traces else []
