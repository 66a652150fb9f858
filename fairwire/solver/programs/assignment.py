"""Giving each row one column, within the columns' room, for the greatest weight in whole numbers.

Rows come in one at a time, each along a shortest path of displacements. Each column has a price,
at which every row likes her own best, and only a full one has a price above 0.
"""

import math
from collections.abc import Iterator

import numpy as np

from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array


class Assignment:
    def __init__(self, weights: Array, room: list[int], clock: Clock) -> None:
        """Weights may be Python's integers, of any size. There is room for all the rows."""
        self._weights, self._room, self._clock = weights, np.array(room), clock
        self._prices = np.zeros(len(room), weights.dtype)
        self._far = math.inf if weights.dtype == object else np.iinfo(weights.dtype).max
        self._holders: list[list[int]] = [[] for _ in room]
        self.choices = np.full(len(weights), -1)
        for row in range(len(weights)):
            self._admit(row)

    def _admit(self, row: int) -> None:
        weights, prices, room = self._weights, self._prices, self._room
        # Losses are doubled, and 1 is added for a full column, so that a free one wins a tie.
        full = (room == 0).astype(int).astype(prices.dtype)
        losses, movers = 2 * (prices - weights[row]) + full, np.full(len(prices), row)
        toll, seen = 2 * prices + full, dict[int, int]()
        unseen = np.ones(len(prices), bool)
        while not room[column := int(losses.argmin())]:
            self._clock.check()
            seen[column], unseen[column], losses[column] = losses[column] // 2, False, self._far
            for holder in self._holders[column]:
                base = 2 * (seen[column] - prices[column] + weights[holder, column])
                onward = toll + base - 2 * weights[holder]
                shorter = unseen & (onward < losses)
                losses[shorter], movers[shorter] = onward[shorter], holder
        for each, loss in seen.items():
            prices[each] += losses[column] // 2 - loss
        room[column] -= 1
        while column >= 0:
            mover = int(movers[column])
            self._holders[column].append(mover)
            self.choices[mover], column = column, int(self.choices[mover])
            if column >= 0:
                self._holders[column].remove(mover)

    def near_ties(self, doubt: int) -> Iterator[tuple[int, int, int]]:
        """The moves that lose no more than `doubt`, as a row, its column and another.

        Any change is made of cycles of moves. Those that take or leave a free place pass through
        one more column, and their row is -1.
        """
        surplus, free = self._weights - self._prices, len(self._prices)
        own = surplus[np.arange(len(surplus)), self.choices]
        for row, column in np.argwhere(own[:, None] - surplus <= doubt).tolist():
            yield row, int(self.choices[row]), column
        for column, price in enumerate(self._prices):
            if self._room[column]:
                yield -1, column, free
            if price <= doubt:
                yield -1, free, column
