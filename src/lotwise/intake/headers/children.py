"""Headers of a document's lines, which Odoo and ERPNext export beside the document's own."""

import re

_CHILD = re.compile(
    r"(?i)[^/]*(?:lines?|_ids?|moves|quants|operations|components|rules|orders|positionen|zeilen)"
    r" ?/ ?(.+)"  # Order Lines/Quantity
    r"|(.+?) ?\((?:items|operations|[\w ]+ (?:items?|details?))\)"  # Quantity (Items)
    r"|(?:items|operations)\.(.+)"  # items.qty
)


def child_field(header: str) -> str:
    """A header without the name of its child table, or "" if it has none.

    >>> child_field("Order Lines/Product"), child_field("Qty (Items)"), child_field("Qty/hour")
    ('Product', 'Qty', '')
    """
    parts = _CHILD.fullmatch(header[:200])
    return "".join(parts.groups("")) if parts else ""
