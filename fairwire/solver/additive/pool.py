"""All the bundles that can be part of an allocation that is near enough to a bound.

Under weights on the players, giving a good to another than its highest bidder has a *regret*: the
difference of their bids. An allocation falls short of the bound by all its regrets, and by what
each player's utility misses of its ideal. Within a small budget for that, most goods can go only to
their highest bidder, and each player has few bundles of the others.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.additive.market import Rest
from fairwire.solver.additive.subsets import Steps, Window, subsets
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import MOST_ROWS, ROUNDING, Array, TooMany

# Each range of utility that will do for a player, and what it costs. With none, she takes nothing.
Windows = Sequence[tuple[float, Window]]


class Bidding:
    def __init__(self, rest: Rest, values: Array, weights: Array) -> None:
        self.rest, self.values, self.weights = rest, values, weights
        self.bids = np.where(rest.allowed, weights[:, None] * values, -np.inf)
        self.first, self.top = self.bids.max(0), self.bids.argmax(0)
        self.total = math.fsum((self.first * rest.supply).tolist())
        self.size = float(abs(self.first) @ rest.supply)

    @cached_property
    def second(self) -> Array:
        """The best other use of each kind, which for a good may be to stay over."""
        others, kinds = self.bids.copy(), np.arange(len(self.top))
        others[self.top, kinds] = np.where(self.rest.sizes[self.top] > 1, self.first, -np.inf)
        staying_over = np.where(self.rest.market.chores, -np.inf, 0)
        return np.asarray(np.maximum(others.max(0), staying_over))

    def lump(self) -> tuple[int, float]:
        """The largest kind that is contested, and its size as a part of an average bundle."""
        contested = (self.first - self.second <= 0.1 * abs(self.first)) & (self.rest.supply > 0)
        sizes = abs(self.first) * contested * self.rest.sizes.sum() / (self.size or 1)
        return (int(sizes.argmax()), sizes.max()) if len(sizes) else (0, 0.0)


class Pool:
    """For each group, its bundles as counts of the contested `kinds`, and their utilities."""

    def __init__(self, bidding: Bidding, budget: float) -> None:
        self._bidding, self.rest, self.weights = bidding, (rest := bidding.rest), bidding.weights
        contested = (bidding.first - bidding.second <= budget) & (rest.supply > 0)
        self.kinds = kinds = np.flatnonzero(contested)
        if len(kinds) + len(rest.groups) > MOST_ROWS:
            raise TooMany
        self.fixed = (
            (bidding.top == np.arange(len(rest.groups))[:, None]) * rest.supply * ~contested
        )
        self.supply, self.chores = rest.supply[kinds], rest.market.chores[kinds]
        self.prices = (bidding.first[kinds] + bidding.second[kinds]) / 2
        self.uses: list[Array] = [np.zeros((0, len(kinds)), np.int16) for _ in rest.groups]
        matrix = rest.market.matrix
        self.doubts = matrix.sizes[rest.seats] * ROUNDING * (not matrix.exact)

    def fill_by_regrets(
        self, budget: float, windows: Callable[[int], Windows], cap: int, clock: Clock
    ) -> None:
        bidding, kinds = self._bidding, self.kinds
        for group, weight in enumerate(self.weights):
            rivals = np.where(bidding.top == group, bidding.second, bidding.first)[kinds]
            self.fill(group, rivals, weight, budget, windows(group), cap, clock)
            cap -= len(self.uses[group])

    def fill(
        self,
        group: int,
        prices: Array,
        weight: float,
        budget: float,
        windows: Windows,
        cap: int,
        clock: Clock,
    ) -> None:
        """She starts with all that is worth its price to her, and loses by each step from there."""
        values, doubt = self._bidding.values[group], self.doubts[group]
        profits = weight * values[self.kinds] - prices
        profits[~self.rest.allowed[group, self.kinds]] = -np.inf
        base, signs = (profits > 0) * self.supply, np.where(profits > 0, -1, 1)
        start = (
            self.rest.has[group] + (self.fixed[group] * values).sum() + base @ values[self.kinds]
        )
        found: list[Array] = [np.zeros((0 if windows else 1, len(base)), np.int16)]
        for cost, window in windows:
            if (left := budget - cost) >= 0:
                steps = Steps(
                    values[self.kinds] * signs, abs(profits), self.supply * (abs(profits) <= left)
                )
                found.append(subsets(steps, start, left, _widened(window, doubt), cap, clock))
        self.uses[group] = np.concatenate(found) * signs.astype(np.int16) + base.astype(np.int16)

    def hold(self, bundles: list[Array]) -> None:
        self.uses = [
            np.unique(each.view(f"V{each.shape[1] * 2}")).view(np.int16).reshape(-1, each.shape[1])
            for each in bundles
        ]

    def utilities(self, group: int) -> Array:
        values = self.rest.values[group]
        start = (self.fixed[group] * values).sum() + self.rest.has[group]
        utilities: Array = self.uses[group] @ values[self.kinds] + start
        return utilities

    def against(self, group: int, level: int) -> Array:
        """For each bundle, a number with the exact sign of its utility less `level`."""
        differences: Array = self.utilities(group) - float(level)
        if self.doubts[group] and len(
            near := np.flatnonzero(abs(differences) <= self.doubts[group])
        ):
            rest, seat, fixed = self.rest, self.rest.seats[group], self.fixed[group].astype(object)
            start = fixed @ rest.market.whole(seat, np.arange(len(fixed))) + rest.has[group] - level
            exact = self.uses[group][near].astype(object) @ rest.market.whole(seat, self.kinds)
            differences[near] = exact + start
        return differences

    def table(self, chosen: Sequence[Array], extra: int = 0) -> tuple[Array, Array]:
        """A row for each bundle of each group: its group's place, its counts and `extra` zeros."""
        groups = np.repeat(np.arange(len(chosen)), list(map(len, chosen)))
        table = np.zeros((len(groups), len(chosen) + len(self.kinds) + extra), np.int16)
        table[np.arange(len(groups)), groups] = 1
        table[:, len(chosen) : len(chosen) + len(self.kinds)] = np.concatenate(chosen)
        return table, groups

    def allocation(self, rows: Array) -> Allocation:
        """From one row of such a table for each player."""
        rest, groups = self.rest, len(self.uses)
        held = np.zeros(rest.market.values.shape, int)
        held[rest.seats] = self.fixed
        for seat, kind in rest.given:
            held[seat, kind] += 1
        waiting = [iter(group) for group in rest.groups]
        for row in rows:
            held[next(waiting[row[:groups].argmax()]), self.kinds] += row[groups:][
                : len(self.kinds)
            ]
        return rest.market.allocation(held)


def _widened(window: Window, doubt: float) -> Window:
    def wider(unspent: Array) -> tuple[Array, Array]:
        low, high = window(unspent)
        return low - doubt, high + doubt

    return wider if doubt else window
