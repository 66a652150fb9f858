"""Giving each row one column, within the columns' room, for the greatest weight in whole numbers.

Rows come in one at a time, each along a shortest path of displacements. Each column has a price,
at which every row likes her own best, and only a full one has a price above 0.
"""

from collections.abc import Iterator

import numpy as np

from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array


class Assignment:
    def __init__(self, weights: Array, room: list[int], clock: Clock) -> None:
        """The weights are Python's integers, of any size. There is room for all the rows."""
        self._weights, self._room, self._clock = weights, np.array(room), clock
        self._prices = np.zeros(len(room), object)
        self.choices = np.full(len(weights), -1)
        for row in range(len(weights)):
            self._admit(row)

    def _admit(self, row: int) -> None:
        weights, prices = self._weights, self._prices
        losses, movers = prices - weights[row], np.full(len(prices), row)
        unseen = np.ones(len(prices), bool)
        while True:
            self._clock.check()
            columns = np.flatnonzero(unseen)
            nearest = columns[losses[columns] == losses[columns].min()]
            if self._room[column := nearest[self._room[nearest].argmax()]]:
                break
            unseen[column] = False
            holders = np.flatnonzero(self.choices == column)
            costs = weights[holders, column][:, None] - weights[holders]
            cheapest = costs.argmin(0)
            onward = (
                costs[cheapest, np.arange(len(prices))] + prices + (losses[column] - prices[column])
            )
            shorter = unseen & (onward < losses)
            losses[shorter], movers[shorter] = onward[shorter], holders[cheapest[shorter]]
        prices[~unseen] += losses[column] - losses[~unseen]
        self._room[column] -= 1
        while column >= 0:
            mover = movers[column]
            self.choices[mover], column = column, self.choices[mover]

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
