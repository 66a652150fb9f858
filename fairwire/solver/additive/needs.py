"""What is demanded for each player, and what that leaves to spare under weights."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairwire.solver.additive.market import Given, Market, Rest
from fairwire.solver.additive.pool import Bidding
from fairwire.solver.additive.subsets import Window
from fairwire.solver.additive.weights import Terms, best_weights
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import ROUNDING, Array


class Demand(NamedTuple):
    """Each has her floor, in her units; but for each pass, so many may have just its level."""

    floors: tuple[int, ...]
    passes: tuple[tuple[Fraction, int], ...] = ()


class Needs:
    """A demand on what is left. A pass is one more good, worth to each what it spares her."""

    def __init__(self, market: Market, demand: Demand, given: Given = ()) -> None:
        matrix, floors = market.matrix, market.matrix.problem.floors
        lowest = [floors.get(player) for player in matrix.players]
        traits = zip(demand.floors, matrix.units, lowest, strict=True)
        self.demand, self.rest = demand, Rest(market, given, list(traits))
        rest = self.rest
        self.floors = [demand.floors[seat] for seat in rest.seats]
        self.levels = [levels_for(market, demand, seat) for seat in rest.seats]
        worst = np.minimum(rest.values, 0) @ rest.supply
        lacks = np.array(
            [floor - has for floor, has in zip(self.floors, rest.has, strict=True)], float
        )
        self.needs = np.maximum(lacks, worst)
        self.content = (lacks <= 0) & (not market.chores.any())
        # No good does more for her than to meet her floor by itself.
        self.values = np.minimum(
            rest.values, (self.needs - worst)[:, None] * (1 + ROUNDING * (not matrix.exact))
        )
        spared = [
            [0 if at is None else floor - at for at in levels]
            for floor, levels in zip(self.floors, self.levels, strict=True)
        ]
        self.spared = np.array(spared, float).reshape(len(self.floors), len(demand.passes))
        self.spared *= (lacks > worst)[:, None]
        self.counts = np.array([count for _, count in demand.passes], int)

    def weights(self, clock: Clock) -> Array:
        rest, values = self.rest, np.column_stack([self.values, self.spared])
        if len(values) == 1:
            return np.ones(1)
        supply = np.append(rest.supply, self.counts)
        allowed = np.column_stack([rest.allowed, self.spared >= 0])
        scales = np.maximum(abs(self.needs), abs(values) @ supply / rest.sizes.sum()) + 1
        linear = -rest.sizes * self.needs / scales
        terms = Terms(values / scales[:, None], allowed, supply, linear, None, rest.sizes)
        weights: Array = best_weights(terms, 0, clock)[0] / scales
        return weights

    def slack(self, bidding: Bidding) -> float:
        """What regrets and excesses may come to. Below 0, the demand cannot be met."""
        passes = self.pass_prices(bidding.weights) @ self.counts
        needs = bidding.weights * self.rest.sizes * self.needs
        size = bidding.size + passes + abs(needs).sum()
        return float(bidding.total + passes - needs.sum() + ROUNDING * size)

    def pass_prices(self, weights: Array) -> Array:
        prices: Array = (self.spared * weights[:, None]).max(0)
        return prices

    def windows(self, weights: Array, group: int) -> list[tuple[float, Window]]:
        weight, has = weights[group], float(self.rest.has[group])
        floor = has + self.needs[group]
        if self.content[group]:
            return []
        windows: list[tuple[float, Window]] = [(0, lambda left: (floor, floor + left / weight))]
        for at, level in enumerate(self.levels[group]):
            if level is not None:
                regret = self.pass_prices(weights)[at] - weight * self.spared[group, at]
                windows.append((regret, _just(float(level))))
        return windows


def _just(level: float) -> Window:
    return lambda left: (level, level)


def levels_for(market: Market, demand: Demand, seat: int) -> list[int | None]:
    """Each pass's level in her units; None where she cannot have just that, or need not."""
    matrix = market.matrix
    lowest = matrix.problem.floors.get(matrix.players[seat])
    levels = ((level, level / matrix.units[seat]) for level, _ in demand.passes)
    return [
        int(units)
        if units.denominator == 1
        and units < demand.floors[seat]
        and (lowest is None or level >= lowest)
        else None
        for level, units in levels
    ]
