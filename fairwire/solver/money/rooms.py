"""Who takes which room: an assignment of the greatest value, and of those the kindest to budgets.

Envy-free prices fit every assignment of the greatest value. Players who can pass their rooms round
at no loss form a circle, within which prices keep fixed distances. So in each circle the best
assignment is the one whose tightest budget has the most to spare (Procaccia, Velez and Yu).
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fairwire.solver.money.prices import Numbers, as_whole, least_solution
from fairwire.solver.programs.assignment import Assignment
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array


def assign_rooms(bids: Sequence[Numbers], budgets: Sequence[Fraction | None]) -> list[int]:
    """The number of each player's room."""
    limits = [each for each in budgets if each is not None]
    whole, per = as_whole(bids, limits)
    rooms = Assignment(whole, [1] * len(whole), Clock(math.inf)).choices
    if limits:
        values = whole[:, rooms]  # by the present holder
        utilities = least_solution(values - values.diagonal(), whole[0] * 0)
        prices = values.diagonal() - utilities
        content = values - prices == np.array(utilities)[:, None]
        ample = int(max(limits) * per) + 2 * int(abs(prices).max())
        spare = (
            np.array([ample if b is None else int(b * per) for b in budgets], object)[:, None]
            - prices
        )
        for circle in _circles(content):
            inside = np.ix_(circle, circle)
            rooms[circle] = rooms[circle][_widest_matching(content[inside], spare[inside])]
    found: list[int] = rooms.tolist()
    return found


def is_best(values: Sequence[Sequence[float]], slack: float) -> bool:
    """Whether no passing round of the bundles gains more than `slack` a player."""
    differences = np.array(values) - np.diagonal(values) - slack * (1 - np.eye(len(values)))
    return least_solution(differences, np.zeros(len(values))) is not None


def _circles(edges: Array) -> list[Array]:
    reaches = edges.copy()
    for middle in range(len(edges)):
        reaches |= reaches[:, middle, None] & reaches[middle]
    together = np.unique(reaches & reaches.T, axis=0)
    return [np.flatnonzero(row) for row in together if row.sum() > 1]


def _widest_matching(allowed: Array, spare: Array) -> list[int]:
    levels, ranks = np.unique(spare, return_inverse=True)

    def matching(rank: int) -> list[int] | None:
        return _matching(allowed & (ranks.reshape(spare.shape) >= rank))

    too_high = bisect_left(range(len(levels)), True, key=lambda rank: matching(rank) is None)
    return matching(too_high - 1) or []


def _matching(edges: Array) -> list[int] | None:
    """A column for every row, by augmenting paths."""
    holders, columns = np.full(len(edges), -1), [-1] * len(edges)
    for start in range(len(edges)):
        came_from, rows = np.full(len(edges), -1), [start]
        for row in rows:
            came_from[fresh := np.flatnonzero(edges[row] & (came_from < 0))] = row
            if len(free := fresh[holders[fresh] < 0]):
                break
            rows += holders[fresh].tolist()
        else:
            return None
        column = int(free[0])
        while column >= 0:
            holders[column] = row = int(came_from[column])
            columns[row], column = column, columns[row]
    return columns
