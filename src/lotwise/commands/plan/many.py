"""Many items' plans: a compact table with totals, and a chart of the savings."""

from functools import partial

import polars as pl

from lotwise.commands.shared.loads import MachineLoads
from lotwise.views.blocks import Block, Lead, Listing, count, figure, rounded
from lotwise.views.chart import (
    BLUE,
    COST,
    GREEN,
    GREY,
    Spec,
    amount,
    category,
    finish,
    layer,
    short,
)

_BARS = 15
# A sentence, with the next if that is the plan at another cover.
_REMARK = r"(?s).+?(?:\.\s|$)(?:With (?:--)?cover.+?(?:\.\s|$))?"
_NUMBER = r"(just )?(over )?[\d.,]+( years?)?"


def with_lots(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.filter(pl.col("lot_size") > 0)


def headline(frame: pl.DataFrame) -> str:
    planned, refused = with_lots(frame), int((frame["status"] == "error").sum())
    idle = frame.height - planned.height - refused
    text = f"Planned {count(planned.height, 'item')}"
    text += f" at {rounded(float(planned['total_cost'].sum()))} a year" if planned.height else ""
    if has_savings(frame):
        saving = float(planned["saving"].sum())
        text += f", {'saving ' + rounded(saving) if saving >= 0 else rounded(-saving) + ' more'}"
        text += " against today's plans"
    if idle:
        text += f". {count(idle, 'item has', 'items have')} no demand"
    return text + (f". Refused {count(refused, 'item')}." if refused else ".")


def has_savings(frame: pl.DataFrame) -> bool:
    return "saving" in frame.columns and frame["saving"].count() > 0


def weightiest(frame: pl.DataFrame) -> str:
    """The field that says which items matter most."""
    return "saving" if has_savings(frame) else "total_cost"


def summary_view(
    frame: pl.DataFrame, most: int, loads: MachineLoads | None = None, by_cost: bool = False
) -> list[Block]:
    """Shows at most `most` rows, those that save most first."""
    planned, saves = with_lots(frame), has_savings(frame)
    if planned.is_empty():
        return [Lead(headline(frame))]
    if saves or by_cost:
        key = weightiest(frame)
        planned = planned.sort(key, descending=True, nulls_last=True, maintain_order=True)
    amount = partial(rounded, beside=float(planned["total_cost"].sum()) / planned.height)
    columns = [
        ("Item", "<", "item", str),
        *[("Policy", "<", "policy", str)] * (planned["policy"].n_unique() > 1),
        ("Lot", ">", "lot_size", figure),
        ("Deliv." if planned["description"].count() else "Deliveries", ">", "deliveries", figure),
        *[("Cycle days", ">", "cycle_days", "{:,.1f}".format)] * (not saves),
        *[("Safety stock", ">", "safety_stock", figure)] * ("safety_stock" in frame.columns),
        ("Yearly cost", ">", "total_cost", amount),
        *[("Saving", ">", "saving", amount)] * saves,
        *[("Limited by", "<", "limited_by", str)] * (planned["limited_by"] != "").any(),
    ]
    named = pl.concat_str("item", "description", separator=" ", ignore_nulls=True)
    rows = [
        [write(row[name]) for _, _, name, write in columns]  # type: ignore[operator]
        for row in planned.head(most).with_columns(item=named).iter_rows(named=True)
    ]
    sums = [
        amount(float(planned[name].sum())) if name in ("total_cost", "saving") else ""
        for _, _, name, _ in columns
    ]
    rows.append(["Total", *sums[1:]])
    blocks: list[Block] = [
        Lead(f"{headline(frame)} {loads.verdict() if loads else ''}".strip()),
        Listing(
            [column[0] for column in columns], rows, "".join(column[1] for column in columns), True
        ),
    ]
    if planned.height > most:
        blocks.append(f"The total is of all {planned.height:,} items; {most:,} are shown.")
    if planned["policy"].n_unique() == 1:
        blocks.append(f"The policy is {planned['policy'][0]}.")
    if saves:
        vendor, buyer = (float(planned[f"{side}_saving"].sum()) for side in ("vendor", "buyer"))
        blocks.append(
            f"Of the saving, the vendor gets {rounded(vendor)} and the buyer {rounded(buyer)}."
        )
    return blocks + remarks(planned) + (loads.view() if loads else [])


def buyers_view(frame: pl.DataFrame, buyers: pl.DataFrame, most: int) -> list[Block]:
    planned, saves = with_lots(buyers), has_savings(frame)
    rows = [
        [
            row["item"],
            row["buyer"] or "",
            *(figure(row[name]) for name in ("lot_size", "deliveries")),
            figure(row["delivery_size"], 3),
            rounded(row["total_cost"]),
            *[rounded(row.get("saving"), row["total_cost"])] * saves,
        ]
        for row in planned.head(most).iter_rows(named=True)
    ]
    headers = [
        "Item",
        "Buyer",
        "Lot",
        "Deliveries",
        "Mean size",
        "Yearly cost",
        *["Saving"] * saves,
    ]
    return [
        Lead(headline(frame)),
        *[Listing(headers, rows, "<<>>>>" + ">" * saves)] * bool(rows),
        f"{most:,} of {planned.height:,} rows are shown." * (planned.height > most),
        *remarks(with_lots(frame)),
    ]


def remarks(planned: pl.DataFrame, most: int = 10) -> list[Block]:
    """Each kind of remark once, with the items that it concerns and the first one's numbers."""
    said = planned.select("item", text=pl.col("message").str.extract_all(_REMARK))
    said = said.explode("text").drop_nulls().with_columns(pl.col("text").str.strip_chars())
    kind = pl.col("text").str.replace_all(_NUMBER, "")
    groups = said.group_by(kind=kind, maintain_order=True).agg(
        pl.col("item").head(3), pl.len(), pl.first("text"), differ=pl.n_unique("text") > 1
    )
    blocks: list[Block] = [
        f"{', '.join(items)}{f' and {size - 3:,} more' if size > 3 else ''}"
        f"{', each with its own figures' * differ}: {text}"
        for _, items, size, text, differ in groups.head(most).iter_rows()
    ]
    return blocks + ["More remarks are in the result's message column."] * (groups.height > most)


def savings_chart(frame: pl.DataFrame) -> Spec:
    """Where no current plan is known, it shows the costs."""
    saves = has_savings(frame)
    field = weightiest(frame)
    known = with_lots(frame).drop_nulls(field)
    top = known.sort(field, descending=True, maintain_order=True).head(_BARS)
    rows = [
        {
            "Item": f"{rank}. {short(name)}",
            "money": value,
            "end": max(value, 0),
            "text": rounded(value),
        }
        for rank, (name, value) in enumerate(top.select("item", field).iter_rows(), 1)
    ]
    axis, y = "Saving (money a year)" if saves else COST, category("Item")
    total = rounded(float(known[field].sum()))
    about = f"{top.height:,} of {known.height:,} items; all together {total}"
    return finish(
        f"The items that {'save' if saves else 'cost'} most",
        about,
        {
            "height": {"step": 24},
            "layer": [
                layer(
                    rows,
                    "bar",
                    {"color": GREEN if saves else BLUE, "height": 17},
                    x=amount("money", axis),
                    y=y,
                ),
                layer(
                    rows,
                    "text",
                    {"align": "left", "dx": 5, "color": GREY},
                    x=amount("end", axis),
                    y=y,
                    text={"field": "text"},
                ),
            ],
        },
    )
