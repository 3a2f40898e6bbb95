"""The cheapest lot for several buyers, by halving the ranges of lots that may hold it.

For any fixed deliveries, Q times the cost is concave in Q². So is the least over all deliveries.
Between two lots it therefore lies above its chord, and that rules most ranges out at once. A
buyer's best number only grows with the lot, so a range whose ends differ by one step is done.
"""

import numpy as np

from lotwise.model.arrays import CHEAPER, INFINITY, ROUNDING, ZERO, Floats, Ints, clip, pick
from lotwise.model.buyers.joint import Choice, Joint
from lotwise.model.limits import round_down, round_up

_AT_ONCE = 100_000  # Pairs of a range and a buyer, which then stay in the cache.
_BEYOND = 1 + 20 * ROUNDING  # The next fractional lot.
_FARTHEST = 1e4  # Times the first guess.

Found = tuple[Floats, Floats, Floats]  # cost, lot, n


def cheapest(joint: Joint, to_beat: Floats = INFINITY) -> Found:
    """The least cost with its lot and deliveries. The cost is `to_beat` if none is lower."""
    curve = joint.curve
    guess = _guess(joint)
    first = joint.choice(joint.counts(guess, guess, guess), guess)
    cost, lot = first.cheapest(curve.step)
    best = np.fmin(cost, to_beat), lot, first.n

    lowest = joint.flat
    if curve.a6.any():
        lowest = lowest + np.minimum(curve.a6 / curve.fewest, curve.a6 / curve.most).sum(axis=0)
    low, high = _promising_lots(joint, best[0] - lowest, np.where(np.isfinite(cost), lot, guess))
    rows = np.flatnonzero(low <= high)
    ranges = [(rows, low[rows], high[rows])]
    most = max(_AT_ONCE // len(curve.a2), 1)
    while ranges:
        rows, low, high = ranges.pop()
        if rows.size > most:
            ranges.append((rows[most:], low[most:], high[most:]))
            rows, low, high = rows[:most], low[:most], high[:most]
        if rows.size:
            ranges.append(_halved(pick(joint, rows), pick(lowest, rows), rows, low, high, best))
    return best


def keep_cheaper(best: Found, rows: Ints, found: Found) -> None:
    """Enter the plans that are cheaper in `best`. `rows` may name an item several times."""
    better = np.flatnonzero(found[0] < best[0][rows] * CHEAPER)
    np.minimum.at(best[0], rows[better], found[0][better])
    better = better[found[0][better] == best[0][rows[better]]]
    better = better[np.unique(rows[better], return_index=True)[1]]
    for kept, new in zip(best[1:], found[1:], strict=True):
        kept[..., rows[better]] = new[..., better]


def _guess(joint: Joint) -> Floats:
    """A lot near the best one for fractional deliveries. A good guess saves most halvings."""
    curve = joint.curve
    fewest = joint.choice(np.broadcast_to(curve.fewest, curve.a2.shape), curve.low)
    guess = np.sqrt(fewest.falling / np.abs(fewest.rising + curve.a4) * 2)
    for _ in range(2):
        n = clip(guess * np.sqrt(curve.a5 / curve.a2), curve.fewest, curve.most)
        is_held = (n == curve.fewest) | (n == curve.most)
        falling, rising = (
            (values * is_held).sum(axis=0) for values in (curve.a2 * n, curve.a5 / n)
        )
        square = (curve.a3 + falling) / (curve.a4 + rising)
        guess = np.where((square > 0) & (square < np.inf), np.sqrt(square), guess)
    return clip(round_up(guess, curve.step), curve.low, curve.high)


def _promising_lots(joint: Joint, cost: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """The range of lots in which a plan could cost less than `cost`.

    A buyer's a₂n/Q + a₅Q/n is at least 2√(a₂a₅). That holds for any part of a₂, while the rest is
    paid for the fewest deliveries. The part that is taken makes the bound tight at the guess.
    """
    curve, gain = joint.curve, np.maximum(joint.curve.a5, 0)
    part = np.minimum(curve.a2, gain * (guess / curve.fewest) ** 2)
    spare = cost - 2 * np.sqrt(part * gain).sum(axis=0)
    falling = curve.a3 + ((curve.a2 - part) * curve.fewest).sum(axis=0)
    rising = np.maximum(curve.a4 + (np.minimum(curve.a5, 0) / curve.fewest).sum(axis=0), 0)
    half = (spare + np.sqrt(np.maximum(spare * spare - 4 * falling * rising, 0))) / 2
    low = np.fmax(falling / half, (curve.a3 + (curve.a2 * curve.fewest).sum(axis=0)) / cost)
    low, high = np.where(rising > 0, low, 0), np.where(rising > 0, half / rising, np.inf)
    low = np.maximum(curve.low, round_up(np.fmax(low, guess / _FARTHEST), curve.step))
    return low, np.minimum(curve.high, round_down(np.fmin(high, guess * _FARTHEST), curve.step))


def _halved(
    joint: Joint, lowest: Floats, rows: Ints, low: Floats, high: Floats, best: Found
) -> tuple[Ints, Floats, Floats]:
    """The parts of each range of lots that stay open, after trying both of its ends."""
    step = joint.curve.step
    left, right = (joint.choice(joint.counts(end, low, high), high) for end in (low, high))
    for choice in (left, right):
        keep_cheaper(best, rows, (*choice.cheapest(step), choice.n))
    at_low, at_high = (left.at(low) - lowest) * low, (right.at(high) - lowest) * high
    slope = (at_high - at_low) / (high * high - low * low)
    chord = Choice(ZERO, at_low - slope * low * low, slope, lowest, low, high)
    steps = np.abs(left.n - right.n).sum(axis=0)
    starts_late = np.maximum(left.low, right.low) > low * (1 + ROUNDING)
    ends_early = np.minimum(left.high, right.high) * (1 + ROUNDING) < high
    is_open = (chord.cheapest(step)[0] < best[0][rows] * (1 - ROUNDING)) & (high > low * _BEYOND)
    is_open &= (steps > 1) | starts_late | ends_early

    # Where only a limit of one choice is in the way, cut there.
    cut, is_same = round_down(np.sqrt(low * high), step), steps == 0
    cut = np.where(is_same & ends_early & (left.high >= low), left.high, cut)
    before = np.where(step > 0, left.low - step, left.low / _BEYOND)
    cut = np.where(is_same & starts_late & (left.low <= high), before, cut)
    rows, low, high, cut, step = pick((rows, low, high, cut, step), np.flatnonzero(is_open))
    cut = np.maximum(cut, low)
    after = np.minimum(np.where(step > 0, cut + step, cut * _BEYOND), high)
    return np.append(rows, rows), np.append(low, after), np.append(cut, high)
