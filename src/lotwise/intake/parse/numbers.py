"""Numbers as people write them.

Each cell is read both ways, with a decimal point and with a decimal comma. Cells that can be read
only one way settle the convention for those, like 1.000, that can be read both.
"""

from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import polars as pl

from lotwise.columns import INSTANT, LIMITS, NUMBERS, Column
from lotwise.errors import input_error
from lotwise.files.cells import MIXED, as_text, written
from lotwise.intake.parse.notation import read_both_ways
from lotwise.intake.parse.units import INSTANT_RATES, INSTANTLY, PER_SHARE, Unit
from lotwise.model.arrays import Floats, Ints, Objects
from lotwise.notices import Notice, warning

_SAMPLE = 500
_NO_NUMBER = "give {allowed}."
_NO_MARK = "its decimal mark is not clear from the file, so retype it or give {@decimal}."
_WRONG_UNIT = "that is not its unit ({unit}), so give a plain number."


class Heading(NamedTuple):
    """The header above some numbers: its `text`, and the `column` and `unit` that it means."""

    text: str
    column: Column
    unit: Unit


@dataclass
class Parsed:
    """A column's numbers, with NaN where a cell is empty or could not be read."""

    values: Floats
    bad_rows: Ints
    faults: Objects  # A Notice for each of those rows.
    percent_rows: Ints  # Those that were written as percentages.


def read_numbers(
    cells: list[pl.Series], headers: list[Heading], decimal: str | None, separator: str
) -> tuple[list[Parsed], list[Notice], str]:
    """A file's numeric columns, notices on them, and the decimal mark if it is known."""
    texts = {k: _untyped(column) for k, column in enumerate(cells) if not column.dtype.is_numeric()}
    guess = decimal
    notices: list[Notice] = []
    if texts and not guess:
        seen = _conventions(
            _split({k: column.head(_SAMPLE) for k, column in texts.items()}, None)[1]
        )
        guess = seen.pop() if len(seen) == 1 else None
    quick, rest = _split(texts, guess)
    seen = _conventions(rest) | ({guess} if guess else set())
    if len(seen) > 1 and guess and not decimal:
        quick, rest = _split(texts, None)
    if rest.height:
        rest, notices = _settle(rest, headers, decimal, seen, separator)
        signs = rest["money"].drop_nulls().replace({"eur": "€", "usd": "$", "gbp": "£"}).unique()
        if len(signs) > 1:
            text = "the file mixes currencies ({value}); none is converted."
            notices.append(warning("currencies", text, value=", ".join(signs.sort())))
    parts = rest.partition_by("column", as_dict=True)
    parsed = [
        _column(quick.get(place, column), column, parts.get((place,)), header)
        for place, (column, header) in enumerate(zip(cells, headers, strict=True))
    ]
    return parsed, notices, seen.pop() if len(seen) == 1 else decimal or ""


def _untyped(cells: pl.Series) -> pl.Series:
    """The cells that are text. A true number is never parsed."""
    if cells.dtype != MIXED:
        return cells.cast(pl.String)
    return written(cells).set(cells.struct.field("number").is_not_null(), None)


def read_option(column: Column, text: str, decimal: str | None) -> float:
    """The number in a flag. The decimal mark decides only what could be read both ways."""
    cell = pl.Series([text.encode(errors="replace").decode()])
    both_ways = _split({0: cell}, None)[1]
    if _conventions(both_ways):
        decimal = None
    for point, comma in both_ways.select("point", "comma").drop_nulls().iter_rows():
        if point != comma and not decimal:
            raise input_error(
                "unclear-number", "{column} is {value!r}, which could be {point:g} or {comma:g}:",
                "leave out the thousands mark, or give {@decimal}.", column=column.name, value=text,
                point=point, comma=comma,
            )  # fmt: skip
    (parsed,), *_ = read_numbers([cell], [Heading(column.name, column, Unit())], decimal, "")
    return float(parsed.values[0])


def _split(
    texts: dict[int, pl.Series], guess: str | None
) -> tuple[dict[int, pl.Series], pl.DataFrame]:
    """The plainly written cells, cast as they are, and the others, read both ways."""
    if not texts:
        return {}, pl.DataFrame(
            schema={"column": pl.Int32, "point": pl.Float64, "comma": pl.Float64}
        )
    frame, cell = pl.DataFrame({str(k): column for k, column in texts.items()}), pl.all()
    if guess == "comma":
        plain = cell.str.replace(".", "x", literal=True).str.replace(",", ".", literal=True)
    else:
        plain = cell if guess else cell.cast(pl.Int64, strict=False)
    cast = frame.select(plain.cast(pl.Float64, strict=False))
    quick = {place: cast[str(place)] for place in texts}
    rest = [pl.DataFrame(schema={"column": pl.Int32, "row": pl.UInt32, "cell": pl.String})]
    for k, column in texts.items():
        if quick[k].null_count() > column.null_count():
            rows = (quick[k].is_null() & column.is_not_null()).arg_true()
            part = pl.DataFrame({"row": rows, "cell": column.gather(rows)})
            rest.append(part.select(pl.lit(k, pl.Int32).alias("column"), "row", "cell"))
    return quick, read_both_ways(pl.concat(rest))


def _only(name: str) -> pl.Expr:
    """Whether each cell can be read with this decimal mark, and not with the other."""
    return pl.col(name).is_not_null() & pl.col("comma" if name == "point" else "point").is_null()


def _conventions(cells: pl.DataFrame) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    marks = ("point", "comma") if cells.height else ()
    return {name for name in marks if cells.select(_only(name).any()).item()}


