"""Exact cover within a budget: choosing columns so that no row's supply is passed.

Each column costs something, and so does each unit of a row that stays unused; that may be infinite.
A set of columns is a whole number with a bit for each, the cheapest lowest, so one `&` removes all
that clash with a choice, and another all that are too dear.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairwire.solver.programs.clock import Clock

Array = NDArray[Any]

# Of the sum of the sizes of all that went into a bound. It is several times what rounding can do
# to the sums here, which have a few hundred terms or are added pairwise.
ROUNDING = 2e-13

MOST_ROWS = 700


class TooMany(Exception):
    """A search has more to look at than it was allowed."""


def _bits(flags: Array) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class Cover:
    """`budget` may be lowered between solutions. No column has two of the first `apart` rows."""

    def __init__(
        self, uses: Array, costs: Array, supply: Array, waste: Array, budget: float, apart: int = 0
    ) -> None:
        order = np.argsort(costs, kind="stable")
        self._order = order[: np.searchsorted(costs[order], budget, "right")]
        uses = uses[self._order]
        self.budget, self._apart = budget, apart
        self._costs: list[float] = costs[self._order].tolist()
        self._left: list[int] = supply.tolist()
        self._waste: list[float] = waste.tolist()
        self._users = list(map(_bits, np.ascontiguousarray(uses.T) > 0))
        self._fitting = cache(lambda row, left: _bits(uses[:, row] <= left))
        self._entries = cache(
            lambda column: [(r, int(uses[column, r])) for r in uses[column].nonzero()[0].tolist()]
        )
        self._chosen: list[int] = []
        self._nodes = 0

    def solutions(self, clock: Clock, most_nodes: float = math.inf) -> Iterator[list[int]]:
        self._clock, self._most_nodes = clock, most_nodes
        return self._descend((1 << len(self._costs)) - 1, 0.0, list(range(len(self._left))))

    def _descend(self, alive: int, spent: float, rows: list[int]) -> Iterator[list[int]]:
        costs, left, chosen = self._costs, self._left, self._chosen
        while found := self._narrowest(alive, spent, rows):
            alive, spent, rows, row = found
            if not rows:
                yield self._order[chosen].tolist()
                return
            options = alive & self._users[row]
            while options:
                bit = options & -options
                column, after = bit.bit_length() - 1, alive
                if spent + costs[column] > self.budget:
                    return
                entries = self._entries(column)
                for each, count in entries:
                    left[each] -= count
                    after &= self._fitting(each, left[each])
                chosen.append(column)
                yield from self._descend(after, spent + costs[column], rows)
                chosen.pop()
                for each, count in entries:
                    left[each] += count
                options ^= bit
                alive ^= bit  # every solution with this column has now been seen
            if spent + self._waste[row] * left[row] > self.budget:
                return

    def _narrowest(
        self, alive: int, spent: float, rows: list[int]
    ) -> tuple[int, float, list[int], int] | None:
        """What is still possible, and the row with the fewest ways to go on; None at a dead end."""
        self._nodes += 1
        if not self._nodes % 64:
            self._clock.check()
            if self._nodes > self._most_nodes:
                raise TooMany
        costs, left, users, waste = self._costs, self._left, self._users, self._waste
        room, apart = self.budget - spent, self._apart
        alive &= (1 << bisect_right(costs, room)) - 1
        still, fewest, narrowest = [], math.inf, 0
        for row in rows:
            if not left[row]:
                continue
            if options := alive & users[row]:
                still.append(row)
                ways = options.bit_count()
                if row < apart:
                    room -= left[row] * costs[(options & -options).bit_length() - 1]
                elif waste[row] * left[row] <= room:
                    ways *= 4 if waste[row] else 64  # leaving it out settles little
                if ways < fewest:
                    fewest, narrowest = ways, row
            else:
                spent += waste[row] * left[row]
                room -= waste[row] * left[row]
            if room < 0:
                return None
        return (alive, spent, still, narrowest) if room >= 0 else None
