"""Cake valuations given as Python functions."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from itertools import pairwise

from fairwire.errors import InputError
from fairwire.model.cake.valuations import CakeValuation, running_totals
from fairwire.model.numbers import TOLERANCE, finite, non_negative

Curve = Callable[[float], float]

_GRID = [index / 1024 for index in range(1025)]
_MOST_CELLS = 200_000

# Five-point Gauss-Lobatto on [0, 1]. It samples both ends of a cell, so it notices a jump
# wherever the jump lies; plain Gauss is blind near the ends.
_OFFSET = math.sqrt(3 / 7) / 2
_RULE = (
    (0.0, 1 / 20),
    (0.5 - _OFFSET, 49 / 180),
    (0.5, 16 / 45),
    (0.5 + _OFFSET, 49 / 180),
    (1.0, 1 / 20),
)


class Cumulative(CakeValuation):
    """`function(x)` is the worth of [0, x]: continuous, never falling, in any unit."""

    def __init__(self, function: Curve) -> None:
        self.function = function
        heights = [_sample(function, point, "cumulative function") for point in _GRID]
        self._zero, self._whole = heights[0], heights[-1] - heights[0]
        for point, (low, high) in zip(_GRID[1:], pairwise(heights), strict=True):
            if high < low - 1e-12 * abs(self._whole):
                raise InputError(f"the cumulative function falls just before {point:g}")
        running_totals([self._whole])  # refuses a worthless cake
        for index in range(1, 64):
            point = self._reach(index / 64)
            if self._up_to(point) - index / 64 > TOLERANCE:
                raise InputError(
                    f"the cumulative function jumps at {point:g}, but no single point has value"
                )

    def _up_to(self, point: float) -> float:
        return (float(self.function(min(max(point, 0.0), 1.0))) - self._zero) / self._whole

    def _reach(self, value: float) -> float:
        return _leftmost(self._up_to, value, 0.0, 1.0)


class Density(CakeValuation):
    """`function(x)` is how much the player likes the cake at x, in any unit.

    The function is integrated once, adaptively. A spike narrower than 1/5000 of the cake can slip
    between the samples: name its edges in `breaks`.
    """

    def __init__(self, function: Curve, breaks: Iterable[float] = ()) -> None:
        self.function = function
        edges = sorted({*_GRID, *(min(edge, 1.0) for edge in non_negative(breaks, "breaks"))})
        pending = [(start, end, self._area(start, end)) for start, end in pairwise(edges)][::-1]
        self._edges, areas = [0.0], list[float]()
        # The median cell sets the scale, since a pole can make any sum of first guesses enormous.
        guesses = sorted(area for _, _, area in pending if area)
        allowed = 1e-13 * guesses[len(guesses) // 2] if guesses else 0.0
        while pending:
            start, end, area = pending.pop()
            middle = (start + end) / 2
            left, right = self._area(start, middle), self._area(middle, end)
            if abs(left + right - area) <= max(allowed, 1e-13 * area) or not start < middle < end:
                self._edges.append(end)
                areas.append(area)
            else:
                pending += [(middle, end, right), (start, middle, left)]
            if len(areas) > _MOST_CELLS:
                raise InputError(f"the density is too rough to integrate near {start:g}")
        self._totals, self._whole = running_totals(areas)

    def _area(self, start: float, end: float) -> float:
        area = 0.0
        for offset, weight in _RULE:
            # Just inside the cake, where densities such as 1/sqrt(x) are defined.
            point = min(max(start + offset * (end - start), 1e-100), 1 - 2**-53)
            height = _sample(self.function, point, "density")
            if height < 0:
                raise InputError(
                    f"the density must not be negative, but is {height:g} at {point:g}"
                )
            area += weight * height
        return area * (end - start)

    def _up_to(self, point: float) -> float:
        if not 0 < point < 1:
            return float(point >= 1)
        i = bisect_right(self._edges, point) - 1
        inside = self._area(self._edges[i], point) / self._whole
        return min(self._totals[i] + inside, self._totals[i + 1])

    def _reach(self, value: float) -> float:
        i = max(bisect_left(self._totals, min(value, 1.0)), 1)
        return _leftmost(self._up_to, value, self._edges[i - 1], self._edges[i])


def _sample(function: Curve, point: float, what: str) -> float:
    try:
        height = function(point)
    except Exception as error:
        raise InputError(f"the {what} fails at {point:g}: {error!r}") from error
    return finite(height, f"the {what} at {point:g}")


def _leftmost(rising: Curve, target: float, low: float, high: float) -> float:
    if rising(low) >= target:
        return low
    while low < (middle := (low + high) / 2) < high:
        if rising(middle) >= target:
            high = middle
        else:
            low = middle
    return high
