"""The algebra with one item's numbers, for a reader with a calculator."""

import math

from lotwise.analysis.algebra import Algebra, algebra
from lotwise.columns import ALL_LIMITS, INSTANT
from lotwise.commands.plan.one import decision, shares_text
from lotwise.model.arrays import Floats
from lotwise.model.cost import Term
from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Formulas, Heading, Lead, Listing, count, figure, money


def explain_view(case: Case) -> list[Block]:
    pieces = algebra(case)
    blocks: list[Block] = [Lead(decision(case)), *_shares_of_a_cycle(case)]
    for piece in pieces:
        stretch = ""
        if len(pieces) > 1:
            span = (
                f"of {piece.fewest:.0f} or more"
                if math.isinf(piece.most)
                else f"up to {piece.most:.0f}"
            )
            stretch = f", for n {span}"
        blocks += [Heading(f"2. The five coefficients{stretch}"), *_coefficients(case, piece)]
        if case.policy.fewest:
            blocks += [Heading(f"3. Two completed squares{stretch}"), *_squares(piece)]
    return [*blocks, *_neighbours(case, pieces), *_ramp(case), *_final_lot(case)]


def _n(value: float | Floats) -> str:
    return figure(value if isinstance(value, int | float) else value.item(), 7)


def _term(term: Term) -> str:
    split = term.split.item()
    if not split:
        return _n(term.flat)
    return f"{_n(term.flat)} {'+' if split > 0 else '−'} {_n(abs(split))}/n"


def _shares_of_a_cycle(case: Case) -> list[Block]:
    cycle, defects, value = case.cycle, case.cycle.defects, case.input
    rho = f"λ/P1 = {_n(value('demand'))}/{_n(value('rework_rate'))} = " if cycle.rework_pace else ""
    rate = _n(value("production_rate")) if value("production_rate") < INSTANT else "instant"
    failing = cycle.failure_share
    meaning = "the deliveries after the early one" if case.policy.extra > 0 else "the deliveries"
    return [
        Heading("1. The cycle"),
        f"The policy is {case['policy']}: {case.policy.summary}. Q is the lot, n counts {meaning}, "
        "x is a run's defect rate and x̄ the worst one. Quantities are shares of Q, and times are "
        "in units of Q/λ.",
        Formulas(
            [
                f"a = λ/P = {_n(value('demand'))}/{rate} = {_n(cycle.run_time)}",
                f"ρ = {rho}{_n(cycle.rework_pace)}, and the scrap share θ = "
                f"{_n(cycle.scrap_share)}",
                "Rework time b = ρ(1 − θ)x, machine time u = a + b, good output g = 1 − "
                + (
                    f"(θ + (1 − θ)φ)x, where φ = {_n(failing)} of rework fails" if failing else "θx"
                ),
                "A good unit takes r = a/(1 − x) in the run, and y of them take W(y)",
                f"E[x] = {_n(defects.mean)}, E[x²] = {_n(defects.square)}, "
                f"E[1/(1 − x)] = {_n(defects.inverse)}",
                f"x̄ = {_n(defects.high)}, E[g] = {_n(cycle.mean_good)}",
            ]
        ),
    ]


def _coefficients(case: Case, piece: Algebra) -> list[Block]:
    form, (opening, buyer) = piece.form, case.policy.formulas

    def given(*names: str) -> list[str]:
        return [_n(case.input(name)) for name in names]

    demand, setup, h, h1, h2 = given(
        "demand", "setup_cost", "holding_cost", "rework_holding_cost", "buyer_holding_cost"
    )
    shipment = _n(case.input("shipment_cost")) if case.policy.fewest else "0"
    over = "" if case.cycle.mean_good == 1 else f"/{_n(case.cycle.mean_good)}"
    per = "/E[g]" * bool(over)
    made, reworked, scrapped, shipped = given(
        "unit_cost", "rework_cost", "scrap_cost", "shipping_unit_cost"
    )
    kept, lost = _n(1 - case.cycle.scrap_share), case.cycle.lost_share
    mend = f"({kept} × {reworked} + {_n(lost)} × {scrapped})" if lost else reworked
    extras = sum(case.result.get(name) or 0 for name in ("cost_transit", "cost_safety_stock"))
    early = case.policy.extra > 0
    areas = [
        f"Buyer B = {buyer} = {_term(form.buyer)}",
        f"Vendor V = E[o·g + a/2 + b(1 − x + g)/2 + g²/2 − g·u] − B = {_term(form.vendor)}",
        f"Rework queue R = E[(1 − θ)x·b/2] = {_n(form.queue)}",
        f"Buffer F = E[(o(x̄) − o)·g] = {_n(form.buffer)}",
    ]
    intro = f"The opening stock is {opening}. The mean areas under the stock curves are:"
    if case.options.as_published:
        intro = "Sorted by who pays, the paper's printed formula has these areas, and no buffer:"
        areas = [
            f"Buyer B = {_term(form.buyer)}",
            f"Vendor V = {_term(form.vendor)}",
            f"Rework queue R = {_n(form.queue)}",
        ]
    return [
        intro,
        Formulas(areas),
        f"Holding costs Q(h·V + h1·R + h2(B + F)){per} a year: a4 gathers its plain terms and a5 "
        "those over n. The yearly cost is a1 + (a2·n + a3)/Q + (a4 + a5/n)·Q, where",
        Formulas(
            [
                f"a1 = {demand} × ({made} + {mend} × {_n(case.cycle.defects.mean)}){over} + "
                f"{demand} × {shipped}"
                + f" + {_n(extras)} for transit and safety stock" * bool(extras)
                + f" = {_n(piece.a1)}",
                f"a2 = λ·K1{per} = {demand} × {shipment}{over} = {_n(piece.a2)}",
                f"a3 = λ(K + K1){per} = {demand} × ({setup} + {shipment}){over} = {_n(piece.a3)}"
                if early
                else f"a3 = λ·K{per} = {demand} × {setup}{over} = {_n(piece.a3)}",
                f"a4 = ({h} × {_n(form.vendor.flat)} + {h1} × {_n(form.queue)} + {h2} × "
                f"({_n(form.buyer.flat)} + {_n(form.buffer)})){over} = {_n(piece.a4)}",
                f"a5 = ({h} × {_n(form.vendor.split)} + {h2} × {_n(form.buyer.split)}){over} "
                f"= {_n(piece.a5)}",
            ]
        ),
    ]