def _settle(
    cells: pl.DataFrame, headers: list[Heading], decimal: str | None, seen: set[str], separator: str
) -> tuple[pl.DataFrame, list[Notice]]:
    """The cells with their `value` under the file's decimal mark, and notices on that choice."""
    point, comma = pl.col("point"), pl.col("comma")
    unclear = cells.filter(point != comma)
    if not decimal and len(seen) > 1:
        notice = warning(
            "two-conventions", "the file has both decimal points and decimal commas.",
            "Each number was read the one way that it can be; {@decimal} enforces one.",
        )  # fmt: skip
        points, commas = (_only(name).any().over("column") for name in ("point", "comma"))
        clear = pl.when((point != comma).fill_null(False).not_()).then(pl.coalesce(point, comma))
        value = clear.when(points & ~commas).then(point).when(commas & ~points).then(comma)
        return cells.with_columns(value=value), [notice]
    chosen, notices = decimal or next(iter(seen), None), []
    if not chosen and unclear.height:
        first = unclear.row(0, named=True)
        facts = {"value": first["cell"].strip(), "point": first["point"], "comma": first["comma"]}
        # Where commas part the cells the decimal mark is a point. But 36.000 is too odd to trust.
        if separator != "," or unclear["text"].str.contains(r"\.\d\d0").any():
            raise input_error(
                "unclear-number",
                '"{value}" under "{header}" could be {point:g} or {comma:g}, and nothing else '
                "settles it:", "give {@decimal:point} or {@decimal:comma}.",
                header=headers[first["column"]].text, **facts,
            )  # fmt: skip
        text = '"{value}" was read as {point:g}, since commas part the cells.'
        notices.append(Notice("decimal", text, "If that is wrong, give {@decimal:comma}.", **facts))
    return cells.with_columns(value=pl.col(chosen or "point")), notices


def _column(
    quick: pl.Series, cells: pl.Series, rest: pl.DataFrame | None, header: Heading
) -> Parsed:
    """One column's numbers and faults, from its plain cells and the `rest`."""
    column = header.column
    shares = np.empty(0, int)  # The true numbers that show in percent.
    if cells.dtype == MIXED:
        quick = cells.struct.field("number").fill_null(quick)
        shares = cells.struct.field("is_percent").arg_true().to_numpy()
    values = quick.cast(pl.Float64).fill_null(np.nan).to_numpy()
    if (per_share := PER_SHARE.get(header.unit.name, 1)) > 1:
        values = values / per_share
        values[shares] = quick.gather(shares).to_numpy()
    bad, remedies, percents = np.empty(0, int), [], shares
    if np.count_nonzero(np.isfinite(values)) < quick.count():
        bad = (~quick.is_finite()).arg_true().to_numpy()
        remedies = [_NO_NUMBER] * len(bad)
    if column.kind != "share":
        bad, remedies = np.concatenate([bad, shares]), remedies + [_WRONG_UNIT] * len(shares)
    if rest is not None:
        rest = _judge(rest, column, header.unit, per_share)
        percents = np.concatenate([shares, rest.filter("percent")["row"].to_numpy()])
        failed = rest.drop_nulls("remedy")
        values = np.require(values, requirements="W")
        values[rest["row"].to_numpy()] = rest["value"].to_numpy()
        bad = np.concatenate([bad, failed["row"].to_numpy()])
        remedies += failed["remedy"].to_list()
    if not bad.size:
        return Parsed(values, bad, np.empty(0, object), percents)
    values = np.require(values, requirements="W")  # Those of Polars are read-only.
    values[bad] = np.nan
    texts = as_text(cells.gather(bad)).fill_null("").to_list()
    faults = map(cache(partial(unreadable, column)), texts, remedies)
    return Parsed(values, bad, np.fromiter(faults, object), percents)


def unreadable(column: Column, cell: str, remedy: str = _NO_NUMBER) -> Notice:
    """The notice for a cell that is no number of its column."""
    return Notice(
        "unreadable", '{column} is "{value:.60}":', remedy,
        column=column.name, value=cell, allowed=column.allowed, unit=column.unit,
    )  # fmt: skip


def _judge(cells: pl.DataFrame, column: Column, unit: Unit, per_share: int) -> pl.DataFrame:
    """The cells with shares scaled, and a `remedy` for each that the column cannot take."""
    value, percent, text = pl.col("value"), pl.col("percent"), pl.col("text")
    dash_is_empty = column.default == 0 or column.name.startswith(("current", "defect", *LIMITS))
    empty = (text == "") | ((text == "-") & (dash_is_empty or column.name not in NUMBERS))
    if column.name in INSTANT_RATES:
        value = pl.when(text.is_in(INSTANTLY)).then(INSTANT).otherwise(value)
    clock_fits = pl.lit(column.kind == "hours" and unit.name in ("", "hour"))
    # 1:30 is a minute and a half, or an hour and a half, as its unit says.
    if column.kind == "piece":
        clock_fits = text.str.contains(":.*:") | (unit.name in ("minute", "hour"))
    elif column.kind == "hours" and unit.name == "minute":
        clock_fits = ~text.str.contains(":.*:")
    remedy = (
        pl.when(empty).then(None)
        .when(value.is_null() & pl.coalesce("point", "comma").is_not_null())
        .then(pl.lit(_NO_MARK))
        .when(value.is_null() | ~value.is_finite()).then(pl.lit(_NO_NUMBER))
        .when(
            (percent & (column.kind != "share"))
            | (pl.col("money").is_not_null() & (not column.is_money))
            | (pl.col("clock").is_not_null() & ~clock_fits)
        )
        .then(pl.lit(_WRONG_UNIT))
    )  # fmt: skip
    scale = pl.when(percent).then(100).otherwise(per_share)
    return cells.with_columns(remedy=remedy, value=value / scale)
