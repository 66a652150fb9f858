"""The Nash product where values are so coarse that many allocations tie.

Few vectors of utilities are then both within the bound and better than the best so far. Each is
put as a demand, and none of the ties is looked at.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np

from fairwire.solver.additive.demands import Demands
from fairwire.solver.additive.market import Market
from fairwire.solver.additive.needs import Demand, Needs
from fairwire.solver.programs.cover import ROUNDING, Array, TooMany
from fairwire.solver.programs.deepening import LAST_CAP
from fairwire.solver.search import Search

_MOST_VECTORS = 5000
_MOST_STEPS = 100_000


class Option(NamedTuple):
    cost: float  # the least by which it puts an allocation under the bound
    utility: int
    weighted: float


def try_vectors(
    search: Search, market: Market, options: Sequence[Sequence[Option]], budget: float, total: float
) -> None:
    """There are `options` for each player. The weighted utilities cannot pass `total`."""
    objective, units = search.problem.objective, market.matrix.units

    def key(vector: tuple[int, ...]) -> object:
        return objective.key(
            [Fraction(count) * unit for count, unit in zip(vector, units, strict=True)]
        )

    better = (each for each in _vectors(search, options, budget, total) if key(each) > search.key)
    if len(vectors := list(islice(better, _MOST_VECTORS + 1))) > _MOST_VECTORS:
        raise TooMany
    demands, cuts = Demands(market, search), list[tuple[Array, float]]()
    for vector in sorted(vectors, key=math.prod, reverse=True):
        if any(weights @ vector > most for weights, most in cuts) or not key(vector) > search.key:
            continue
        # Weights that refute one vector refute most of its neighbours too.
        needs = Needs(market, Demand(vector))
        by_group, weights = needs.weights(search), np.zeros(len(vector))
        for seats, weight in zip(needs.rest.groups, by_group, strict=True):
            weights[seats] = weight
        cuts.append(
            (weights, (weights[:, None] * market.values).max(0) @ market.supply * (1 + ROUNDING))
        )
        if found := demands.meet(needs.demand, LAST_CAP, by_group):
            search.offer(found)


def _vectors(
    search: Search, options: Sequence[Sequence[Option]], budget: float, total: float
) -> Iterator[tuple[int, ...]]:
    least = [*accumulate((min(o.weighted for o in hers) for hers in options[::-1]), initial=0.0)][
        ::-1
    ]
    stack: list[tuple[tuple[int, ...], float, float]] = [((), budget, total)]
    for _ in range(_MOST_STEPS):
        if not stack:
            return
        search.check()
        vector, budget, total = stack.pop()
        if len(vector) == len(options):
            yield vector
            continue
        for cost, utility, weighted in options[len(vector)]:
            if cost <= budget and weighted + least[len(vector) + 1] <= total:
                stack.append(((*vector, utility), budget - cost, total - weighted))
    raise TooMany
