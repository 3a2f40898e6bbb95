"""Which rows of another table are about which items."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from lotwise.errors import InputError
from lotwise.intake.parse.codes import folded, loose, match_key
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Ints, Mask
from lotwise.notices import Notice, warning


def name_key(names: Texts) -> pl.Series:
    """Names of plants or buyers in a form that ignores case and leading zeros."""
    return Texts(folded(pl.Series(names.values, dtype=pl.String)), names.places).series


def no_column(key: str) -> Notice:
    """The notice that a table lacks its key column."""
    text, remedy = "There is no column {key}:", "name it with {@map:HEADER={key}}."
    return Notice("missing", text, remedy, key=key)


@dataclass(frozen=True)
class Match:
    """Which rows of another table ("theirs") belong to which of the items ("ours").

    Their rows fall into `groups` by key. `pairs` has a `group` and our `row` for each match.

    `unsure` are our rows that one of their codes may or may not mean.
    """

    groups: Ints
    pairs: pl.DataFrame
    unsure: Mask
    notices: list[Notice]

    def rows(self) -> pl.DataFrame:
        """Our `row` and their `line` for each match, in their order."""
        lines = pl.DataFrame({"group": self.groups}).with_row_index("line")
        return lines.join(self.pairs, on="group", maintain_order="left").drop("group")

    def rows_and_lines(self) -> tuple[Ints, Ints]:
        """The same as two arrays: our row and the table's line, for each match."""
        pairs = self.rows()
        return pairs["row"].to_numpy().astype(int), pairs["line"].to_numpy().astype(int)

    def first_lines(self, size: int) -> Ints:
        """For each of our `size` rows, the first of their lines that matches it, or -1."""
        lines, first = np.full(size, -1), self.rows().unique("row", keep="first")
        lines[first["row"].to_numpy()] = first["line"].to_numpy()
        return lines

    @property
    def shared(self) -> Ints:
        """Our rows that have their match in common with another of ours."""
        return self.pairs.filter(pl.col("group").is_duplicated())["row"].to_numpy()


def match(ours: Table, theirs: Table, key: str = "item", exact_wins: bool = False) -> Match:
    """Match two tables on `key`, and on plant where both have it.

    With `exact_wins`, a code that has its exact match takes no loose one besides.
    """
    by_plant = key != "plant" and "plant" in ours and "plant" in theirs
    codes, plants = theirs.text(key), theirs.text("plant") if by_plant else Texts.none(theirs.size)
    groups, their_keys = _groups(codes, plants)
    our_keys = pl.DataFrame({
        "ours": match_key(ours.text(key).series),
        "our_plant": name_key(ours.text("plant") if by_plant else Texts.none(ours.size)),
    }).with_row_index("row")  # fmt: skip
    their_keys = _with_our_codes(their_keys, our_keys["ours"].drop_nulls().unique(), exact_wins)
    plant, our_plant = pl.col("plant"), pl.col("our_plant")
    pairs = their_keys.join(
        our_keys.with_columns(alone=pl.col("ours").is_unique()), on="ours"
    ).filter(plant.is_null() | (plant == our_plant) | (our_plant.is_null() & pl.col("alone")))
    their_keys = their_keys.with_columns(matched=pl.col("group").is_in(pairs["group"].implode()))
    doubted = their_keys.filter("is_unsure").select(loose(pl.col("code"))).to_series()
    unsure = np.zeros(ours.size, bool)
    if len(doubted):
        is_doubted = loose(pl.col("ours")).is_in(doubted.implode()).fill_null(False)
        unsure = our_keys.select(is_doubted).to_series().to_numpy()
    notices = _notices(their_keys, key, pairs["row"].n_unique(), ours.size)
    return Match(groups, pairs.select("group", "row").sort("row", "group"), unsure, notices)


