"""Valuations of a cake: non-negative, additive, without atoms, and worth 1 in all.

Each is held as its cumulative function and that function's inverse, and both are a binary search
over the segments. So a query costs O(log segments) for each interval of its piece.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

from fairwire.errors import InputError
from fairwire.model.cake.piece import Interval, Piece
from fairwire.model.numbers import non_negative

MOST_SEGMENTS = 1_000_000

# Neighbouring floats lie up to 1.1e-16 apart. At this density that gap is worth 1.1e-10, and the
# few such gaps that a procedure loses still fit inside the tolerance of 1e-9.
STEEPEST = 1e6


class CakeValuation(ABC):
    """What the parts of the cake are worth to one player."""

    @abstractmethod
    def _up_to(self, point: float) -> float:
        """The value of [0, point]."""

    @abstractmethod
    def _reach(self, value: float) -> float:
        """The leftmost point up to which the cake is worth `value`."""

    def value(self, piece: Iterable[Interval]) -> float:
        """What a union of disjoint intervals is worth."""
        total = 0.0
        for start, end in piece:
            total += self._up_to(end) - self._up_to(start)
        return total if total > 0 else 0.0

    def mark(self, piece: Piece, value: float) -> float:
        """The leftmost point with `value` of `piece` to its left; the right end if none has."""
        for start, end in piece:
            before, through = self._up_to(start), self._up_to(end)
            if before + value <= through:
                return min(max(self._reach(before + value), start), end)
            value -= through - before
        return piece[-1][1] if piece else 0.0


class PiecewiseConstant(CakeValuation):
    """Segment i is worth `weights[i]`, spread evenly over it. Widths are equal by default."""

    def __init__(self, weights: Iterable[float], breaks: Iterable[float] | None = None) -> None:
        self.weights = tuple(non_negative(weights, "weights"))
        if not self.weights:
            raise InputError("weights must hold at least one number")
        self.breaks = _breaks(breaks, len(self.weights), f"{len(self.weights)} weights")
        self._totals, _ = running_totals(_scaled(self.weights))
        _refuse_spikes(
            self.breaks,
            (
                (high - low) / (end - start)
                for (low, high), (start, end) in zip(
                    pairwise(self._totals), pairwise(self.breaks), strict=True
                )
            ),
        )

    def _up_to(self, point: float) -> float:
        breaks, totals = self.breaks, self._totals
        if not 0 < point < 1:
            return float(point >= 1)
        i = bisect_right(breaks, point) - 1
        part = (point - breaks[i]) / (breaks[i + 1] - breaks[i])
        return totals[i] + part * (totals[i + 1] - totals[i])

    def _reach(self, value: float) -> float:
        breaks, totals = self.breaks, self._totals
        if value <= 0:
            return 0.0
        i = bisect_left(totals, min(value, 1.0)) - 1
        part = (value - totals[i]) / (totals[i + 1] - totals[i])
        return min(breaks[i] + part * (breaks[i + 1] - breaks[i]), breaks[i + 1])

    def written(self) -> dict[str, object]:
        return {"type": "piecewise-constant", "weights": self.weights, "breaks": self.breaks}

    def __repr__(self) -> str:
        return f"PiecewiseConstant({list(self.weights)}, breaks={list(self.breaks)})"


class PiecewiseLinear(CakeValuation):
    """The density is `densities[i]` at break i, and runs straight from one break to the next."""

    def __init__(self, densities: Iterable[float], breaks: Iterable[float] | None = None) -> None:
        self.densities = tuple(non_negative(densities, "densities"))
        count = len(self.densities)
        if count < 2:
            raise InputError("densities must hold at least two numbers, one for each end")
        self.breaks = _breaks(breaks, count - 1, f"{count} densities")
        heights = _scaled(self.densities)
        self._totals, whole = running_totals(
            (left + right) / 2 * (end - start)
            for (left, right), (start, end) in zip(
                pairwise(heights), pairwise(self.breaks), strict=True
            )
        )
        self._heights = [height / whole for height in heights]
        _refuse_spikes(self.breaks, map(max, pairwise(self._heights)))

    def _up_to(self, point: float) -> float:
        if not 0 < point < 1:
            return float(point >= 1)
        i = bisect_right(self.breaks, point) - 1
        left, right = self._heights[i : i + 2]
        run = point - self.breaks[i]
        part = run / (self.breaks[i + 1] - self.breaks[i])
        return min(self._totals[i] + run * (left + part * (right - left) / 2), self._totals[i + 1])

    def _reach(self, value: float) -> float:
        if value <= 0:
            return 0.0
        i = bisect_left(self._totals, min(value, 1.0)) - 1
        left, right = self._heights[i : i + 2]
        width = self.breaks[i + 1] - self.breaks[i]
        mean = (value - self._totals[i]) / width
        # The root of a quadratic, in the form that does not cancel when the slope is near zero.
        twice_height = left + math.sqrt(max(left * left + 2 * (right - left) * mean, 0.0))
        part = 2 * mean / twice_height if twice_height else 0.0
        return min(self.breaks[i] + part * width, self.breaks[i + 1])

    def written(self) -> dict[str, object]:
        return {"type": "piecewise-linear", "densities": self.densities, "breaks": self.breaks}

    def __repr__(self) -> str:
        return f"PiecewiseLinear({list(self.densities)}, breaks={list(self.breaks)})"


def running_totals(worths: Iterable[float]) -> tuple[list[float], float]:
    """Totals that rise from 0 to exactly 1, and the whole by which they were divided."""
    totals, total, lost = [0.0], 0.0, 0.0
    for worth in worths:
        # Compensated, or a million segments would lose a million roundings.
        grown = total + worth
        lost += (total - grown) + worth if total >= worth else (worth - grown) + total
        total = grown
        totals.append(max(total + lost, totals[-1]))
    whole = totals[-1]
    if whole <= 0:
        raise InputError("the whole cake is worth nothing, so no share of it can be fair")
    return [total / whole for total in totals], whole


def _scaled(numbers: Sequence[float]) -> list[float]:
    """The same ratios below 1, so that sums cannot overflow. A power of two loses no digit."""
    _, exponent = math.frexp(max(numbers))
    return [math.ldexp(number, -exponent) for number in numbers]


def _breaks(given: Iterable[float] | None, segments: int, owner: str) -> tuple[float, ...]:
    if segments > MOST_SEGMENTS:
        raise InputError(f"{segments:,} segments are more than the limit of {MOST_SEGMENTS:,}")
    if given is None:
        return tuple(index / segments for index in range(segments + 1))
    breaks = non_negative(given, "breaks")
    if len(breaks) == segments - 1 and 0 not in breaks and 1 not in breaks:
        breaks = [0.0, *breaks, 1.0]
    if len(breaks) != segments + 1 or breaks[0] != 0 or breaks[-1] != 1:
        raise InputError(
            f"{owner} need {segments + 1} breaks from 0 to 1, or just the {segments - 1} between"
        )
    for start, end in pairwise(breaks):
        if start >= end:
            raise InputError(f"breaks must rise from 0 to 1, but {end:g} follows {start:g}")
    return tuple(breaks)


def _refuse_spikes(breaks: Sequence[float], densities: Iterable[float]) -> None:
    for (start, end), density in zip(pairwise(breaks), densities, strict=True):
        if density > STEEPEST * 1.001:
            raise InputError(
                f"the segment [{start!r}, {end!r}] is {density:.3g} times as dense as the cake; "
                f"past {STEEPEST:g}, floating-point cuts cannot keep a promise to within 1e-9"
            )


UNIFORM = PiecewiseConstant([1])
