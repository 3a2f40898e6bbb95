"""The answer in a few sentences: what can be saved, by how few changes, and whether it fits."""

from dataclasses import replace

import numpy as np

from lotwise.commands.plan.changes import Changes
from lotwise.commands.plan.machines import verdict
from lotwise.commands.shared.planned import plans_for
from lotwise.intake.catalogue import Catalogue
from lotwise.model.policies import BEST, CONTINUOUS, NAMES, SUMMARIES
from lotwise.notices import Notice
from lotwise.planning.advice import CHANGE, IDLE, KEEP, NEAR, NEW, REFUSED
from lotwise.views.blocks import count, rounded

_MOST = 0.8  # Of the saving.
# Beyond these, to plan again under best would keep the planner waiting.
_MOST_STOCKED, _MOST_DELIVERIES = 10, 2000


def lead(changes: Changes) -> list[str]:
    """The headline of a catalogue's plans, and the sentences that follow it."""
    if changes.planned.is_empty():
        return [f"No item has a lot. {_left_out(changes)}".strip()]
    machines = verdict(changes.loads) if changes.loads else ""
    texts = (
        f"{_saving(changes) if changes.has_savings else _cost(changes)} {machines}",
        f"{_counts(changes)} {_left_out(changes)}",
        _beyond(changes),
    )
    return [text.strip() for text in texts if text]


def _cost(changes: Changes) -> str:
    return (
        f"Setups, deliveries and stock cost {rounded(float(changes.planned['changeable'].sum()))} "
        "a year with these lots."
    )


def _saving(changes: Changes) -> str:
    """Sentences on today's cost, the saving, and how few changes give most of it."""
    saving = float(changes.planned["saving"].sum())
    known = changes.without_limit.planned.drop_nulls("saving")  # A limit does not change today.
    today = float(known["changeable"].sum()) + float(known["saving"].sum())
    prices = (
        ", and prices above the new lots'," if "price_breaks" in changes.plans.items.breaks else ""
    )
    text = f"Setups, deliveries and stock{prices} cost {rounded(today)} a year today. "
    share = f"{abs(saving) / today:.{int(abs(saving) < 0.1 * today)}%}" if today > 0 else "0%"
    if saving < 0:
        return text + f"The new plans cost {rounded(-saving, today)} more, or {share}."
    text += f"The new plans save {rounded(saving, today)} of that, or {share}."
    gains = np.cumsum(changes.having(CHANGE)["saving"].to_numpy())
    few = int(np.argmax(np.append(gains, np.inf) >= _MOST * saving)) + 1
    if saving > 0 and few < gains.size:
        part = gains[few - 1] / saving
        much = f"{part:.0%}" if part < 0.995 else "all"
        top = "change gives" if few == 1 else f"{few:,} changes give"
        text += f" The top {top} {much} of the saving."
    return text


def _counts(changes: Changes) -> str:
    """Sentences on how many items were planned, and how many to change or keep."""
    planned = changes.planned
    whole = f"{rounded(float(planned['total_cost'].sum()))} a year with material and rework"
    text = f"Planned {count(planned.height, 'item')}, at {whole}."
    if not changes.has_savings:
        hint = Notice("no-saving", "Give current_lot to see what they save.")
        is_asked = changes.plans.items.has("current_lot").any()
        return text if is_asked else f"{text} {hint.worded(changes.plans.options.front)}"
    change, keep, new = (changes.having(action).height for action in (CHANGE, KEEP, NEW))
    text += f" Change {change:,} and keep {keep:,}" if keep else f" Change {change:,} of them"
    text += f", where a change would save {NEAR:.0%} or less." if keep else "."
    return f"{text} {count(new, 'has', 'have')} no plan today to compare with." if new else text


def _left_out(changes: Changes) -> str:
    """Sentences on the items that have no demand or were refused."""
    idle, refused = (changes.having(action).height for action in (IDLE, REFUSED))
    text = f"{count(idle, 'item has', 'items have')} no demand." if idle else ""
    return f"{text} Refused {count(refused, 'item')}.".strip() if refused else text


def _beyond(changes: Changes) -> str:
    """A sentence on what the policy best would save beyond this plan."""
    plans, items, options = changes.plans, changes.plans.items, changes.plans.options
    if np.isin(items.policy, (BEST, CONTINUOUS)).all() or options.as_published:
        return ""
    name, remedy = f"The policy best, which picks {SUMMARIES['best']},", _how_to_try_best(changes)
    is_slow = options.fill_rate is not None and items.size > _MOST_STOCKED
    if is_slow or (items["max_deliveries"] > _MOST_DELIVERIES).any():
        return Notice("best", name + " may save more.", remedy).worded(options.front)
    best = plans_for(_under_best(changes.catalogue), workings=False, measure=False)
    more = float(np.nansum(plans["total_cost"] - best["total_cost"]))
    gained = int((best.made & ~plans.ok).sum())
    if more < 0.005 and not gained:
        return f"{name} would save no more."
    text = f"{name} would save {rounded(more) if more >= 0.005 else 'nothing'} a year beyond this"
    text += f", and plan {gained:,} of the refused items." if gained else "."
    return Notice("best", text, remedy).worded(options.front)


def _how_to_try_best(changes: Changes) -> str:
    """The remedy that says how to plan under best.

    Today's policy is taken to be the planned one, so it must be named to stay as it is.
    """
    items = changes.plans.items
    policies = np.unique(items.policy)
    is_assumed = changes.has_savings and (items.current_policy < 0).all()
    if not is_assumed or policies.size > 1 or (items.least("current_deliveries") == 1).any():
        return "Try {@policy:best}."
    return f"Try {{@policy:best}}, with {{@current_policy:{NAMES[policies[0]]}}} for today's plan."


def _under_best(catalogue: Catalogue) -> Catalogue:
    items, whole = catalogue.items.without("current_lot"), catalogue.whole
    items = items.under(np.where(items.policy == CONTINUOUS, CONTINUOUS, BEST))
    return replace(catalogue, items=items, whole=whole and (_under_best(whole[0]), whole[1]))
