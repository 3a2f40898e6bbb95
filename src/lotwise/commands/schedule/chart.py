"""The paper's Figs. 1 to 3 on one time axis."""

from lotwise.model.timetable import DELIVER, END_REWORK, END_RUN
from lotwise.planning.case import Case
from lotwise.views.blocks import figure
from lotwise.views.chart import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    SKY,
    Spec,
    amount,
    coloured,
    finish,
    layer,
    panel_title,
)
from lotwise.views.days import day_name

Points = list[tuple[float, float]]


def stocks_chart(case: Case, defect_rate: float | None = None) -> Spec:
    """The vendor's, the defective and the buyer's stock through one or two cycles."""
    table = case.timetable(defect_rate)
    length, rate = float(table.days), float(table.defect_rate)
    starts = [0.0, length] if case.each_deliveries.sum() <= 20 else [0.0]
    vendor: Points = []
    buyer: Points = []
    sent = []
    for event, day, units, at_vendor, at_buyer in zip(
        table.event, table.day, table.quantity, table.vendor_stock, table.buyer_stock, strict=True
    ):
        if event == DELIVER:
            vendor.append((day, at_vendor + units))
            buyer.append((day, at_buyer - units))
            sent.append(day)
        vendor.append((day, at_vendor))
        buyer.append((day, at_buyer))
    vendor.append((length, table.vendor_stock[0]))
    buyer.append((length, table.buyer_stock[0]))
    run_end, rework_end = (table.day[table.event.index(name)] for name in (END_RUN, END_REWORK))
    defective = case["lot_size"] * rate
    kept = defective * (1 - case.input("scrap_share"))
    queue = [(0, 0), (run_end, defective), (run_end, kept), (rework_end, 0), (length, 0)]
    phases = [
        {"Phase": name, "day": float(start + begin), "end": float(start + end)}
        for start in starts
        for name, begin, end in (("Run", 0, run_end), ("Rework", run_end, rework_end))
    ]
    marks = [
        {"day": float(start + day), "Phase": "Delivery"} for start in starts for day in sent[:100]
    ]
    phase = coloured(
        "Phase", ["Run", "Rework", "Delivery"], [SKY, ORANGE, GREY], legend={"symbolOpacity": 0.6}
    )

    day_unit = day_name(case.input("days_per_year")).capitalize()

    def panel(title: str, points: Points, colour: str, last: bool = False) -> Spec:
        rows = [
            {"day": float(start + day), "units": float(units)}
            for start in starts
            for day, units in points
        ]
        label = f"{day_unit}s from the start of a run" if last else None
        days = amount("day", label, axis={"grid": False, "tickCount": 8})
        days["scale"] = {"domain": [0, float(length * len(starts))], "nice": False}
        y = amount("units", "Units", axis={"tickCount": 3, "minExtent": 40})
        layers = [
            layer(phases, "rect", {"opacity": 0.18}, x=days, x2={"field": "end"}, color=phase),
            layer(marks, "rule", {"strokeDash": [2, 3], "opacity": 0.6}, x=days, color=phase),
            layer(rows, "line", {"color": colour, "order": False}, x=days, y=y),
        ]
        return {"title": panel_title(title, color=colour), "height": 110, "layer": layers}

    panels = [
        panel("Vendor's good stock", vendor, BLUE),
        panel("Defective stock", queue, RED),
        panel("Buyers' stock" if case.buyers else "Buyer's stock", buyer, GREEN, last=True),
    ]
    percent = figure(100 * rate, 4)
    about = f"{case['policy']}, lot {figure(case['lot_size'])}, {percent}% defects"
    return finish("Stock through the cycle", about, {"vconcat": panels, "spacing": 12})
