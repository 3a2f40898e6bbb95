"""Breaks as people write them in a cell, put into the plain form "400:0.72 800:0.68"."""

import polars as pl

from lotwise.columns import MOST_BREAKS, PLAIN_BREAKS
from lotwise.errors import InputError
from lotwise.intake.parse.notation import read_both_ways
from lotwise.notices import Notice

_SIGN = r"\s*(?:=>|->|[:=@])\s*"
# A pair ends at a mark, or at the space before the next quantity and its sign.
_BETWEEN = r"\s*(?:[;|/\n]|,\s)\s*"
_NEXT = r"(\d\D{0,5}?)\s+((?:\d{1,3}(?: \d{3})+|[\d.,'’]+)\+?:)"
_REMEDIES = {
    "form": "give each break as QUANTITY:PRICE, as in 400:0.72 800:0.68.",
    "time": "a spreadsheet has taken it for a time, so format the cell as text and type it again.",
    "mark": "its decimal mark is not clear, so leave out the thousands marks or give {@decimal}.",
    "many": f"give at most {MOST_BREAKS} breaks.",
}


def plain_cells(name: str, cells: pl.Series, decimal: str) -> tuple[pl.Series, dict[int, Notice]]:
    """Cells of breaks in their plain form, and a Notice for each that cannot be read."""
    doubtful = ~cells.str.contains(f"^{PLAIN_BREAKS}$")
    if decimal == "comma":
        doubtful |= cells.str.contains(r"\.\d{3}\b")
    if not (rows := doubtful.arg_true()).len():
        return cells, {}
    tidied = _tidied(cells.gather(rows), decimal).with_columns(row=rows)
    unread = tidied.drop_nulls("why").select("row", "cell", "why").iter_rows()
    faults = {row: _unreadable(name, cell, why) for row, cell, why in unread}
    return cells.clone().scatter(rows, tidied["plain"]), faults


def plain_option(name: str, text: str, decimal: str | None) -> str:
    """The breaks of a flag in their plain form."""
    ((_, plain, why),) = _tidied(pl.Series([text]), decimal or "").iter_rows()
    if why:
        raise InputError(_unreadable(name, text, why))
    return str(plain or "")


def _unreadable(name: str, cell: str, why: str) -> Notice:
    text = '{column} is "{value:.60}":'
    return Notice("unreadable", text, _REMEDIES[why], column=name, value=cell)


def _tidied(cells: pl.Series, decimal: str) -> pl.DataFrame:
    """Each `cell` in its `plain` form, or else `why` not. A dash or a 0 is no break."""
    cell, pair = pl.col("cell"), pl.col("pair")
    spaced = cell.str.head(100 * MOST_BREAKS).str.normalize("NFKC").str.strip_chars("{}; \t\r\n")
    spaced = spaced.str.replace(r"^([-–0]|(?i)none|n/?a)$", "").str.replace_all(_SIGN, ":")
    spaced = spaced.str.replace_all(_BETWEEN, ";").str.replace_all(r"(:[\d.]+),(\d+:)", "$1;$2")
    for _ in range(2):  # Neighbouring matches overlap.
        spaced = spaced.str.replace_all(f"(:[^:;]*?){_NEXT}", "$1$2;$3")
    whole = cells.to_frame("cell").with_row_index()
    pairs = whole.select("index", pair=spaced.str.split(";")).explode("pair").filter(pair != "")
    sides = (pair.str.extract(r"^([^:+]+)\+?:([^:]+)$", group).fill_null("?") for group in (1, 2))
    start, price = (read_both_ways(pairs.select(cell=side)) for side in sides)
    pairs = pairs.with_columns(
        **{
            mark: pl.when((start[mark] >= 0) & (price[mark] >= 0) & ~price["percent"])
            .then(pl.format("{}:{}", plain_number(start[mark]), plain_number(price[mark])))
            for mark in ("point", "comma")
        },
        is_time=pair.str.contains(r"^\d+:(0\d|\d\d:\d\d)"),
        is_grouped=pair.str.contains(r",|^\d{1,3}(\.\d{3})+:"),
    )  # fmt: skip
    by_cell = pairs.group_by("index").agg(
        pl.col("point", "comma").str.join(" ", ignore_nulls=False),
        pl.col("is_time", "is_grouped").any(),
        pl.len(),
    )
    point, comma = pl.col("point"), pl.col("comma")
    plain = pl.coalesce(comma, point) if decimal == "comma" else pl.coalesce(point, comma)
    why = (
        pl.when(pl.col("len") > MOST_BREAKS).then(pl.lit("many"))
        .when("is_time").then(pl.lit("time"))
        .when(plain.is_null()).then(pl.lit("form"))
        .when((point != comma) & pl.col("is_grouped") & (not decimal)).then(pl.lit("mark"))
    )  # fmt: skip
    by_cell = by_cell.select("index", plain=pl.when(why.is_null()).then(plain), why=why)
    return whole.join(by_cell, on="index", how="left", maintain_order="left").drop("index")


def plain_number(values: pl.Series) -> pl.Series:
    """Numbers as text, with no ".0"."""
    return values.cast(pl.String).str.strip_suffix(".0")
