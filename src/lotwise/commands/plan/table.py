"""A catalogue's plans as a table."""

import numpy as np
import polars as pl

from lotwise.commands.plan.buyers import buyer_frame
from lotwise.commands.plan.chart import lot_chart
from lotwise.commands.plan.many import buyers_view, savings_chart, summary_view
from lotwise.commands.plan.one import plan_view
from lotwise.commands.shared.alike import refused
from lotwise.commands.shared.command import Answer, Picture
from lotwise.commands.shared.inputs import with_inputs
from lotwise.commands.shared.loads import MachineLoads
from lotwise.commands.shared.planned import MOST_SHOWN, each_view, first_picture, plans_for
from lotwise.commands.shared.results import number_column, plan_frame
from lotwise.intake.catalogue import Catalogue
from lotwise.model.policies import BEST, RAMP_UP
from lotwise.planning.plans import Plans
from lotwise.views.blocks import Block


def lean_plans(catalogue: Catalogue) -> Plans:
    """In less memory than `plans_for`, for a caller that needs no single cases."""
    ramped = bool(np.isin(catalogue.items.policy, (RAMP_UP, BEST)).any())
    return plans_for(catalogue, workings=ramped or catalogue.items.size == 1)


def plan_answer(catalogue: Catalogue, plans: Plans, by_buyer: bool = False) -> Answer:
    results = plan_frame(catalogue.names.series, plans)
    frame, loads = with_inputs(results, catalogue), MachineLoads.of(catalogue, plans)
    if loads:
        frame = frame.with_columns(number_column(*each) for each in loads.fields(plans).items())

    shown = buyer_frame(results, catalogue, plans) if by_buyer else frame

    def view() -> list[Block]:
        if frame.height == 1:
            return each_view(catalogue, plans, plan_view)
        if by_buyer:
            return buyers_view(frame, shown, MOST_SHOWN)
        return summary_view(for_reading(frame, catalogue), MOST_SHOWN, loads)

    def picture() -> Picture:
        if frame.height == 1:
            return first_picture(catalogue, plans, lot_chart)
        return Picture(savings_chart(results))

    return Answer(
        shown,
        view,
        picture,
        refused(catalogue.names.series, plans),
        loads.notices(plans) if loads else [],
    )


def for_reading(frame: pl.DataFrame, catalogue: Catalogue) -> pl.DataFrame:
    """A result with its items named as in a sentence, and their descriptions."""
    return frame.with_columns(
        item=catalogue.names.series, description=catalogue.table.text("description").series
    )
