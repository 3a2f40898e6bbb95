"""The items that save most, as a chart."""

from lotwise.commands.plan.changes import Changes
from lotwise.views.blocks import rounded
from lotwise.views.chart import (
    BLUE,
    COST,
    GREEN,
    Spec,
    amount,
    bar_labels,
    category,
    finish,
    layer,
    short,
)

_BARS = 15


def savings_chart(changes: Changes) -> Spec:
    """A bar for each of the items that save most, or cost most if no saving is known."""
    saves = changes.has_savings
    field = "saving" if saves else "total_cost"
    known = changes.planned.drop_nulls(field)
    top = known.sort(field, descending=True, maintain_order=True).head(_BARS)
    rows = [
        {
            "Item": f"{rank}. {short(name)}",
            "money": gain,
            "end": max(gain, 0),
            "text": rounded(gain),
        }
        for rank, (name, gain) in enumerate(top.select("item", field).iter_rows(), 1)
    ]
    axis, y = "Saving (money a year)" if saves else COST, category("Item")
    total = rounded(float(known[field].sum()))
    about = f"{top.height:,} of {known.height:,} items; all together {total}"
    style = {"color": GREEN if saves else BLUE, "height": 17}
    bars = layer(rows, "bar", style, x=amount("money", axis), y=y)
    spec = {"height": {"step": 24}, "layer": [bars, bar_labels(rows, x=amount("end", axis), y=y)]}
    return finish(f"The items that {'save' if saves else 'cost'} most", about, spec)
