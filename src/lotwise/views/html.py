"""Blocks as HTML. All text is escaped here."""

from collections.abc import Iterable
from html import escape
from importlib.resources import files

from lotwise.notices import WARNING
from lotwise.views.blocks import Block, Formulas, Heading, Lead, Listing, plain


def render(blocks: Iterable[Block]) -> str:
    """Blocks as HTML. Empty ones are left out."""
    return "\n".join(_block(block) for block in blocks if block)


def stylesheet() -> str:
    """The CSS that the report and the page share."""
    return files(__package__).joinpath("templates/base.css").read_text("utf-8")


def page(template: str, package: str = "lotwise.views", **values: object) -> str:
    """A Jinja template, filled in with every value escaped."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(package), autoescape=True, undefined=StrictUndefined
    )
    return environment.get_template(template).render(**values)


def _text(text: str) -> str:
    return escape(plain(text))


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h3>{_text(block.text)}</h3>"
    if isinstance(block, Lead):
        return f'<p class="lead">{_text(block.text)}</p>'
    if isinstance(block, Formulas):
        return "<pre>" + "\n".join(map(_text, block.lines)) + "</pre>"
    if isinstance(block, Listing):
        return _listing(block)
    if block.startswith(WARNING):
        return f'<p class="warning">{_text(block)}</p>'
    return f"<p>{_text(block)}</p>"


def _listing(listing: Listing) -> str:
    def row(cells: Iterable[str], tag: str) -> str:
        kinds = (' class="number"' if side == ">" else "" for side in listing.align)
        pairs = zip(cells, kinds, strict=True)
        tags = "".join(f"<{tag}{kind}>{_text(cell)}</{tag}>" for cell, kind in pairs)
        return f"<tr>{tags}</tr>"

    rows = [row(cells, "td") for cells in listing.rows]
    foot = f"<tfoot>{rows.pop()}</tfoot>" if listing.total else ""
    return (
        f'<div class="grid" tabindex="0"><table><thead>{row(listing.headers, "th")}</thead>'
        f"<tbody>{''.join(rows)}</tbody>{foot}</table></div>"
    )
