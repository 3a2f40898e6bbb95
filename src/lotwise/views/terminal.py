"""Blocks as text for a terminal. A number is never cut or wrapped."""

import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from lotwise.views.blocks import Block, Formulas, Heading, Lead, Listing, plain

_SPELT = {
    "√": "sqrt ", "−": "-", "×": "x", "·": "*", "²": "^2", "±": "+-", "…": "...", "\u0304": "_max",
    "Σ": "sum ", "θ": "theta", "λ": "lambda", "ρ": "rho",
}  # fmt: skip


def render(blocks: Iterable[Block], width: int = 80, bold: bool = False) -> str:
    """Blocks as text of this width. Empty ones are left out."""
    parts = []
    for block in filter(None, blocks):
        if isinstance(block, Listing):
            text = "\n".join(_listing(block, width))
        elif isinstance(block, Formulas):
            text = "\n".join(wrap(line, width, "  ", "       ") for line in block.lines)
        elif isinstance(block, Heading | Lead):
            text = wrap(block.text, width)
            text = f"\x1b[1m{text}\x1b[0m" if bold else text
        else:
            text = wrap(block, width)
        parts.append(text)
    return "\n\n".join(filter(None, parts))


def wrap(text: str, width: int, first: str = "", later: str = "") -> str:
    """A text wrapped to a width. A flag and its quoted value stay on one line, to be copied."""
    whole = re.sub(
        r'--[a-z-]+ "[^"]{1,60}"', lambda match: match[0].replace(" ", "\0"), plain(text)
    )
    return textwrap.fill(
        whole, width, initial_indent=first, subsequent_indent=later,
        break_on_hyphens=False, break_long_words=False,
    ).replace("\0", " ")  # fmt: skip


def _listing(listing: Listing, width: int) -> Iterator[str]:
    """The lines of a table. Columns of text are narrowed to fit, and numbers never."""
    rows = [[plain(cell) for cell in row] for row in listing.rows]
    widths = [
        max(cell_len(cell) for cell in (*column, *header.split(), ""))
        for header, *column in zip(listing.headers, *rows, strict=True)
    ]
    texts = [k for k, side in enumerate(listing.align) if side == "<"]

    def spare() -> int:
        return width - sum(widths) - 2 * (len(widths) - 1)

    while spare() < 0 and texts and widths[widest := max(texts, key=widths.__getitem__)] > 12:
        widths[widest] -= 1
    for k, header in enumerate(listing.headers):
        if 0 < len(header) - widths[k] <= spare():
            widths[k] = len(header)

    def lines(row: Iterable[str]) -> Iterator[str]:
        for pieces in zip_longest(*map(_fold, row, widths), fillvalue=""):
            padded = (
                piece + gap if side == "<" else gap + piece
                for piece, size, side in zip(pieces, widths, listing.align, strict=True)
                for gap in [" " * (size - cell_len(piece))]
            )
            yield "  ".join(padded).rstrip()

    rule = "  ".join("-" * size for size in widths)
    folded = list(map(_fold, listing.headers, widths))
    depth = max(map(len, folded))
    for level in zip(
        *([""] * (depth - len(header_lines)) + header_lines for header_lines in folded), strict=True
    ):
        yield from lines(level)
    yield rule
    for k, row in enumerate(rows, 1):
        if listing.total and k == len(rows):
            yield rule
        yield from lines(row)


def _fold(cell: str, width: int) -> list[str]:
    """A cell's text as lines of this width."""
    if cell_len(cell) <= width:
        return [cell]
    return [
        piece
        for line in textwrap.wrap(cell, width, break_on_hyphens=False)
        for piece in chop_cells(line, width)
    ]


def printable(text: str) -> str:
    """The text in what standard output can encode, with our own signs spelt out where needed."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = {ord(k): word for k, word in _SPELT.items() if not k.encode(encoding, "ignore")}
    return text.translate(lacking).encode(encoding, "replace").decode(encoding)
