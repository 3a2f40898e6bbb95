"""Numbers as people write them.

Each cell is read both ways, with a decimal point and with a decimal comma. Cells that can be read
only one way settle the convention for those, like 1.000, that can be read both.
"""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from lotwise.columns import LIMITS, Column
from lotwise.errors import InputError
from lotwise.model.arrays import Floats, Ints
from lotwise.tables.headers import Header
from lotwise.tables.sheet import MARKS, SHARE, as_text
from lotwise.tables.units import CURRENCIES, PIECES, SIGNS, Unit

_MONEY = rf"(?:[a-z]{{0,2}}[{SIGNS}]|(?:{CURRENCIES})\.?)"
_SAMPLE = 500
_PER_SHARE = {"percent": 100, "ppm": 1_000_000}


@dataclass
class Parsed:
    """A column's numbers, with NaN where a cell is empty or could not be read."""

    values: Floats
    bad_rows: Ints
    bad_cells: list[str]
    remedies: list[str]
    percents: int = 0  # Cells that were written as percentages.


def read_numbers(
    cells: list[pl.Series],
    headers: list[Header],
    decimal: str | None,
    separator: str,
    notes: list[str],
) -> list[Parsed]:
    """Read all the numeric columns of a file, in one convention."""
    texts = {k: column for k, column in enumerate(cells) if not column.dtype.is_numeric()}
    texts = {k: column.cast(pl.String) for k, column in texts.items()}
    guess = decimal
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
        rest = _settle(rest, headers, decimal, seen, separator, notes)
        signs = rest["money"].drop_nulls().replace({"eur": "€", "usd": "$", "gbp": "£"}).unique()
        if len(signs) > 1:
            listed = ", ".join(signs.sort())
            notes.append(f"Warning: the file mixes currencies ({listed}); none is converted.")
    parts = rest.partition_by("column", as_dict=True)
    return [
        _column(quick.get(k, column), column, parts.get((k,)), header)
        for k, (column, header) in enumerate(zip(cells, headers, strict=True))
    ]


def read_option(column: Column, text: str, decimal: str | None) -> float:
    """One value from a flag. A convention decides only what could be read both ways."""
    cell = pl.Series([text.encode(errors="replace").decode()])
    both_ways = _split({0: cell}, None)[1]
    if _conventions(both_ways):
        decimal = None
    for point, comma in both_ways.select("point", "comma").drop_nulls().iter_rows():
        if point != comma and not decimal:
            raise InputError(
                f"{column.name} is {text!r}, which could be {point:g} or {comma:g}: "
                "leave out the thousands mark, or give --decimal."
            )
    (parsed,) = read_numbers([cell], [Header(column.name, column)], decimal, "", [])
    return float(parsed.values[0])


def _split(
    texts: dict[int, pl.Series], guess: str | None
) -> tuple[dict[int, pl.Series], pl.DataFrame]:
    """Cast the plainly written cells, which is quick, and read the rest in full."""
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
    quick = {k: cast[str(k)] for k in texts}
    rest = [pl.DataFrame(schema={"column": pl.Int32, "row": pl.UInt32, "cell": pl.String})]
    for k, column in texts.items():
        if quick[k].null_count() > column.null_count():
            rows = (quick[k].is_null() & column.is_not_null()).arg_true()
            part = pl.DataFrame({"row": rows, "cell": column.gather(rows)})
            rest.append(part.select(pl.lit(k, pl.Int32).alias("column"), "row", "cell"))
    return quick, _read_both_ways(pl.concat(rest))


def _read_both_ways(cells: pl.DataFrame) -> pl.DataFrame:
    cell, text, core = pl.col("cell"), pl.col("text"), pl.col("core")

    def grouped(point: str, group: str) -> pl.Expr:
        # Groups of two are the Indian way: 1,50,000.
        groups = (
            rf"^[1-9]\d{{0,2}}((\{group}\d{{3}})+|(\{group}\d\d)+\{group}\d{{3}})(\{point}\d*)?$"
        )
        bare = core.str.replace_all(group, "", literal=True).str.replace(point, ".", literal=True)
        valid = ~core.str.contains(group, literal=True) | core.str.contains(groups)
        number = pl.when(valid).then(bare.cast(pl.Float64, strict=False))
        signed = pl.when("negative").then(-number).otherwise(number)
        return pl.coalesce("typed", "clock", signed)

    clock = text.str.extract_groups(r"^(\d+):([0-5]\d)(?::([0-5]\d))?(?: ?h)?$").struct
    hours, minutes, seconds = (
        clock.field(f"{k}").cast(pl.Float64, strict=False) for k in (1, 2, 3)
    )
    adorned = rf"^{_MONEY} ?| ?(?:[.,]--?)? ?(?:{_MONEY}|%|(?:{PIECES})\.?)$|[.,]--?$"
    distinct = (
        cells.lazy()
        .select(cell.unique())
        .with_columns(
            text=cell.str.normalize("NFKC").str.to_lowercase()
            .str.replace_all("[−–]", "-").str.strip_chars(" \t\r\n\0"),
            typed=pl.when(cell.str.contains(f"^[{MARKS}]")).then(
                cell.str.slice(1).cast(pl.Float64, strict=False)
            ),
        )
        .with_columns(
            core=text.str.replace(r"^-\s?|^\((.*)\)$|^(.*[^.,-])-$", "${1}${2}")
            .str.replace_all(adorned, "").str.replace(r"^[-+]|-$", ""),
            negative=text.str.contains(r"^[^\d]*[-(]|\d\s?-"),
            money=text.str.extract(rf"(?:^|[\d\s(-])({_MONEY})(?:$|[\d\s)-])"),
            percent=text.str.ends_with("%") | cell.str.starts_with(SHARE),
            clock=hours + minutes / 60 + seconds.fill_null(0) / 3600,
        )
        .with_columns(
            core=pl.when(core.str.contains(r"^\d{1,3}([ '’]\d{3})+([.,]\d*)?$"))
            .then(core.str.replace_all("[ '’]", ""))
            .when(core.str.contains(r"^[\d.,]") & ~text.str.contains("^[-+]{2}")).then(core)
        )
        .with_columns(point=grouped(".", ","), comma=grouped(",", "."))
        .drop("core", "negative")
    )  # fmt: skip
    return cells.lazy().join(distinct, on="cell", maintain_order="left").collect()


