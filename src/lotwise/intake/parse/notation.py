"""How people write a number: groups, signs, currencies, percent and clock times."""

import polars as pl

from lotwise.intake.parse.units import CURRENCIES, PIECES, SIGNS

_MONEY = rf"(?:[a-z]{{0,2}}[{SIGNS}]|(?:{CURRENCIES})\.?)"
_ACCOUNTING_ZERO = rf"^({_MONEY})\s*-[\s?]*$|^-[\s?]*({_MONEY})$"  # A dash beside the currency.


def read_both_ways(cells: pl.DataFrame) -> pl.DataFrame:
    """The cells with their values under a decimal `point` and a decimal `comma`.

    Further columns say whether each has a currency, a percent sign or a clock time.
    """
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
        # Nobody means 21,875 percent by 21.875%.
        grouped_percent = pl.col("percent") & core.str.contains(group, literal=True)
        return pl.coalesce("clock", pl.when(~grouped_percent).then(signed))

    clock = text.str.extract_groups(r"^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?$").struct
    hours, minutes, seconds = (
        clock.field(f"{group}").str.replace(",", ".").cast(pl.Float64, strict=False)
        for group in (1, 2, 3)
    )
    adorned = rf"^{_MONEY} ?| ?(?:[.,]--?)? ?(?:{_MONEY}|%|(?:{PIECES})\.?)$|[.,]--?$"
    distinct = (
        cells.lazy()
        .select(cell.unique())
        .with_columns(
            text=cell.str.normalize("NFKC").str.to_lowercase()
            .str.replace_all("[−–]", "-").str.strip_chars(" \t\r\n\0")
            .str.replace(_ACCOUNTING_ZERO, "${1}0${2}"),
        )
        .with_columns(
            core=text.str.replace(r"^-\s?|^\((.*)\)$|^(.*[^.,-])-$", "${1}${2}")
            .str.replace_all(adorned, "").str.replace(r"^[-+]|-$", ""),
            negative=text.str.contains(r"^[^\d]*[-(]|\d\s?-"),
            money=text.str.extract(rf"(?:^|[\d\s(-])({_MONEY})(?:$|[\d\s)-])"),
            percent=text.str.ends_with("%"),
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
