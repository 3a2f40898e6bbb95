"""The algebra with one item's numbers, for a reader with a calculator."""

import math

from lotwise.analysis.algebra import Algebra, algebra, in_its_bracket, with_followers_setups
from lotwise.columns import ALL_LIMITS
from lotwise.commands.explain.breaks import breaks_view
from lotwise.commands.explain.buyers import apart_view, pooled_view
from lotwise.commands.explain.coefficients import coefficients_view, cycle_view, exact
from lotwise.commands.plan.one import costs_table, decision, shares_text
from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Formulas, Heading, Lead, Listing, count, money


def explain_view(case: Case) -> list[Block]:
    """The decision, and every step of the algebra that leads to it."""
    if not case.has_cycles:
        return [Lead(decision(case)), case["message"], costs_table(case)]
    joint = with_followers_setups(case)
    flat = in_its_bracket(joint)
    return [
        Lead(decision(case)),
        *breaks_view(joint, flat),
        *cycle_view(flat),
        *(apart_view(flat) if case.is_apart else _one_buyer(flat)),
        *_final_lot(joint, flat),
        _followers(case, joint),
    ]


def _followers(case: Case, joint: Case) -> str:
    """A sentence that takes the followers' setups out of the algebra's cost again."""
    if joint is case:
        return ""
    return (
        f"Here K is its own setup of {money(case.input('setup_cost'))} and "
        f"{money(case.input('followers_setup'))} for its lot-for-lot components. Theirs come to "
        f"{money(joint['total_cost'] - case['total_cost'])} a year and stand in their own rows, "
        f"which leaves {money(case['total_cost'])}."
    )


def _one_buyer(case: Case) -> list[Block]:
    pieces, blocks = algebra(case), pooled_view(case)
    for piece in pieces:
        stretch = ""
        if len(pieces) > 1:
            is_last = math.isinf(piece.most)
            span = f"of {piece.fewest:.0f} or more" if is_last else f"up to {piece.most:.0f}"
            stretch = f", for n {span}"
        blocks += [Heading(f"2. The five coefficients{stretch}"), *coefficients_view(case, piece)]
        if case.policy.fewest:
            blocks += [Heading(f"3. Two completed squares{stretch}"), *_squares(piece)]
    return [*blocks, *_neighbours(case, pieces), *_ramp(case)]


def _squares(piece: Algebra) -> list[Block]:
    """The two completed squares and n*, or why the cost has no lowest point in n."""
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
            f"Q* = √(a3/a4) = {exact(math.sqrt(piece.a3 / piece.a4))}",
            f"n* = Q*·√(a5/a2) = √(a3·a5/(a2·a4)) = {piece.n_star:,.4f}",
        ]),
    ]  # fmt: skip


def _neighbours(case: Case, pieces: list[Algebra]) -> list[Block]:
    """A table of the whole numbers of deliveries beside n*."""
    extra = case.policy.extra
    most = max(case.input("max_deliveries") - extra, 1)
    trials = [(n, *piece.at(n)) for piece in pieces for n in piece.neighbours(most)]
    winner = min(trials, key=lambda trial: trial[-1])
    rows = []
    for n, z1, z2, lot, cost in trials:
        counts = [str(n) if case.policy.fewest else "", str(n + extra)]
        mark = "winner" if n == winner[0] else ""
        rows.append([*counts, exact(z1), exact(z2), f"{lot:,.2f}", money(cost), mark])
    return [
        Heading(
            "4. A whole number of deliveries" if case.policy.fewest else "3. One completed square"
        ),
        "For a whole n, let z1 = a2·n + a3 and z2 = a4 + a5/n. The cost is then a1 + "
        "(√z1 − Q√z2)²/Q + 2√(z1·z2), so the best lot is √(z1/z2), and it costs a1 + 2√(z1·z2).",
        Listing(["n", "Deliveries", "z1", "z2", "Lot", "Yearly cost", ""], rows, ">>>>>><"),
    ]


def _ramp(case: Case) -> list[Block]:
    """The step from equal deliveries to unequal ones, under ramp-up."""
    if not case.policy.improve:
        return []
    text = (
        "So far the deliveries were equal. With shares s, B = E[g²]·Σs²/2. A small first delivery "
        "lowers o but raises Σs², and the best balance is found for every n that could win."
    )
    if case.input("buyer_holding_cost") <= case.input("holding_cost"):
        text += " Since the buyer's stock is no dearer, each delivery leaves as soon as it can."
    return [
        Heading("Unequal shares"),
        text,
        Formulas([
            f"n = {case['deliveries']:.0f}, with shares {shares_text(case)}",
            f"o = {exact(case.opening)}, Σs² = {exact(float(case.shares @ case.shares))}",
        ]),
    ]  # fmt: skip


def _final_lot(case: Case, flat: Case) -> list[Block]:
    """The step from the algebra's lot to the plan's, with the limits that moved it."""
    lot = case["lot_size"]
    z1, z2 = flat["falling_cost"] * lot, flat["rising_cost"] / lot
    named = case.options.front.in_own_terms
    fixed = [named(name) for name in ("lot_size", "deliveries") if case.items.has(name)]
    why = "" if case.options.fractional else "A lot is whole, so the cheapest whole one is taken. "
    if fixed:
        why = f"The call fixes {' and '.join(fixed)}, so the best of what is left is taken. "
    elif case.options.fill_rate is not None:
        why = "The plan is the cheapest nearby once its safety stock is counted. "
    if "max_load" in case["limited_by"]:
        price = money(case.input("hour_price"))
        why += f"To fit the machine, the choice weighs each hour of setup at {price} more. "
    if case["limited_by"]:
        why += f"A limit changes the answer: {named(case['limited_by'])}. "
        free = case.replan(
            case.items.under(case.code).without(*ALL_LIMITS, "hour_price", "hours_charge")
        )
        is_alike = free.ok and case.options.fill_rate is None  # It would need its own stock.
        if is_alike and (extra := case["total_cost"] - free["total_cost"]) > 0:
            why += f"The limits cost {money(extra)} a year. "
    return [
        Heading("The plan"),
        f"{why}That is {count(lot, 'unit')} in "
        f"{count(case['deliveries'], 'delivery', 'deliveries')}:",
        Formulas(
            [
                f"a1 + z1/Q + z2·Q = {exact(case['total_cost'] - flat.changeable_cost)} + "
                f"{exact(z1)}/{exact(lot)} "
                f"+ {exact(z2)} × {exact(lot)} = {money(case['total_cost'])}"
            ]
        ),
    ]
