"""Nash and leximin where each player gets one good at most, which is a problem of assignment.

That is so by the limits; or where the goods are so few that each can make another player's utility
positive, since both objectives put that first.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from fairwire.model.criteria.weighted_product import logarithm
from fairwire.model.goods.valuations import Allocation
from fairwire.solver.additive.matrix import Matrix
from fairwire.solver.programs.assignment import Assignment
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array

_PER_LOGARITHM = 1 << 40
_DOUBT = 1 << 20  # far more than the roundings of logarithms come to, in that unit
_MOST_BITS = 2e9  # of all the weights together
_LARGEST_POWER = 1000


def best_matching(matrix: Matrix, clock: Clock) -> Allocation | None:
    """The proven optimum, if it is such a problem. It may break limits in the second case."""
    problem, most = matrix.problem, matrix.problem.limits.at_most
    by_limits = all(most.get(player, 2) <= 1 for player in matrix.players)
    allowed = (matrix.most > 0) & (by_limits | (matrix.values > 0))
    wanted = int(matrix.supply[allowed.any(0)].sum())
    if not by_limits and (wanted > len(matrix.players) or matrix.values.min() < 0):
        return None
    # The last column stands for having nothing.
    values = np.pad(matrix.common, ((0, 0), (0, 1)))
    weights = (_logarithms if problem.objective.kind == "nash" else _by_rank)(matrix, values)
    if weights is None:
        return None
    first = 4 * len(values) * (abs(weights).max() + _DOUBT)  # more than any change in the objective
    weights[:, :-1] += (by_limits & (matrix.useful > 0)).astype(object) * first
    needy = [by_limits and problem.limits.at_least.get(p, 0) > 0 for p in matrix.players]
    weights[~np.column_stack([allowed, np.logical_not(needy)])] = -4 * len(values) * first
    assignment = Assignment(weights, [*matrix.supply.tolist(), len(values) + 1], clock)
    counts = np.zeros(values.shape, np.int32)
    counts[np.arange(len(values)), assignment.choices] = 1
    if not by_limits and counts[:, :-1].sum() < wanted:
        return None
    if problem.objective.kind == "nash" and not _is_exactly_best(matrix, values, assignment, clock):
        return None
    return matrix.allocation(counts[:, :-1] if by_limits else matrix.filled(counts[:, :-1]))


def _by_rank(matrix: Matrix, values: Array) -> Array | None:
    """Each value costs more than any number of players at higher ones."""
    distinct, ranks = np.unique(values, return_inverse=True)
    bits = len(matrix.players).bit_length()
    if bits * len(distinct) * values.size > _MOST_BITS:
        return None
    costs = np.array([-1 << bits * rank for rank in reversed(range(len(distinct)))], object)
    weights: Array = costs[ranks.reshape(values.shape)]
    return weights


def _logarithms(matrix: Matrix, values: Array) -> Array:
    logs = np.log(np.maximum(values.astype(float), 1)) + logarithm(matrix.grain)
    whole = np.frompyfunc(round, 1, 1)(logs * matrix.powers[:, None] * _PER_LOGARITHM)
    counted = 4 * len(values) * (abs(whole).max() + _DOUBT)
    return np.where(values > 0, whole + counted, 0)


def _is_exactly_best(matrix: Matrix, values: Array, assignment: Assignment, clock: Clock) -> bool:
    """Whether no cycle of moves that tie in rounded logarithms raises the exact product."""
    powers = matrix.problem.objective.powers or [Fraction(1)] * len(values)
    per = math.lcm(*(power.denominator for power in powers))
    if max(powers) * per > _LARGEST_POWER:
        return False

    def factor(seat: int, column: int) -> Fraction:
        value = int(values[seat, column])
        return (value * matrix.grain if value > 0 else Fraction(1)) ** int(powers[seat] * per)

    def edges() -> Iterator[tuple[int, int, Fraction]]:
        for seat, old, new in assignment.near_ties(_DOUBT):
            clock.check()
            same = seat < 0 or values[seat, old] == values[seat, new]
            yield old, new, Fraction(1) if same else factor(seat, new) / factor(seat, old)

    moves, reached = list(edges()), [Fraction(1)] * (values.shape[1] + 1)
    for _ in reached:
        before = list(reached)
        for old, new, ratio in moves:
            clock.check()
            reached[new] = max(reached[new], reached[old] * ratio)
        if reached == before:
            return True
    return False
