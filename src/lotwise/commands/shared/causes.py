"""Notices on many items, grouped by their cause, so that a thousand alike show as one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from lotwise.model.arrays import Ints
from lotwise.notices import Front, Notice, worded
from lotwise.planning.plans import Plans
from lotwise.planning.reasons import Reasons
from lotwise.planning.refusals import refusal
from lotwise.planning.remarks import Remark, remarks_in
from lotwise.views.blocks import Block, Listing, count, figure

if TYPE_CHECKING:
    import polars as pl

Entry = tuple[str, tuple[Notice, ...]]  # An item by name, with its notices.
_NAMED, _MOST_CAUSES, _MOST_REMARKS, _LONGEST = 5, 50, 10, 600


@dataclass(frozen=True)
class CauseGroup:
    """The items whose notices have one cause. `first` are a few of all `size` of them."""

    first: Sequence[Entry]
    size: int

    def which(self) -> str:
        """The first items' names, each with its own value if those differ."""
        values = [notices[0].value for _, notices in self.first]
        texts = [
            figure(value) if isinstance(value, float) else f"{value!s:.40}" for value in values
        ]
        differ = len(set(texts)) > 1
        names = [
            f"{name} ({text})" if differ else name
            for (name, _), text in zip(self.first, texts, strict=True)
        ]
        rest = self.size - len(names)
        return f"{', '.join(names)} and {rest:,} more" if rest else ", ".join(names)

    def why(self, front: Front) -> str:
        """The cause and its remedy, in the first item's figures."""
        name, notices = self.first[0]
        has_figures = any(notice.facts or notice.value is not None for notice in notices)
        text = worded(notices, front)
        return f"For {name}: {text}" if has_figures and self.size > 1 else text


@dataclass(frozen=True)
class NamedRows:
    """The notices of some rows with their items' names, which are looked up only if shown."""

    names: "pl.Series"
    reasons: Reasons
    rows: Ints

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Entry]:
        wanted = np.zeros(len(self.names), bool)
        wanted[self.rows] = True
        notices = map(self.reasons.only(wanted).__getitem__, self.rows.tolist())
        return zip(self.names.gather(self.rows).to_list(), notices, strict=True)

    def by_cause(self) -> list[CauseGroup]:
        """The rows grouped by cause, in the order in which the causes first occur."""
        causes = self.reasons.causes(len(self.names))[self.rows]
        order = np.argsort(causes, kind="stable")
        groups = sorted(np.split(order, np.flatnonzero(np.diff(causes[order])) + 1), key=np.min)
        shown = iter(
            replace(self, rows=self.rows[np.concatenate([group[:_NAMED] for group in groups])])
        )
        return [
            CauseGroup(list(islice(shown, min(group.size, _NAMED))), group.size) for group in groups
        ]


ItemNotices = NamedRows | Sequence[Entry]


def by_cause(entries: ItemNotices) -> list[CauseGroup]:
    """The items grouped by the cause of their notices, the most frequent first."""
    if isinstance(entries, NamedRows):
        causes = entries.by_cause() if entries else []
    else:
        groups: dict[object, list[Entry]] = {}
        for entry in entries:
            groups.setdefault(tuple(notice.cause for notice in entry[1]), []).append(entry)
        causes = [CauseGroup(group[:_NAMED], len(group)) for group in groups.values()]
    return sorted(causes, key=lambda group: -group.size)


def named(names: "pl.Series", reasons: Reasons, rows: Ints) -> NamedRows:
    """Those of the rows that have notices, with their names."""
    return NamedRows(names, reasons, rows[np.isin(rows, reasons.rows)])


def refused(names: "pl.Series", plans: Plans, rows_each: int = 1) -> NamedRows:
    """The refused items with their reasons. One with several rows counts if all are refused."""
    rows = np.flatnonzero(~plans.ok.reshape(-1, rows_each).any(axis=1)) * rows_each
    return named(names, plans.refusals.reasons, rows)


def refusal_lines(entries: ItemNotices, front: Front) -> list[str]:
    """A line for each cause of refusal."""
    causes = by_cause(entries)
    lines = [
        worded((refusal(group.first[0][0]), *group.first[0][1]), front)
        if group.size == 1
        else f"{group.size:,} items were refused: {group.which()}. {group.why(front)}"
        for group in causes[:_MOST_CAUSES]
    ]
    return lines + _other_causes(causes)


def refusals_view(entries: ItemNotices, front: Front) -> list[Block]:
    """A table with a row for each cause of refusal."""
    causes = by_cause(entries)
    rows = [
        [f"{group.size:,}", group.why(front)[:_LONGEST], group.which()[:_LONGEST]]
        for group in causes[:_MOST_CAUSES]
    ]
    table = Listing(["Items", "Cause and remedy", "Which"], rows, "><<")
    return [table, *_other_causes(causes)] if rows else []


def _other_causes(causes: Sequence[CauseGroup]) -> list[str]:
    more = sum(group.size for group in causes[_MOST_CAUSES:])
    text = f"{count(more, 'more item was', 'more items were')} refused for other causes."
    return [f"{text} A result file has each one's reason."] if more else []


def remarks_view(names: "pl.Series", plans: Plans, rows: Ints) -> list[Block]:
    """A line for each kind of remark on these rows."""
    bits, years = plans.remarks[rows], plans.long_cycles()[rows]
    kinds = [(years > 0, 0), *((bits & remark.value > 0, remark.value) for remark in Remark)]
    causes = []
    for mask, bit in kinds:
        if (places := np.flatnonzero(mask)).size:
            first = [
                (names[int(rows[place])], remarks_in(bit, 0 if bit else int(years[place])))
                for place in places[:_NAMED]
            ]
            causes.append(CauseGroup(first, places.size))
    causes += by_cause(named(names, plans.row_notices, rows))
    return remark_lines(causes, plans.options.front)


def remark_lines(causes: Sequence[CauseGroup], front: Front) -> list[Block]:
    """A line for each of the first groups of remarks."""
    lines: list[Block] = [
        f"{group.which()}. {group.why(front)}" for group in causes[:_MOST_REMARKS]
    ]
    more = "More remarks are in the result's message column."
    return [*lines, more] if len(causes) > _MOST_REMARKS else lines
