"""From an item's inputs to its cycle, and to the five coefficients of its cost."""

from lotwise.analysis.algebra import Algebra
from lotwise.columns import INSTANT
from lotwise.model.arrays import Floats
from lotwise.model.cost import Term
from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Formulas, Heading, figure


def exact(value: float | Floats) -> str:
    """A number to seven digits, so that a reader can check the sums."""
    return figure(value if isinstance(value, int | float) else value.item(), 7)


def _term(term: Term) -> str:
    split = term.split.item()
    if not split:
        return exact(term.flat)
    return f"{exact(term.flat)} {'+' if split > 0 else '−'} {exact(abs(split))}/n"


def cycle_view(case: Case) -> list[Block]:
    """The first step of the algebra: the cycle's times and the moments of the defect rate."""
    cycle, defects, value = case.cycle, case.cycle.defects, case.input
    rho = ""
    if cycle.rework_pace:
        rho = f"λ/P1 = {exact(value('demand'))}/{exact(value('rework_rate'))} = "
    rate = exact(value("production_rate")) if value("production_rate") < INSTANT else "instant"
    failing = cycle.failure_share
    meaning = "the deliveries after the early one" if case.policy.extra > 0 else "the deliveries"
    return [
        Heading("1. The cycle"),
        f"The policy is {case['policy']}: {case.policy.summary}. Q is the lot, n counts {meaning}, "
        "x is a run's defect rate and x̄ the worst one. Quantities are shares of Q, and times are "
        "in units of Q/λ.",
        Formulas(
            [
                f"a = λ/P = {exact(value('demand'))}/{rate} = {exact(cycle.run_time)}",
                f"ρ = {rho}{exact(cycle.rework_pace)}, and the scrap share θ = "
                f"{exact(cycle.scrap_share)}",
                "Rework time b = ρ(1 − θ)x, machine time u = a + b, good output g = 1 − "
                + (
                    f"(θ + (1 − θ)φ)x, where φ = {exact(failing)} of rework fails"
                    if failing
                    else "θx"
                ),
                "A good unit takes r = a/(1 − x) in the run, and y of them take W(y)",
                f"E[x] = {exact(defects.mean)}, E[x²] = {exact(defects.square)}, "
                f"E[1/(1 − x)] = {exact(defects.inverse)}",
                f"x̄ = {exact(defects.high)}, E[g] = {exact(cycle.mean_good)}",
            ]
        ),
    ]


def coefficients_view(case: Case, piece: Algebra) -> list[Block]:
    """The stock areas and the five coefficients, with the item's numbers in them."""
    form, (opening, buyer) = piece.form, case.policy.formulas

    def given(*names: str) -> list[str]:
        return [exact(case.input(name)) for name in names]

    demand, setup, h, h1, h2 = given(
        "demand", "setup_cost", "holding_cost", "rework_holding_cost", "buyer_holding_cost"
    )
    shipment = exact(case.input("shipment_cost")) if case.policy.fewest else "0"
    over = "" if case.cycle.mean_good == 1 else f"/{exact(case.cycle.mean_good)}"
    per = "/E[g]" if over else ""
    made, reworked, scrapped, shipped = given(
        "unit_cost", "rework_cost", "scrap_cost", "shipping_unit_cost"
    )
    kept, lost = exact(1 - case.cycle.scrap_share), case.cycle.lost_share
    mend = f"({kept} × {reworked} + {exact(lost)} × {scrapped})" if lost else reworked
    extras = sum(case.result.get(name) or 0 for name in ("cost_transit", "cost_safety_stock"))
    repairs = case.result.get("cost_breakdown") or 0
    interest = (
        piece.a1
        - extras
        - repairs
        - sum(case[f"cost_{part}"] for part in ("production", "rework", "scrap"))
    )
    interest -= case.input("demand") * case.input("shipping_unit_cost")
    early, waits = case.policy.extra > 0, case.each_backlog.any()
    late, b = (" + Cb·D", exact(case.input("backorder_cost"))) if waits else ("", "")
    areas = [
        f"Buyer B = {buyer} = {_term(form.buyer)}",
        f"Vendor V = E[o·g + a/2 + b(1 − x + g)/2 + g²/2 − g·u] − B = {_term(form.vendor)}",
        f"Rework queue R = E[(1 − θ)x·b/2] = {exact(form.queue)}",
        f"Buffer F = E[(o(x̄) − o)·g] = {exact(form.buffer)}",
    ]
    intro = f"The opening stock is {opening}. The mean areas under the stock curves are:"
    if waits:
        intro = (
            f"The opening stock is {opening}. The stock that faces demand is lowered by a backlog "
            "s, and a unit that waits costs Cb a year. The mean areas are then:"
        )
        areas[:2] = [f"Buyer B = {_term(form.buyer)}", f"Vendor V = {_term(form.vendor)}"]
        areas += [f"Backlog s = {_term(form.backlog)}, with the area D = {_term(form.waiting)}"]
    if case.options.as_published:
        intro = "Sorted by who pays, the paper's printed formula has these areas, and no buffer:"
        areas = [
            f"Buyer B = {_term(form.buyer)}",
            f"Vendor V = {_term(form.vendor)}",
            f"Rework queue R = {exact(form.queue)}",
        ]
    mean = exact(case.cycle.defects.mean)
    a1 = f"{demand} × ({made} + {mend} × {mean}){over} + {demand} × {shipped}"
    if extras:
        a1 += f" + {exact(extras)} for transit and safety stock"
    if repairs:
        a1 += f" + {exact(repairs)} for breakdowns"
    if abs(interest) > 1e-9 * piece.a1:
        a1 += f" + {exact(interest)} to hold the dearer units"
    a3 = f"λ·K{per} = {demand} × {setup}"
    if early:
        a3 = f"λ(K + K1){per} = {demand} × ({setup} + {shipment})"
    a4 = f"{h} × {exact(form.vendor.flat)} + {h1} × {exact(form.queue)}"
    a4 += f" + {h2} × ({exact(form.buyer.flat)} + {exact(form.buffer)})"
    if form.waiting.flat:
        a4 += f" + {b} × {exact(form.waiting.flat)}"
    a5 = f"{h} × {exact(form.vendor.split)} + {h2} × {exact(form.buyer.split)}"
    if form.waiting.split:
        a5 += f" + {b} × {exact(form.waiting.split)}"
    coefficients = [
        f"a1 = {a1} = {exact(piece.a1)}",
        f"a2 = λ·K1{per} = {demand} × {shipment}{over} = {exact(piece.a2)}",
        f"a3 = {a3}{over} = {exact(piece.a3)}",
        f"a4 = ({a4}){over} = {exact(piece.a4)}",
        f"a5 = ({a5}){over} = {exact(piece.a5)}",
    ]
    return [
        intro,
        Formulas(areas),
        f"Holding costs Q(h·V + h1·R + h2(B + F){late}){per} a year: a4 gathers its plain terms "
        "and a5 those over n. The yearly cost is a1 + (a2·n + a3)/Q + (a4 + a5/n)·Q, where",
        Formulas(coefficients),
    ]
