"""An exact bound that is met when players agree on the values, and the goods can be split evenly.

Let each good be worth the most that anyone gives for it. One that is larger than an even share of
the rest is then best kept alone, and the rest at best splits evenly to the grain. No allocation has
a greater sum for its k worst off than that, for any k. So none is better by an objective that likes
both more and more equal.
"""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from fairwire.solver.additive.matrix import Matrix


def ideal_utilities(matrix: Matrix) -> list[Fraction] | None:
    problem, objective = matrix.problem, matrix.problem.objective
    weights = pairwise([*objective.weights, Fraction(0)])
    if objective.kind == "envy" or objective.powers or any(low < high for low, high in weights):
        return None
    if objective.kind == "nash" and matrix.values.min() < 0:
        return None
    tops = matrix.common.max(0)
    if problem.disposal or problem.to_hand_out < matrix.supply.sum():
        tops = np.maximum(tops, 0)
    players, one_sign = len(matrix.players), tops.min() >= 0 or tops.max() <= 0
    order = np.argsort(-abs(tops), kind="stable")[:players]
    largest = np.repeat(tops[order], np.minimum(matrix.supply[order], players))[: players - 1]
    rest, alone = int(tops @ matrix.supply), list[int]()
    for value in largest.tolist() if one_sign else ():
        if abs(value) * (players - len(alone)) <= abs(rest):
            break
        rest -= value
        alone.append(value)
    share, more = divmod(rest, sharing := players - len(alone))
    low, high = share * matrix.grain, (share + 1) * matrix.grain
    return [low] * (sharing - more) + [high] * more + [value * matrix.grain for value in alone]
