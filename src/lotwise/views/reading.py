"""What was read and assumed, as a short table, and then the warnings."""

from collections.abc import Sequence

from lotwise.notices import Front, Notice
from lotwise.views.blocks import Block, Listing

_ASSUMED = ("defaults", "filled", "machine-default", "no-machine")


def reading_view(
    notices: Sequence[Notice], front: Front, items_file: str = "", width: int = 80
) -> list[Block]:
    """A table of what was read and assumed, by file, and then the warnings.

    `items_file` is the name of the items' own table.
    """
    by_place: dict[str, list[Notice]] = {items_file or "Items": []}
    for notice in sorted(notices, key=lambda notice: notice.kind in _ASSUMED):
        if not notice.is_warning:
            place = "Assumed" if notice.kind in _ASSUMED else notice.place or items_file or "Items"
            by_place.setdefault(place, []).append(notice)
    room = width - 2 - min(max(map(len, by_place)), width // 2)
    rows = [
        ["" if k else place, line]
        for place, notices in by_place.items()
        for k, line in enumerate(_lines(notices, front, room))
    ]
    table = Listing(["Source", "What was read or assumed"], rows, "<<")
    return [table, *(notice.worded(front) for notice in notices if notice.is_warning)]


def _lines(notices: Sequence[Notice], front: Front, room: int) -> list[str]:
    """The notices as lines of this width. The entries of a list are packed, and never broken."""
    lines: list[str] = []
    for notice in notices:
        if "entries" not in notice.facts:
            lines.append(notice.sentence(front))
            continue
        if notice.kind not in _ASSUMED or not lines:
            lines.append("Not read:" if notice.kind == "passed" else "")
        for given in notice.facts["entries"]:
            entry = front.in_own_terms(given)
            if lines[-1] and len(lines[-1]) + len(entry) + 2 > room:
                lines.append("")
            lines[-1] = f"{lines[-1]} {entry};".strip()
    return [line.rstrip(";") for line in lines]