def _squares(piece: Algebra) -> list[Block]:
    if piece.n_star is None:
        if piece.a5 <= 0:
            return [
                "a5 is not above 0, so another delivery saves no holding cost: the fewest are best."
            ]
        if piece.a3 <= 0 < piece.a2:
            return ["a3 is 0, so a run is free and a large lot gains nothing: the fewest are best."]
        cause = "Deliveries are free (a2 = 0)" if not piece.a2 else "a4 is not above 0"
        return [f"{cause}, so the cost falls with n throughout: the most deliveries are best."]
    return [
        Formulas(["cost = a1 + (√a3 − Q√a4)²/Q + (√a5 − √a2·n/Q)²·Q/n + 2√(a3·a4) + 2√(a2·a5)"]),
        "A square is never negative, so the cost is least where both are 0:",
        Formulas([
            f"Q* = √(a3/a4) = {_n(math.sqrt(piece.a3 / piece.a4))}",
            f"n* = Q*·√(a5/a2) = √(a3·a5/(a2·a4)) = {piece.n_star:,.4f}",
        ]),
    ]  # fmt: skip


def _neighbours(case: Case, pieces: list[Algebra]) -> list[Block]:
    extra = case.policy.extra
    most = max(case.input("max_deliveries") - extra, 1)
    trials = [(n, *piece.at(n)) for piece in pieces for n in piece.neighbours(most)]
    winner = min(trials, key=lambda trial: trial[-1])
    rows = [
        [
            str(n) * bool(case.policy.fewest),
            str(n + extra),
            _n(z1),
            _n(z2),
            f"{lot:,.2f}",
            money(cost),
            "winner" * (n == winner[0]),
        ]
        for n, z1, z2, lot, cost in trials
    ]
    return [
        Heading(
            "4. A whole number of deliveries" if case.policy.fewest else "3. One completed square"
        ),
        "For a whole n, let z1 = a2·n + a3 and z2 = a4 + a5/n. The cost is then a1 + "
        "(√z1 − Q√z2)²/Q + 2√(z1·z2), so the best lot is √(z1/z2), and it costs a1 + 2√(z1·z2).",
        Listing(["n", "Deliveries", "z1", "z2", "Lot", "Yearly cost", ""], rows, ">>>>>><"),
    ]


def _ramp(case: Case) -> list[Block]:
    if not case.policy.improve:
        return []
    return [
        Heading("Unequal shares"),
        "So far the deliveries were equal. With shares s, B = E[g²]·Σs²/2. A small first delivery "
        "lowers o but raises Σs², and the best balance is found for every n that could win."
        + " Since the buyer's stock is no dearer, each delivery leaves as soon as it can."
        * (case.input("buyer_holding_cost") <= case.input("holding_cost")),
        Formulas([
            f"n = {case['deliveries']:.0f}, with shares {shares_text(case)}",
            f"o = {_n(case.opening)}, Σs² = {_n(float(case.shares @ case.shares))}",
        ]),
    ]  # fmt: skip


def _final_lot(case: Case) -> list[Block]:
    lot = case["lot_size"]
    z1, z2 = case["falling_cost"] * lot, case["rising_cost"] / lot
    fixed = [name for name in ("lot_size", "deliveries") if case.items.has(name)]
    why = "" if case.options.fractional else "A lot is whole, so the cheapest whole one is taken. "
    if fixed:
        why = f"The call fixes {' and '.join(fixed)}, so the best of what is left is taken. "
    elif case.options.fill_rate is not None:
        why = "The plan is the cheapest nearby once its safety stock is counted. "
    if "max_load" in case["limited_by"]:
        price = money(case.input("hour_price"))
        why += f"To fit the machine, the choice weighs each hour of setup at {price} more. "
    if case["limited_by"]:
        why += f"A limit changes the answer: {case['limited_by']}. "
        free = case.replan(case.items.under(case.code).without(*ALL_LIMITS, "hour_price"))
        is_alike = free.ok and case.options.fill_rate is None  # It would need its own stock.
        if is_alike and (extra := case["total_cost"] - free["total_cost"]) > 0:
            why += f"The limits cost {money(extra)} a year. "
    return [
        Heading("The plan"),
        f"{why}That is {figure(lot)} units in "
        f"{count(case['deliveries'], 'delivery', 'deliveries')}:",
        Formulas(
            [
                f"a1 + z1/Q + z2·Q = {_n(case['total_cost'] - case.changeable_cost)} + "
                f"{_n(z1)}/{_n(lot)} "
                f"+ {_n(z2)} × {_n(lot)} = {money(case['total_cost'])}"
            ]
        ),
    ]
