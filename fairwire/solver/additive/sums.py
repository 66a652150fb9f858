"""The greatest sum of additive values.

Without limits on a player's bundle, each good goes to those who value it most. With them it is a
problem of transport, whose linear program has whole optima unless lists of clashes overlap.
"""

import numpy as np

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.additive.matrix import Matrix
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.transport import Rows, best_whole_point

_LARGEST_VALUE = 1 << 45  # so that floats hold every price exactly


def greatest_sum(matrix: Matrix, start: Allocation | None, clock: Clock) -> Allocation | None:
    """The proven optimum, if these methods give it. `start` is any allocation within the limits."""
    problem, limits, players = matrix.problem, matrix.problem.limits, matrix.players
    if matrix.independent:
        return matrix.allocation(matrix.filled(np.zeros(matrix.values.shape, int), matrix.common))
    unit = int(matrix.supply.sum()) + 1
    if not start or int(abs(matrix.common).max()) * unit > _LARGEST_VALUE:
        return None
    named = np.zeros(matrix.values.shape, bool)
    for row, valuation in zip(named, (problem.additive or {}).values(), strict=True):
        clock.check()
        row[:] = list(map(valuation.values.__contains__, matrix.goods))
    seats, places = pairs = matrix.most.nonzero()
    # A good that a player left out costs less than any difference in value, and so breaks ties.
    values = matrix.common[pairs].astype(np.int64) * unit - ~named[pairs]
    rows = Rows()
    whole = problem.to_hand_out == matrix.supply.sum() and not problem.disposal
    rows.add(places, matrix.supply * whole, matrix.supply)
    least = [limits.at_least.get(player, 0) for player in players]
    rows.add(seats, least, [limits.at_most.get(player, unit) for player in players])
    for clash in limits.clashes:
        clock.check()
        inside = np.isin(places, [matrix.place[good] for good in clash])
        rows.add(np.where(inside, seats, -1), [0] * len(players), [1] * len(players))
    if not whole:
        counted = matrix.useful[pairs] > 0
        rows.add(np.where(counted, 0, -1), [problem.to_hand_out], [unit])
    counts = matrix.counts(start)
    if (point := best_whole_point(values, matrix.most[pairs], rows, counts[pairs], clock)) is None:
        return None
    counts[pairs] = point
    return matrix.allocation(counts)
