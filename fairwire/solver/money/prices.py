"""Of all envy-free payments for given bundles, those that are best for the worst off.

Let x be a player's utility per unit of entitlement. She does not envy another just if her x is at
least the other's plus a known difference. With a floor t under every x, and her budget as one more
floor under hers, there is a least solution: the longest paths through those differences. It is
max(t + a, c) for each player, so t can be raised until all the utility is shared out.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fairwire.solver.programs.cover import Array

Numbers = Sequence[Fraction]


def as_whole(rows: Sequence[Numbers], also: Numbers = ()) -> tuple[Array, int]:
    """The numbers times the least factor that makes them whole, and those in `also` too."""
    per = math.lcm(*{each.denominator for row in (*rows, also) for each in row})
    whole = [[each.numerator * (per // each.denominator) for each in row] for row in rows]
    more = [int(each * per) for each in also]
    largest = max(abs(each) for row in [*whole, more] for each in row)
    return np.array(whole, np.int64 if largest * 16 * len(rows) < 2**62 else object), per


def least_solution(differences: Array, floors: Array) -> Array | None:
    """None if the players could all gain by passing their bundles round."""
    for _ in range(len(floors) + 1):
        raised: Array = (differences + floors).max(1)
        if np.array_equal(raised, floors):
            return raised
        floors = raised
    return None


def fairest_payments(
    values: Sequence[Numbers], total: Fraction, weights: Numbers, budgets: Sequence[Fraction | None]
) -> list[Fraction] | None:
    """`values[i][j]` is what j's bundle is worth to i. None if no such payments fit the budgets."""
    own = [row[seat] for seat, row in enumerate(values)]
    if len(set(weights)) > 1:
        values = [[value / w for value, w in zip(row, weights, strict=True)] for row in values]
    else:
        weights = [Fraction(1)] * len(own)
    lows = {
        seat: (own[seat] - budget) / weights[seat]
        for seat, budget in enumerate(budgets)
        if budget is not None
    }
    whole, per = as_whole(values, list(lows.values()))
    differences = whole - whole.diagonal()
    if (above := least_solution(differences, whole[0] * 0)) is None:
        return None
    rises, surplus = [Fraction(int(each), per) for each in above], sum(own) - total
    floor = (surplus - _dot(weights, rises)) / sum(weights)
    utilities = [floor + rise for rise in rises]
    if any(utilities[seat] < low for seat, low in lows.items()):
        # Far enough below all else that no path from it counts.
        none = (
            int(min(lows.values()) * per)
            - 4 * len(own) * int(abs(whole).max())
            - abs(int(surplus * per / min(weights)))
            - 1
        )
        floors = np.array(
            [int(lows[s] * per) if s in lows else none for s in range(len(own))], object
        )
        forced = least_solution(differences.astype(object), floors)
        assert forced is not None
        if not (found := _shared_out(surplus, weights, rises, [Fraction(n, per) for n in forced])):
            return None
        utilities = found
    return [value - w * x for value, w, x in zip(own, weights, utilities, strict=True)]


def _shared_out(
    surplus: Fraction, weights: Numbers, rises: Numbers, forced: Numbers
) -> list[Fraction] | None:
    left, weight = surplus - _dot(weights, forced), Fraction(0)
    if left < 0:
        return None
    order = sorted(range(len(weights)), key=lambda seat: forced[seat] - rises[seat])
    for seat, following in zip(order, [*order[1:], None], strict=True):
        weight += weights[seat]
        left += weights[seat] * (forced[seat] - rises[seat])
        if following is None or left / weight <= forced[following] - rises[following]:
            break
    return [max(left / weight + rise, low) for rise, low in zip(rises, forced, strict=True)]


def _dot(weights: Numbers, numbers: Numbers) -> Fraction:
    return sum((w * each for w, each in zip(weights, numbers, strict=True)), Fraction(0))
