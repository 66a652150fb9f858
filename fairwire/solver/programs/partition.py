"""Choosing a bundle for each player, so that no good is overdrawn and every chore is placed.

At any prices, bundles that fit together cost no more than all the supply does. So the cheapest
bundles leave a slack, and no solution has bundles that are dearer than those by more in all. A
linear program finds the prices that make this slack least. If it is below 0, there is no solution.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairwire.solver.programs.apart import corner
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import ROUNDING, Array, Cover, TooMany
from fairwire.solver.programs.highs import Simplex

_FEW_BUNDLES, _FEW_NODES = 1500, 200  # which are tried before any prices are solved for
_KEPT = 3.0  # of the prices so far, beside 1 that is free
_RISE = 2.0  # times its part of that, at most, for any one price
_ROUNDS = 4
_BATCH = 25  # bundles of each group that enter the linear program at a time


class Choices(NamedTuple):
    """Each bundle is a row of `table`, in the order of their groups, whose columns come first."""

    table: Array
    groups: Array
    sizes: Array  # of the groups
    supply: Array  # for the other columns
    chores: Array

    def priced(self, costs: Array, prices: Array, size: float) -> tuple[Array, float]:
        """Each bundle's cost above its group's cheapest, and the slack with room for roundings."""
        cheapest = np.minimum.reduceat(
            costs, np.searchsorted(self.groups, np.arange(len(self.sizes)))
        )
        size += abs(prices) @ self.supply + abs(cheapest) @ self.sizes
        slack = prices @ self.supply - cheapest @ self.sizes + ROUNDING * size
        return costs - cheapest[self.groups], float(slack)

    def cover(self, costs: Array, prices: Array, budget: float) -> Cover:
        waste = np.append(self.sizes * np.inf, np.where(self.chores, np.inf, prices))
        supply = np.append(self.sizes, self.supply)
        return Cover(self.table, costs, supply, waste, budget, apart=len(self.sizes))

    @property
    def possible(self) -> bool:
        return len(np.unique(self.groups)) == len(self.sizes)


def partition(choices: Choices, prices: Array, clock: Clock) -> Array | None:
    """The rows of a solution, if there is one. `prices` are a first guess."""
    if not choices.possible:
        return None
    groups = len(choices.sizes)
    uses = choices.table[:, groups:].astype(float)
    costs, slack = choices.priced(uses @ prices, prices, 0)
    if slack < 0:
        return None
    if (cheap := costs <= slack).sum() <= _FEW_BUNDLES or groups == 1:
        with suppress(TooMany):
            return _first(
                choices, costs, prices, slack, clock, _FEW_NODES if groups > 1 else np.inf
            )
    for _ in range(_ROUNDS):
        choices = choices._replace(table=choices.table[cheap], groups=choices.groups[cheap])
        costs = costs[cheap]
        for better in better_prices(choices, prices, clock):
            prices, costs, slack = better
            if slack < 0:
                return None
        cheap = costs <= slack
        with suppress(TooMany):
            return _first(choices, costs, prices, slack, clock, _FEW_NODES * 5)
    return _first(choices, costs, prices, slack, clock, np.inf)


def _first(
    choices: Choices, costs: Array, prices: Array, slack: float, clock: Clock, nodes: float
) -> Array | None:
    found = next(choices.cover(costs, prices, slack).solutions(clock, nodes), None)
    return None if found is None else choices.table[found]


def better_prices(
    choices: Choices, near: Array, clock: Clock
) -> Iterator[tuple[Array, Array, float]]:
    """The program asks by what part of itself the supply could shrink, and the chores grow.

    Prices stay close to `near`. Or all weight might go to one good that somebody must have.
    """
    groups, supply, chores = len(choices.sizes), choices.supply, choices.chores
    uses = choices.table[:, groups:].astype(float)
    near = near / (abs(near) @ supply or 1) * _KEPT
    charges = uses @ near
    costs = choices.priced(charges, near, 0)[0]
    simplex = Simplex(
        np.append(choices.sizes, np.where(chores, supply, -np.inf)),
        np.append(choices.sizes, np.where(chores, np.inf, supply)),
    )
    rows = np.arange(len(supply))
    shrinking = rows * 0, rows + groups, np.where(chores, -supply, supply)
    simplex.add(np.ones(1), np.full(1, -np.inf), np.ones(1), shrinking)
    most = _RISE * (
        abs(near) / _KEPT + 0.5 / max(supply.sum(), 1)
    )  # the price of overdrawing a row
    simplex.add(-most, most * 0, most + np.inf, (rows, rows + groups, np.where(chores, 1, -1)))
    starts = np.searchsorted(choices.groups, np.arange(groups + 1)).tolist()
    gains, outside = 1 / (1 + costs / (costs.max() or 1)), np.ones(len(costs), bool)
    while len(entering := _best_of_each(gains * outside, starts)):
        outside[entering], block = False, choices.table[entering]
        nothing, places = np.zeros(len(entering)), block.nonzero()
        simplex.add(
            -charges[entering], nothing, nothing + np.inf, (places[0], places[1], block[places])
        )
        if not (found := corner(simplex, clock)):
            return
        duals = found[1][groups:]
        prices = near + np.where(chores, np.minimum(duals, 0), np.maximum(duals, 0))
        costs = uses @ prices
        yield prices, *choices.priced(costs, prices, 0)
        gains = -found[1][choices.groups] - costs - 1e-7


def _best_of_each(gains: Array, starts: list[int]) -> Array:
    chosen = []
    for start, end in pairwise(starts):
        gaining = start + np.flatnonzero(gains[start:end] > 0)
        if len(gaining) > _BATCH:
            gaining = gaining[np.argpartition(-gains[gaining], _BATCH)[:_BATCH]]
        chosen.append(gaining)
    return np.concatenate(chosen)
