"""The utilitarian optimum of additive values under limits, which is a problem of transport.

Its linear program has whole optima, unless lists of clashes overlap, so no search is needed.
"""

import math
from fractions import Fraction

import numpy as np

from fairwire.solver.problem import allocation_from
from fairwire.solver.programs.transport import Rows, best_whole_point
from fairwire.solver.search import Search

_LARGEST_VALUE = 1 << 40  # so that floats hold every price exactly


def assign(search: Search) -> bool:
    """Whether this is such a problem, and its proven optimum has been offered to `search`."""
    problem, limits = search.problem, search.problem.limits
    weights = set(problem.objective.weights)
    plain_sum = len(weights) == 1 and min(weights) > 0
    if not (problem.additive and plain_sum and problem.among == "all" and limits):
        return False
    players, goods = list(problem.additive), problem.goods
    per = math.lcm(*{n.denominator for each in problem.additive.values() for n in each.numbers})
    # A good that a player left out costs less than any difference in value, and so breaks ties.
    unit = sum(map(limits.supply, goods)) + 1

    def whole_value(value: Fraction | None) -> int:
        return -1 if value is None else value.numerator * (per // value.denominator) * unit

    pairs = [
        (seat, place, room, whole_value(valuation.values.get(good)))
        for seat, (player, valuation) in enumerate(problem.additive.items())
        for place, good in enumerate(goods)
        if (room := limits.most_of(player, good))
    ]
    if not pairs or max(abs(value) for *_, value in pairs) > _LARGEST_VALUE:
        return False
    seats, places, most, values = np.array(pairs, dtype=np.int64).T
    rows = Rows()
    supply = np.array([limits.supply(good) for good in goods])
    whole = problem.to_hand_out == supply.sum() and not problem.disposal
    rows.add(places, supply * whole, supply)
    least = [limits.at_least.get(player, 0) for player in players]
    rows.add(seats, least, [limits.at_most.get(player, unit) for player in players])
    for clash in map(set, limits.clashes):
        inside = np.array([good in clash for good in goods])[places]
        rows.add(np.where(inside, seats, -1), [0] * len(players), [1] * len(players))
    if not whole:
        counted = [problem.counts(players[s], goods[p]) for s, p in zip(seats, places, strict=True)]
        rows.add(np.where(counted, 0, -1), [problem.to_hand_out], [unit])
    if (point := best_whole_point(values, most, rows, search.seconds_left)) is None:
        return False
    bundles: dict[str, list[str]] = {player: [] for player in players}
    for column in np.flatnonzero(point):
        bundles[players[seats[column]]] += [goods[places[column]]] * int(point[column])
    search.offer(allocation_from(bundles))
    return True
