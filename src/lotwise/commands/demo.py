"""`lotwise demo`: the paper's example as published, and then the plan to use."""

from lotwise.analysis.algebra import algebra
from lotwise.commands.plan.one import decision, paper_faults
from lotwise.commands.shared.command import Answer, Command, Picture
from lotwise.commands.shared.planned import record
from lotwise.model.example import EXAMPLE, PAPER
from lotwise.model.policies import AFTER_REWORK, BEST
from lotwise.planning.case import Case
from lotwise.planning.options import Options
from lotwise.plant.items import Items
from lotwise.views.blocks import DECIDED, Block, Columns, Heading, Lead, Listing, figure, rounded
from lotwise.views.chart import Spec, finish, panel_title
from lotwise.views.document import Document


def demo() -> Document:
    """The paper's example as published, and the plan to use."""
    return Document(demo_view())


def _answer() -> Answer:
    import polars as pl

    rows = [record(case) | {"item": name} for name, case in demo_cases().items()]
    frame = pl.DataFrame(rows).drop("shares", strict=False)
    return Answer(frame, demo_view, lambda: Picture(paper_chart(example())))


COMMAND = Command("demo", _answer, [""], kind="example", usage="")


def example() -> Case:
    """The paper's example with its exact plan."""
    return Case.plan("The paper's example", Items(1, {}).set(**EXAMPLE), Options())


def demo_cases() -> dict[str, Case]:
    """The plans that the demonstration shows, by their labels."""
    ours = example()
    paper = ours.replan(as_published=True)
    (piece,) = algebra(paper)
    (other,) = {n + 1 for n in piece.neighbours(1000)} - {paper["deliveries"]}
    same = ours.items.set(lot_size=paper["lot_size"], deliveries=paper["deliveries"])
    return {
        "as published": paper,
        "as published, the other neighbour": paper.replan(paper.items.set(deliveries=other)),
        "as published, after-rework": paper.replan(paper.items.under(AFTER_REWORK)),
        "the paper's plan, costed in full": ours.replan(same),
        "the best early-first plan": ours,
        "the best policy": ours.replan(ours.items.under(BEST)),
    }


def demo_view() -> list[Block]:
    """The paper's results, and then the plan to use."""
    cases = demo_cases()
    paper, _, baseline, _, ours, best = cases.values()
    rows = [case.result | {"name": name.capitalize()} for name, case in cases.items()]
    columns: Columns = {"Plan": ("name", str), **DECIDED, "Yearly cost": ("total_cost", rounded)}
    saving = baseline["total_cost"] - paper["total_cost"]
    return [
        Heading("The paper's example"),
        f"From {PAPER}.",
        ", ".join(f"{name} {figure(value)}" for name, value in EXAMPLE.items()) + ".",
        f"Completing two squares gives n* = {algebra(paper)[0].n_star:.2f} deliveries after the "
        "early one, so both its neighbours are tried.",
        Listing.of(rows[:3], columns),
        f"Delivering early saves {rounded(saving)} a year against after-rework, or "
        f"{saving / (paper['total_cost'] - paper['cost_production']):.2%} of the cost besides "
        "production.",
        Heading("The plan to use"),
        Lead(decision(ours)),
        f"The paper's formula is too hopeful: {paper_faults(ours)}. Its buyer starts a cycle with "
        f"{paper['opening_stock']:.0f} units, but the worst run needs {ours['opening_stock']:.0f}.",
        Listing.of(rows[3:], columns),
        f"The best policy is {best['policy']}, which saves another "
        f"{rounded(ours['total_cost'] - best['total_cost'])} a year: {best.policy.summary}.",
        "Next: `lotwise init` on your exports, or `lotwise template items.csv` to type items in.",
    ]


def paper_chart(case: Case) -> Spec:
    """The paper's four figures, as published."""
    from lotwise.commands.schedule.chart import stocks_chart
    from lotwise.commands.sweep.charts import defects_chart

    paper = case.replan(as_published=True)
    stocks, cost = stocks_chart(paper), defects_chart(paper) or {}
    title = panel_title(cost["title"]["text"])
    fourth = {"title": title, "layer": cost["layer"], "height": 200}
    first_three = {"vconcat": stocks["vconcat"], "resolve": {"legend": {"color": "shared"}}}
    spec = {"vconcat": [first_three, fourth], "resolve": {"scale": {"color": "independent"}}}
    return finish("The paper's example", "Figs. 1 to 4, as published", spec)
