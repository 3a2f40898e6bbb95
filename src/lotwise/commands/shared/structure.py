"""What a result says of each item's place in the plant."""

import numpy as np
import polars as pl

from lotwise.columns import LOT_RULES
from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Ints
from lotwise.notices import Notice
from lotwise.planning.fields import OF_A_STRUCTURE
from lotwise.planning.plans import Plans


def levels_of(catalogue: Catalogue) -> Ints:
    """Each item's level, which is 0 for one that no other item uses."""
    assert catalogue.table.structure
    return catalogue.table.structure.bill.levels[catalogue.in_whole[1]]


def rules_of(plans: Plans) -> pl.Series:
    """Each item's lot rule, which is empty if it has no lot."""
    follows = np.broadcast_to(plans.items.follows, plans.items.size)
    return (
        pl.Series(LOT_RULES).gather(follows.astype(int)).scatter(np.flatnonzero(~plans.made), None)
    )


def with_structure_fields(frame: pl.DataFrame, catalogue: Catalogue, plans: Plans) -> pl.DataFrame:
    """The result with total_demand, level, lot_rule and runs_per_year, if there is a structure."""
    if not catalogue.table.structure:
        return frame
    rules = rules_of(plans)
    if "lot_rule" in frame:  # An item with no lot keeps the rule that it was given.
        rules = rules.fill_null(frame["lot_rule"].cast(pl.String))
    theirs = {name: f"input_{name}" for name in OF_A_STRUCTURE if name in frame}
    return (
        frame.rename(theirs)
        .drop("lot_rule", strict=False)
        .with_columns(
            total_demand=pl.Series(plans.items["demand"], nan_to_null=True),
            level=levels_of(catalogue),
            lot_rule=rules,
            runs_per_year=pl.Series(plans.runs_per_year, nan_to_null=True),
        )
    )


def each_alone(catalogue: Catalogue) -> list[Notice]:
    """A notice for a command that looks at one item at a time, if the plant has a bill."""
    text = (
        "Each item is taken alone, with its total demand and the rules of {@plan()}. Parents "
        "draw a component steadily, and never wait for it."
    )
    return [Notice("each-alone", text)] if catalogue.has_bill else []
