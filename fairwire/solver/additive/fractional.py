"""The optimum if goods could be split and there were no limits: a bound, and a start near it."""

import numpy as np

from fairwire.model.criteria.weighted_product import logarithm
from fairwire.model.goods.valuations import Allocation
from fairwire.solver.additive.matrix import Matrix
from fairwire.solver.additive.weights import Terms, best_weights
from fairwire.solver.programs.cover import Array
from fairwire.solver.search import Search

_MOST_PLAYERS = 1000


def near_fractional_optimum(search: Search, matrix: Matrix) -> Allocation | None:
    """Bound the search by it, if the objective is Nash or about the lowest utility."""
    problem, nash = search.problem, search.problem.objective.kind == "nash"
    players, allowed = len(matrix.players), matrix.useful > 0
    lowest = problem.objective.kind == "leximin" or problem.objective.rank == 1
    if not (search.best and (lowest or nash)) or players > _MOST_PLAYERS or search.settled:
        return None
    spare = nash or problem.disposal or problem.to_hand_out < matrix.supply.sum()
    values = (np.maximum(matrix.values, 0) if spare else matrix.values) * allowed
    allowed[0] |= ~allowed.any(0)
    sizes, ones = abs(values) @ matrix.supply / players, np.ones(players)
    if not sizes.all() or (nash and search.key[0] < players):
        return None
    if nash:
        scales, powers = sizes / matrix.powers, matrix.powers
        constant = powers @ (np.log(powers * scales) + list(map(logarithm, matrix.units)) - 1)
        terms = Terms(values / scales[:, None], allowed, matrix.supply, ones * 0, powers, ones)
        weights, parts = best_weights(terms, search.reached - constant, search, 0.003)
    else:
        scales = sizes
        level = float(min(search.utilities)) / (matrix.scales * scales)
        terms = Terms(
            values / scales[:, None],
            allowed,
            matrix.supply,
            -level,
            None,
            1 / matrix.scales / scales / (1 / matrix.scales / scales).mean(),
        )
        weights, parts = best_weights(terms, 0, search, 0.003)
    whole = np.where(allowed, terms.values * weights[:, None], -np.inf).max(0) @ matrix.supply
    if nash:
        search.bounded(whole - powers @ np.log(weights) + constant)
    else:
        factor = float(problem.objective.weights[0]) if problem.objective.weights else 1
        search.bounded(whole / (weights / scales / matrix.scales).sum() * factor)
    return matrix.allocation(_rounded(matrix, parts)) if matrix.independent else None


def _rounded(matrix: Matrix, parts: Array) -> Array:
    """Each good goes to one of those with a part of it, by a lot that spreads evenly."""
    lots = np.arange(len(matrix.goods)) * (5**0.5 - 1) / 2 % 1
    ends = np.floor(parts.cumsum(0) * matrix.supply + 0.1 + 0.8 * lots)
    return matrix.filled(np.minimum(np.diff(ends, axis=0, prepend=0), matrix.useful))
