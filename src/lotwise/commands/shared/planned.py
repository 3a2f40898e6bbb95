"""A catalogue's plans, as a table and one item at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from lotwise.commands.shared.command import Picture
from lotwise.errors import InputError
from lotwise.intake.catalogue import Catalogue, catalogue_of
from lotwise.intake.item import Item, cells_of
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.notices import Notice, worded
from lotwise.planning.case import Case, cases
from lotwise.planning.fields import UNSHOWN, WHOLE
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import refusal
from lotwise.safety import plans_as_asked
from lotwise.views.blocks import Block, Heading
from lotwise.views.chart import Spec

MOST_SHOWN, MOST_IN_FULL = 2000, 100  # Rows and items, in a terminal.
MORE = "Not all is shown: pick items with --item, or write everything with --output."


def plans_for(catalogue: Catalogue, workings: bool = True, measure: bool = True) -> Plans:
    """A catalogue's plans, within max_load and with safety stock if those are asked for."""
    items, settings = catalogue.items_to_plan, catalogue.settings
    return plans_as_asked(items, settings.options, settings.progress, workings, measure)


def case_of(item: Item, keywords: Mapping[str, Any]) -> Case:
    """One item's plan, or the reason for none as an error."""
    settings = Settings.of(keywords)
    if "history" in settings.tables:
        raise InputError("history is for tables: give an Item defects=lotwise.History(rates).")
    others = [
        name for name, sources in settings.tables.items() if len(sources) and name != "buyers"
    ]
    if others or settings.buyers_from_sales:
        raise InputError(f"{(others or ['buyers_from_sales'])[0]} is for tables: use plan_table.")
    return only_case(catalogue_of_one(Table.of_one(*cells_of(item)), settings)).or_raise()


def catalogue_of_one(table: Table, settings: Settings) -> Catalogue:
    """The catalogue of a single item that came from no file."""
    if "buyers" not in settings.tables:
        return catalogue_of(table, settings)

    from lotwise.intake.sources import with_listed_buyers

    return catalogue_of(with_listed_buyers(table, settings), settings)


def only_case(catalogue: Catalogue, measure: bool = True) -> Case:
    """The plan of a catalogue's single item."""
    return Case.of(catalogue.names[0], plans_for(catalogue, measure=measure), 0)


def each_case(catalogue: Catalogue, plans: Plans, most: int | None = None) -> Iterator[Case]:
    """A Case for each of the first `most` items, or for all."""
    return cases(catalogue.names.series[:most], plans)


def first_picture(catalogue: Catalogue, plans: Plans, draw: Callable[[Case], Spec]) -> Picture:
    """A picture of the first item that has a lot of its own."""
    row = int(plans.has_cycles.argmax())
    case = Case.of(catalogue.names[row], plans, row).or_raise()
    return Picture(draw(case), case.name)


def which_item(catalogue: Catalogue, picture: Picture) -> list[Notice]:
    """A notice that names the item in a chart, if the catalogue has several."""
    notice = Notice(
        "chart", "The chart shows {items}.", "Pick another with {@item}.", items=[picture.item]
    )
    return [notice] if bool(picture.item) and catalogue.items.size > 1 else []


def by_item(
    catalogue: Catalogue, views: Iterable[tuple[str, list[Block]]], rows: int = 0
) -> list[Block]:
    """Several items' views under their names.

    `rows` is the length of the table that the views were cut from.
    """
    size, blocks = catalogue.items.size, []
    for name, view in views:
        blocks += [Heading(f"== {name} =="), *view] if size > 1 else view
    return [*blocks, MORE] if size > MOST_IN_FULL or rows > MOST_SHOWN else blocks


def each_view(
    catalogue: Catalogue, plans: Plans, view: Callable[[Case], list[Block]]
) -> list[Block]:
    """The view of each planned item, under its name."""
    shown = each_case(catalogue, plans, MOST_IN_FULL)
    return by_item(
        catalogue,
        ((case.name, view(case) if case.made else [case["message"]]) for case in shown if case.ok),
    )


def record(case: Case) -> dict[str, Any]:
    """A case's result fields, as `plan_table` has them for a row."""
    fields: dict[str, Any] = {"item": case.name} | {
        k: v for k, v in case.result.items() if k not in (*UNSHOWN, "notices")
    }
    for name in WHOLE:
        if fields.get(name) is not None and fields[name].is_integer():
            fields[name] = int(fields[name])
    if not case.ok:
        fields["message"] = worded([refusal(case.name), *case["notices"]], case.options.front)
    if case["policy"] == "ramp-up":
        fields["shares"] = " ".join(map(repr, case.shares.tolist())) if case.made else ""
    return fields
