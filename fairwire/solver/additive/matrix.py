"""A problem with additive values as arrays: a row for each player, and a column for each good."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.items import good_of, nth
from fairwire.solver.problem import Problem
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array
from fairwire.solver.programs.linear import grain_of, rounded_down


class Matrix:
    """Each player's values are whole numbers of her own unit. Allocations are tables of counts."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self._clock, limits = problem, clock, problem.limits
        self._valuations = list((problem.additive or {}).values())
        self.players, self.goods = list(problem.valuations), problem.goods
        self.place = {good: at for at, good in enumerate(self.goods)}
        self._names = np.array(self.goods, object)
        self.supply = np.array([limits.supply(good) for good in self.goods])
        self.values = np.empty((len(self.players), len(self.goods)))
        self.units: list[Fraction] = []
        for row, valuation in zip(self.values, self._valuations, strict=True):
            clock.check()
            row[:], unit = valuation.in_grains(self.goods)
            self.units.append(unit)
        self.sizes = abs(self.values) @ self.supply
        self.exact = bool(self.sizes.max() < 2**52)  # whether floats hold every sum exactly
        self.scales = np.array(self.units, float)
        self.whole = cache(self._whole)
        # Without these limits, no good's place depends on another's.
        self.independent = not (limits.at_least or limits.at_most or limits.clashes)

    def _whole(self, seat: int) -> Array:
        return np.array(self._valuations[seat].in_grains(self.goods)[0], object)

    @cached_property
    def powers(self) -> Array:
        return np.array(self.problem.objective.powers or [1] * len(self.players), float)

    @cached_property
    def most(self) -> Array:
        """How many of each good each player may hold, if she holds nothing else."""
        limits = self.problem.limits
        each = [1 if good in limits.lists_of else limits.copies.get(good, 1) for good in self.goods]
        most = np.tile(np.array(each, np.int32), (len(self.players), 1))
        for row, player in zip(most, self.players if limits else (), strict=False):
            row[[self.place[good] for good in limits.forbidden.get(player, ())]] = 0
            if player in limits.at_most:
                np.minimum(row, limits.at_most[player], out=row)
        return most

    @cached_property
    def useful(self) -> Array:
        """The same, without what is better thrown away, where that is allowed."""
        return self.most * (self.values > 0) if self.problem.disposal else self.most

    @cached_property
    def grain(self) -> Fraction:
        return grain_of(self.units)

    @cached_property
    def common(self) -> Array:
        """The values as exact whole numbers of `grain`."""
        factors = [rounded_down(unit, self.grain) for unit in self.units]
        if max(factors) < 2**61 / (self.sizes.max() + 1) / len(factors) and self.exact:
            return np.asarray(self.values.astype(np.int64) * np.array(factors)[:, None])
        common = np.empty(self.values.shape, object)
        for seat, factor in enumerate(factors):
            self._clock.check()
            common[seat] = self._whole(seat) * factor
        return common

    def wishes(self, seat: int) -> list[str]:
        """The goods with her favourite last, and of equal ones the first listed."""
        values = self.values[seat] if self.exact else self._whole(seat)
        small = np.int16 if abs(values).max() < 2**15 else None  # which sort many times faster
        wishes: list[str] = self._names[
            np.argsort(np.array(-values, small), kind="stable")[::-1]
        ].tolist()
        return wishes

    def at_least(self, seat: int, floor: Fraction, *, strictly: bool = False) -> int:
        """The least whole number of her units that reaches `floor`, or passes it."""
        units = floor / self.units[seat]
        return math.floor(units) + 1 if strictly else math.ceil(units)

    def counts(self, allocation: Allocation) -> Array:
        counts = np.zeros(self.values.shape, np.int32)
        for row, player in zip(counts, self.players, strict=True):
            held = Counter(map(good_of, allocation[player]))
            row[list(map(self.place.__getitem__, held))] = list(held.values())
        return counts

    def allocation(self, counts: Array) -> Allocation:
        items: list[list[str]] = [[] for _ in self.players]
        seats, places = counts.nonzero()
        for seat, at, count in zip(
            seats.tolist(), places.tolist(), counts[seats, places].tolist(), strict=True
        ):
            items[seat] += (nth(self.goods[at], number) for number in range(1, count + 1))
        return dict(zip(self.players, map(frozenset, items), strict=True))

    def filled(self, counts: Array, merits: Array | None = None) -> Array:
        """With all that is left given to those of the greatest merit who may have it."""
        merits = self.values * self.scales[:, None] if merits is None else merits
        counts = counts.astype(np.int32)
        left = self.supply - counts.sum(0)
        places, below_all = np.flatnonzero(left), -2 * abs(merits).max() - 1
        while len(places):
            self._clock.check()
            room = self.useful[:, places] - counts[:, places]
            places, room = places[able := room.max(0) > 0], room[:, able]
            takers = np.where(room > 0, merits[:, places], below_all).argmax(0)
            taken = np.minimum(room[takers, np.arange(len(places))], left[places])
            counts[takers, places] += taken
            left[places] -= taken
            places = places[left[places] > 0]
        return counts