def _groups(codes: Texts, plants: Texts) -> tuple[Ints, pl.DataFrame]:
    """Each row's group, and each group's code, plant and number of lines."""
    width = len(plants.values) + 1
    groups = (codes.places.astype(np.int64) + 1) * width + (plants.places + 1)
    if width > 1:
        keys, groups = np.unique(groups, return_inverse=True)
    else:
        keys = np.arange(len(codes.values) + 1)
    frame = pl.DataFrame({
        "group": np.arange(len(keys)),
        "code": match_key(Texts(codes.values, keys // width - 1).series),
        "plant": name_key(Texts(plants.values, keys % width - 1)),
        "shown_plant": Texts(plants.values, keys % width - 1).series,
        "lines": np.bincount(groups, minlength=len(keys)),
    })  # fmt: skip
    return groups, frame.filter(pl.col("lines") > 0)


def _with_our_codes(found: pl.DataFrame, codes: pl.Series, exact_wins: bool) -> pl.DataFrame:
    """Add `ours`, the code that each of theirs means, and `is_unsure` if it could mean several."""
    code = pl.col("code")
    exact = code.is_in(codes.implode())
    if found.select(exact.all()).item():
        return found.with_columns(ours=code, is_unsure=False)
    near = (
        codes.to_frame("near").group_by(loose=loose(pl.col("near"))).agg(pl.first("near"), pl.len())
    )
    found = found.with_columns(loose=loose(code)).join(
        near, on="loose", how="left", maintain_order="left"
    )
    free = ~pl.col("near").is_in(code.implode()) if exact_wins else pl.lit(True)
    return found.with_columns(
        ours=pl.when(exact).then(code).when((pl.col("len") == 1) & free).then("near"),
        is_unsure=(~exact & (pl.col("len") > 1)).fill_null(False),
    )


def _notices(found: pl.DataFrame, key: str, reached: int, size: int) -> list[Notice]:
    """How many rows matched, and which matched loosely or not at all."""

    def names(rows: pl.DataFrame) -> list[str]:
        code = pl.col("code").fill_null("(empty)")
        label = pl.format("{} at {}", code, "shown_plant").fill_null(code)
        return rows.select(label).to_series().to_list()

    matched, unmatched = found.filter("matched"), found.filter(~pl.col("matched"))
    notices = [
        Notice(
            "matched",
            "{value:,} of {lines:# row|# rows} matched {reached:,} of {size:# item|# items}, "
        "by {column}.",
            column=key, value=matched["lines"].sum(), lines=found["lines"].sum(), reached=reached,
            size=size,
        )
    ]  # fmt: skip
    if (loosely := matched.filter(pl.col("code") != pl.col("ours"))).height:
        text = (
            '{count:# code|# codes} matched but for leading zeros or padding, such as "{value}" '
            'and "{ours}".'
        )
        first = loosely.row(0, named=True)
        notices.append(
            Notice(
                "loose-match", text, count=loosely["code"].n_unique(), value=first["code"],
                ours=first["ours"],
            )
        )  # fmt: skip
    if (unsure := unmatched.filter("is_unsure")).height:
        text = (
            "{items} could mean several codes that differ only by leading zeros, and matched none."
        )
        notices.append(
            warning("unsure-match", text, "Write the code in full.", items=names(unsure))
        )
    if (unmatched := unmatched.filter(~pl.col("is_unsure"))).height:
        text = "{count:# row matches|# rows match} no {column}: {items}."
        notices.append(
            warning(
                "unmatched", text, items=names(unmatched), column=key,
                count=unmatched["lines"].sum(),
            )
        )  # fmt: skip
    return notices


def sure_match(ours: Table, theirs: Table, key: str = "item", exact_wins: bool = False) -> Match:
    """A `match`, or an error where nothing matches at all."""
    if key not in theirs:
        raise InputError(no_column(key))
    matches = match(ours, theirs, key, exact_wins)
    if matches.pairs.is_empty() and not matches.unsure.any():
        notice = Notice(
            "no-match",
            'no row matches: its first {column} is "{value}", and the items\' is "{ours}".',
            "Name the right column with {@map:HEADER={column}}{plant}.",
            column=key, value=theirs.text(key)[0], ours=ours.text(key)[0],
            plant=", or ignore the plant" if "plant" in ours and "plant" in theirs else "",
        )  # fmt: skip
        raise InputError(notice.found_in(theirs.place))
    return matches
