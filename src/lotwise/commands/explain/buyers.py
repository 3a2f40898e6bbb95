"""The algebra for several buyers."""

import numpy as np

from lotwise.analysis.algebra import buyers_algebra
from lotwise.commands.explain.coefficients import exact
from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Formulas, Heading, Listing, figure


def pooled_view(case: Case) -> list[Block]:
    """A note on how buyers who are served together count as one."""
    if not case.items.has_buyers:
        return []
    return [
        "The buyers are served together, and so count as one. Its K1 is the sum of theirs, and its "
        "other costs are their mean, weighted by demand."
    ]


def apart_view(case: Case) -> list[Block]:
    """The coefficients and the completed square for buyers who are served apart."""
    algebra, lot = buyers_algebra(case), case["lot_size"]
    n = case.each_deliveries - case.policy.extra
    with np.errstate(all="ignore"):
        best = lot * np.sqrt(np.maximum(algebra.a5, 0) / algebra.a2)
    columns = (case.buyer_shares, algebra.a2, algebra.a5, best, n)
    rows = [
        [name, *(figure(number, 6) if np.isfinite(number) else "" for number in numbers)]
        for name, *numbers in zip(case.buyers, *columns, strict=True)
    ]
    z1, z2 = algebra.a3 + algebra.a2 @ n, algebra.a4 + (algebra.a5 / n).sum()
    return [
        Heading("2. The coefficients of each buyer"),
        "A buyer with the share w of demand has its own n, and w times the stocks that it would "
        "have as the only one. So a2 = λ·K1/E[g] and a5 are each buyer's own, and the yearly "
        "cost is a1 + (a3 + Σa2·n)/Q + (a4 + Σa5/n)·Q. For a given lot, each buyer's terms are "
        f"least at n* = Q·√(a5/a2). At Q = {figure(lot)}:",
        Listing(["Buyer", "w", "a2", "a5", "n*", "n"], rows, "<>>>>>"),
        Heading("3. One completed square"),
        "The search tries each set of whole n that some lot makes best. For the winner:",
        Formulas([
            f"z1 = a3 + Σa2·n = {exact(algebra.a3)} + {exact(z1 - algebra.a3)} = {exact(z1)}",
            f"z2 = a4 + Σa5/n = {exact(algebra.a4)} + {exact(z2 - algebra.a4)} = {exact(z2)}",
            f"Q* = √(z1/z2) = {exact(np.sqrt(z1 / z2))}",
        ]),
    ]  # fmt: skip