def _only(name: str) -> pl.Expr:
    return pl.col(name).is_not_null() & pl.col("comma" if name == "point" else "point").is_null()


def _conventions(cells: pl.DataFrame) -> set[str]:
    return {name for name in ("point", "comma") if cells.select(_only(name).any()).item()}


def _settle(
    cells: pl.DataFrame,
    headers: list[Header],
    decimal: str | None,
    seen: set[str],
    separator: str,
    notes: list[str],
) -> pl.DataFrame:
    """Add each cell's `value`, or null."""
    point, comma = pl.col("point"), pl.col("comma")
    unclear = cells.filter(point != comma)
    if not decimal and len(seen) > 1:
        notes.append(
            "Warning: the file has both decimal points and decimal commas. "
            "Each number was read the one way that it can be; --decimal enforces one."
        )
        points, commas = (_only(name).any().over("column") for name in ("point", "comma"))
        clear = pl.when((point != comma).fill_null(False).not_()).then(pl.coalesce(point, comma))
        value = clear.when(points & ~commas).then(point).when(commas & ~points).then(comma)
        return cells.with_columns(value=value)
    chosen = decimal or next(iter(seen), None)
    if not chosen and unclear.height:
        first = unclear.row(0, named=True)
        # Where commas part the cells the decimal mark is a point. But 36.000 is too odd to trust.
        if separator != "," or unclear["text"].str.contains(r"\.\d\d0").any():
            raise InputError(
                f'"{first["cell"].strip()}" under "{headers[first["column"]].text}" could be '
                f"{first['point']:g} or {first['comma']:g}, and nothing else settles it: "
                "give --decimal point or --decimal comma."
            )
        notes.append(
            f'"{first["cell"].strip()}" was read as {first["point"]:g}, since commas part the '
            "cells. If that is wrong, give --decimal comma."
        )
    if chosen == "comma" and not decimal:
        notes.append("Numbers were read with a decimal comma.")
    return cells.with_columns(value=pl.col(chosen or "point"))


def _column(
    quick: pl.Series, cells: pl.Series, rest: pl.DataFrame | None, header: Header
) -> Parsed:
    column = header.column
    assert column is not None
    quick = (
        quick.cast(pl.Float64) if quick.dtype.is_decimal() or quick.dtype == pl.Int128 else quick
    )
    values = quick.to_numpy().astype(float, copy=False)
    per_share = _PER_SHARE.get(header.unit.name, 1)
    values = values / per_share if per_share > 1 else values
    bad = np.empty(0, int)
    if quick.dtype.is_float() and not math.isfinite(quick.sum()):
        bad = (~quick.is_finite()).arg_true().to_numpy()
    remedies, percents = [f"give {column.allowed}"] * len(bad), 0
    if rest is not None:
        rest = _judge(rest, column, header.unit, per_share)
        percents, failed = int(rest["percent"].sum()), rest.drop_nulls("remedy")
        values = values.copy()
        values[rest["row"].to_numpy()] = rest["value"].to_numpy()
        bad = np.concatenate([bad, failed["row"].to_numpy()])
        remedies += failed["remedy"].to_list()
    if not bad.size:
        return Parsed(values, bad, [], [], percents)
    values = values.copy()
    values[bad] = np.nan
    return Parsed(
        values, bad, as_text(cells.gather(bad)).fill_null("").to_list(), remedies, percents
    )


def _judge(cells: pl.DataFrame, column: Column, unit: Unit, per_share: int) -> pl.DataFrame:
    """Scale the shares, and give a remedy for each cell that its column cannot take."""
    value, percent, text = pl.col("value"), pl.col("percent"), pl.col("text")
    dash_is_empty = column.default == 0 or column.name.startswith(("current", "defect", *LIMITS))
    empty = (text == "") | ((text == "-") & dash_is_empty)
    clock_fits = column.kind == "hours" and unit.name in ("", "hour")
    remedy = (
        pl.when(empty).then(None)
        .when(value.is_null() & pl.coalesce("point", "comma").is_not_null())
        .then(pl.lit("its decimal mark is not clear from the file, so retype it or give --decimal"))
        .when(value.is_null() | ~value.is_finite()).then(pl.lit(f"give {column.allowed}"))
        .when(
            (percent & (column.kind != "share"))
            | (pl.col("money").is_not_null() & (not column.name.endswith("_cost")))
            | (pl.col("clock").is_not_null() & (not clock_fits))
        )
        .then(pl.lit(f"that is not its unit ({column.unit}), so give a plain number"))
    )  # fmt: skip
    shown_as_share = percent & pl.col("typed").is_not_null()
    scale = pl.when(shown_as_share).then(1).when(percent).then(100).otherwise(per_share)
    return cells.with_columns(remedy=remedy, value=value / scale)
