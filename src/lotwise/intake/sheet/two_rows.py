"""A header in two rows, such as "Holding cost" over "Vendor" and "Buyer", made into one.

Either row may be the one that was taken for the header. A label that spans several columns is
repeated over them if its cells were merged, and else stands over the first of them only.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lotwise.files.cells import samples
from lotwise.files.grid import Grid
from lotwise.intake.headers.header import LIKE_A_VALUE
from lotwise.intake.headers.periods import names_period
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.notices import Notice

_NOTICE = Notice("two-rows", "The header stands in two rows, which were read as one.")


def with_one_header(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """The grid with a header in two rows joined into one."""
    if not grid.cells.height:
        return grid
    above = [" ".join(text.split()) for text in grid.above]
    if any(above[1:]) and (len(set(above)) > 1 or len(above) < len(grid.headers)):  # No title.
        above += [""] * (len(grid.headers) - len(above))
        headers = _under_labels(above[: len(grid.headers)], grid.headers, vocabulary)
        if headers != grid.headers:
            return replace(grid, headers=headers).with_notices(_NOTICE)
    below = [" ".join("".join(cell).split()) for cell in samples(grid.cells.head(1))]
    while len(below) > len(grid.headers) and not below[-1]:
        below.pop()
    upper = [*grid.headers, *[""] * (len(below) - len(grid.headers))]
    headers = _over_labels(upper, below, vocabulary)
    if not headers:
        return grid
    grid = replace(grid, headers=headers, titles=[*grid.titles, " ".join(upper), " ".join(below)])
    return grid.keep(np.arange(grid.cells.height) > 0).with_notices(_NOTICE)


def _under_labels(upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary) -> list[str]:
    """The headers, each with the label above it where the two together make a name."""
    names = [_meaning(text, vocabulary) for text in lower]
    headers = []
    for above, top, text, name in zip(upper, _spread(upper), lower, names, strict=True):
        both = _both(top, text)
        needs_it = above or not name or names.count(name) > 1
        fits = _meaning(both, vocabulary) or (names_period(both) and names_period(text))
        takes_it = needs_it and fits and not vocabulary.read(text).mapped
        headers.append(both if text and takes_it else text or above)
    return headers


def _over_labels(upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary) -> list[str]:
    """The headers joined with the row below, or none if that row holds an item or units."""
    tops = _spread(upper)
    follows = [
        k > 0 and tops[k] == tops[k - 1] != "" and "" != lower[k] != lower[k - 1] != ""
        for k in range(len(upper))
    ]
    spans = [first or second for first, second in zip(follows, [*follows[1:], False], strict=True)]
    amounts = [k for k, text in enumerate(lower) if LIKE_A_VALUE.match(text) and text != upper[k]]
    labels = [lower[place] for place in amounts]
    if amounts and not (all(spans[place] for place in amounts) and _count_periods(labels)):
        return []
    headers = []
    for above, top, text, in_span in zip(upper, tops, lower, spans, strict=True):
        both = _both(top if in_span else above, text)
        if _meaning(both, vocabulary) or not _meaning(text, vocabulary):
            is_text = _meaning(above, vocabulary) and not vocabulary.holds_numbers(above)
            headers.append(above if is_text and not _meaning(both, vocabulary) else both)
        else:
            headers.append(text)
        if not in_span:
            vocabulary.also_map(headers[-1], like=above)
    spanning = any(
        in_span and (vocabulary.holds_numbers(top) or names_period(text))
        for top, text, in_span in zip(tops, headers, spans, strict=True)
    )
    gains = len(vocabulary.known(headers)) > len(vocabulary.known(upper))
    return headers if spanning or gains or amounts else []


def _count_periods(texts: Sequence[str]) -> bool:
    """Whether the texts are 1, 2, 3 or dates, and so labels of periods."""
    if not all(re.fullmatch(r"\d{1,6}", text) for text in texts):
        return all(names_period(text) and not re.fullmatch(r"[\d,]*\.?\d*", text) for text in texts)
    steps = [int(later) - int(earlier) for earlier, later in pairwise(texts)]
    return 2 * steps.count(1) > len(steps)


def _spread(labels: Sequence[str]) -> list[str]:
    """The labels, each repeated over the empty cells to its right."""
    spread = [""]
    for label in labels:
        spread.append(label or spread[-1])
    return spread[1:]


def _both(top: str, text: str) -> str:
    return top if text == top else f"{top} {text}".strip()


def _meaning(text: str, vocabulary: Vocabulary) -> str:
    """The column that a header surely means, or ""."""
    header = vocabulary.read(text)
    return "" if header.unit.unknown else header.name
