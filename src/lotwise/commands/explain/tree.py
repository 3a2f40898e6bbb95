"""An item's tree of components, with their lots and rules."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from lotwise.columns import LOT_RULES
from lotwise.commands.explain.plant import InPlant
from lotwise.commands.shared.command import Picture
from lotwise.notices import abridged
from lotwise.views.blocks import figure
from lotwise.views.chart import BLUE, GREY, INK, ORANGE, Spec, coloured, finish, layer, short

_MOST_LINES, _INDENT, _HEIGHT = 80, 22, 22  # The last two are in pixels.
_NO_LOT = "no lot"


class _Line(NamedTuple):
    row: int
    depth: int
    quantity: float
    is_repeat: bool  # Its components are further up.


def tree_picture(plant: InPlant) -> Picture:
    """The tree of the first item asked for that has components, or else of the first."""
    row = int(plant.rows[plant.plan.structure.bill.is_parent[plant.rows].argmax()])
    lines = list(islice(_walk(plant, _Line(row, 0, 1, False), set()), _MOST_LINES + 1))
    about = "Each item with its quantity for one of the item above, and its lot"
    if parents := [short(plant.names[k]) for k in plant.plan.parents(row)[0].tolist()]:
        about = f"Used in {abridged(parents, 3)}. {about}"
    if len(lines) > _MOST_LINES:
        about += f". These are the first {_MOST_LINES} lines"
    title = f"The tree of {short(plant.names[row])}"
    return Picture(finish(title, about, _drawing(plant, lines[:_MOST_LINES])), plant.names[row])


def _walk(plant: InPlant, line: _Line, seen: set[int]) -> Iterator[_Line]:
    """The lines of an indented list, in which an item's own components stand once."""
    components, quantities = plant.plan.components(line.row)
    is_repeat = line.row in seen and bool(components.size)
    seen.add(line.row)
    yield line._replace(is_repeat=is_repeat)
    for row, quantity in zip(components.tolist(), quantities.tolist(), strict=True):
        if not is_repeat:
            yield from _walk(plant, _Line(row, line.depth + 1, quantity, False), seen)


def _drawing(plant: InPlant, lines: list[_Line]) -> Spec:
    plans = plant.plan.plans
    follows = np.broadcast_to(plans.items.follows, plans.items.size)
    nodes, joints, last_at_depth = [], [], {}
    for place, (row, depth, quantity, is_repeat) in enumerate(lines):
        x, y = _INDENT * (depth + 0.5), _HEIGHT * (place + 0.5)
        rule = LOT_RULES[int(follows[row])] if plans.made[row] else _NO_LOT
        lot = f"{figure(plans['lot_size'][row], 4)}, {rule}" if plans.made[row] else rule
        text = f"{figure(quantity, 4)} × " * bool(depth) + f"{short(plant.names[row])}: {lot}"
        nodes.append({"x": x, "y": y, "Rule": rule, "text": text + " (as above)" * is_repeat})
        last_at_depth[depth] = y
        if depth:
            left = x - _INDENT
            joints.append({"x": left, "y": last_at_depth[depth - 1], "x2": left, "y2": y})
            joints.append({"x": left, "y": y, "x2": x, "y2": y})
    at = {name: {"field": name, "type": "quantitative", "scale": None} for name in "xy"}
    to = {name: {"field": name} for name in ("x2", "y2")}
    colour = coloured("Rule", [*LOT_RULES, _NO_LOT], [BLUE, ORANGE, GREY])
    label = {"align": "left", "dx": 10, "color": INK, "fontSize": 12, "tooltip": False}
    layers = [
        layer(joints, "rule", {"color": "#aab4be", "tooltip": False}, **at, **to),
        layer(nodes, "point", {"filled": True, "size": 90, "opacity": 1}, **at, color=colour),
        layer(nodes, "text", label, **at, text={"field": "text"}),
    ]
    return {"height": _HEIGHT * len(lines), "layer": layers}
