"""The Nash product of additive goods, where every player can be above 0.

For any weight w and power a, a log(u) is at most w u + a (log(a / w) - 1). That bounds the
logarithm of the product, and a utility falls short of it by a (x - 1 - log x), with x = w u / a.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from fairwire.model.criteria.weighted_product import logarithm
from fairwire.solver.additive.demands import LUMP
from fairwire.solver.additive.market import Given, Market, Rest
from fairwire.solver.additive.pool import Bidding, Pool
from fairwire.solver.additive.subsets import Window
from fairwire.solver.additive.vectors import Option, try_vectors
from fairwire.solver.additive.weights import Terms, best_weights
from fairwire.solver.programs.cover import ROUNDING, Array, Cover, TooMany
from fairwire.solver.programs.deepening import FIRST_CAP, deepen
from fairwire.solver.programs.partition import Choices
from fairwire.solver.search import Search

_COARSE = 20  # grains, up to which values give few different utilities
_FEW_NODES = 2000
_FEW_TIES, _MOST_TIES = 8, 150  # allocations that only exact arithmetic shows to be no better


class Ties(Exception):
    """Too many allocations are equally good for each to be looked at."""


class Product:
    """What is left of the problem after `given`. It raises TooMany or Ties where it gives up."""

    def __init__(self, search: Search, market: Market, given: Given = ()) -> None:
        matrix, floors = market.matrix, search.problem.floors
        lowest = [
            max(matrix.at_least(seat, floors[p]), 1) if floors else 1
            for seat, p in enumerate(matrix.players)
        ]
        powers = search.problem.objective.powers or (Fraction(1),) * len(lowest)
        self._search, self._rest = (
            search,
            Rest(market, given, list(zip(powers, lowest, strict=True))),
        )
        self._lowest = [lowest[seat] for seat in self._rest.seats]
        self._powers = matrix.powers[self._rest.seats]
        self._units = [
            a * logarithm(unit) for a, unit in zip(matrix.powers, matrix.units, strict=True)
        ]
        self._ties = 0

    def maximise(self, seen: set[Given]) -> None:
        search, rest = self._search, self._rest
        has = np.array(rest.has, float)
        if not (most := has + rest.values @ rest.supply).all():
            return None
        scales, logs = most / self._powers / rest.sizes.sum(), rest.sizes * self._powers
        constant = logs @ (np.log(self._powers * scales) - 1) + sum(self._units)
        terms = Terms(
            rest.values / scales[:, None],
            rest.allowed,
            rest.supply,
            rest.sizes * has / scales,
            logs,
            rest.sizes,
        )
        weights = best_weights(terms, search.reached - constant, search)[0] / scales
        self._bidding = bidding = Bidding(rest, rest.values, weights)
        parts = [
            bidding.total,
            *(rest.sizes * has * weights),
            *(logs * (np.log(self._powers / weights) - 1)),
            *self._units,
        ]
        self._size = math.fsum(map(abs, parts)) + logs.sum()
        self._bound = math.fsum(parts) + ROUNDING * self._size
        if not rest.given:
            search.bounded(self._bound)
        if self._depth < 0:
            return None
        kind, size = bidding.lump()
        if size < LUMP:
            return deepen(self._probe, self._depth * (1 + 1e-9), max(self._depth * 1e-8, 1e-10))
        try:
            self._probe(self._depth, FIRST_CAP)
        except TooMany:
            for group in np.argsort(-bidding.bids[:, kind]).tolist():
                given = tuple(sorted([*rest.given, (rest.seats[group], kind)]))
                if rest.allowed[group, kind] and given not in seen:
                    seen.add(given)
                    Product(search, rest.market, given).maximise(seen)

    @property
    def _depth(self) -> float:
        return float(self._bound - self._search.reached)

    def _window(self, group: int) -> list[tuple[float, Window]]:
        power, ideal = self._powers[group], self._powers[group] / self._bidding.weights[group]

        def window(left: Array) -> tuple[Array, Array]:
            # The shortfall is at least (x - 1)² / 2 below 1, and (x - 1)² / 2x above it.
            b = left / power
            return ideal * (1 - np.sqrt(2 * b)), ideal * (1 + b + np.sqrt(b * (b + 2)))

        return [(0, window)]

    def _probe(self, depth: float, cap: int) -> bool:
        search, rest, weights = self._search, self._rest, self._bidding.weights
        depth = min(depth, self._depth)
        pool = Pool(self._bidding, depth)
        pool.fill_by_regrets(depth, self._window, cap, search)
        pool.uses = [pool.uses[g][pool.against(g, low) >= 0] for g, low in enumerate(self._lowest)]
        table, groups = pool.table(pool.uses)
        if (choices := Choices(table, groups, rest.sizes, pool.supply, pool.chores)).possible:
            utilities = np.concatenate(list(map(pool.utilities, range(len(weights)))))
            # Against the bound, these costs and the prices of what stays over are the shortfall.
            logs = self._powers[groups] * np.log(utilities)
            costs = table[:, len(weights) :] @ pool.prices - logs
            costs, slack = choices.priced(costs, pool.prices, self._size)
            spare = partial(self._spare, slack + sum(self._units), depth)
            coarse = not rest.given and rest.market.matrix.values.max() <= _COARSE
            try:
                self._cover(pool, table, choices.cover(costs, pool.prices, spare()), spare, coarse)
            except (TooMany, Ties):
                if not coarse:
                    raise
                try:
                    self._by_vectors(utilities, groups, costs, spare())
                except TooMany:
                    raise Ties from None
        return depth >= self._depth

    def _cover(
        self, pool: Pool, table: Array, cover: Cover, spare: Callable[[], float], coarse: bool
    ) -> None:
        for rows in cover.solutions(self._search, _FEW_NODES if coarse else math.inf):
            self._ties += not self._search.offer(pool.allocation(table[rows]))
            cover.budget = spare()
            if self._ties > (_FEW_TIES if coarse else _MOST_TIES):
                raise Ties

    def _by_vectors(self, utilities: Array, groups: Array, costs: Array, budget: float) -> None:
        options: dict[int, list[Option]] = {}
        for group, seats in enumerate(self._rest.groups):
            hers, weight = np.flatnonzero(groups == group), self._bidding.weights[group]
            hers = hers[np.argsort(costs[hers])]
            cheapest = hers[np.sort(np.unique(utilities[hers], return_index=True)[1])]
            found = [
                Option(costs[at], int(utilities[at]), utilities[at] * weight) for at in cheapest
            ]
            options |= dict.fromkeys(seats, found)
        total = self._bidding.total + ROUNDING * self._size
        try_vectors(
            self._search, self._rest.market, [options[s] for s in sorted(options)], budget, total
        )

    def _spare(self, ceiling: float, depth: float) -> float:
        return ceiling - max(self._search.reached, self._bound - depth - ROUNDING * self._size)
