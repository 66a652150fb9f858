"""A linear program whose coefficients are all 1, and a proof of its optimum in whole numbers.

The proof is by prices, one for each row. Whatever they are, no point is worth more than the rows'
bounds at those prices, and each column's surplus over them. So if a point is worth just that, it is
optimal, however the prices were found. Columns come in only when they show a surplus.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairwire.solver.programs.apart import corner
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.highs import Simplex

Wholes = NDArray[np.int64]


class Rows:
    """Bounds on sums of columns."""

    def __init__(self) -> None:
        self.row: Wholes = np.zeros(0, np.int64)  # with `column`, the place of each 1
        self.column, self.lows, self.highs = self.row, self.row, self.row

    def add(self, row_of: NDArray[Any], lows: ArrayLike, highs: ArrayLike) -> None:
        """Rows of which each column is in one: the one at `row_of`, or none where that is -1."""
        columns = np.flatnonzero(row_of >= 0)
        self.row = np.append(self.row, row_of[columns] + len(self.lows))
        self.column = np.append(self.column, columns)
        self.lows, self.highs = np.append(self.lows, lows), np.append(self.highs, highs)


def best_whole_point(
    values: Wholes, most: Wholes, rows: Rows, start: Wholes, clock: Clock
) -> Wholes | None:
    """The most valuable point from 0 to `most` within the rows; None unless whole and proven.

    `start` is any point within them.
    """
    simplex, inside = Simplex(rows.lows, rows.highs), np.zeros(0, np.int64)
    chance = np.random.default_rng(0).random(len(values))  # so that ties spread over the rows
    point, surplus, entering = start * 0, values.copy(), start > 0
    while True:
        outside = np.setdiff1d(np.flatnonzero(surplus > 0), inside, assume_unique=True)
        if len(outside) > (batch := 8 * len(rows.lows)):
            outside = outside[np.argpartition(-(surplus + chance)[outside], batch)[:batch]]
        entering[outside] = True
        if not len(columns := np.flatnonzero(entering)):
            break
        ones = np.flatnonzero(entering[rows.column])
        ones = ones[np.argsort(rows.column[ones], kind="stable")]
        entries = np.searchsorted(columns, rows.column[ones]), rows.row[ones], np.ones(len(ones))
        simplex.add(values[columns], np.zeros(len(columns)), most[columns], entries)
        if not (found := corner(simplex, clock)):
            return None
        inside, entering[:] = np.append(inside, columns), False
        point[inside], prices = (np.rint(each).astype(np.int64) for each in found)
        surplus = values.copy()
        np.subtract.at(surplus, rows.column, prices[rows.row])
    if not len(inside):
        return point
    sums = np.zeros(len(rows.lows), np.int64)
    np.add.at(sums, rows.row, point[rows.column])
    within = np.all((rows.lows <= sums) & (sums <= rows.highs))
    within &= np.all((point >= 0) & (point <= most))
    # It is worth just the bound if each row with a price is tight, and each column with a surplus.
    tight = np.all((prices == 0) | (sums == np.where(prices > 0, rows.highs, rows.lows)))
    tight &= np.all((surplus == 0) | (point == np.where(surplus > 0, most, 0)))
    return point if within and tight else None
