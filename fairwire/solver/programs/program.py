"""A mixed integer program."""

import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from fairwire.solver.programs.apart import reports
from fairwire.solver.programs.clock import Clock, OutOfTime
from fairwire.solver.programs.highs import Job
from fairwire.solver.programs.linear import Linear


class SolverFailure(Exception):
    """HiGHS could not solve a program, with presolve or without."""


class Solved(NamedTuple):
    point: Sequence[float]
    bound: float


class Program:
    """Building it keeps to the clock, as solving it does."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._hopeless = clock, False
        self._lows, self._highs, self._integer = array("d"), array("d"), array("b")
        self._row_lows, self._row_highs, self._weights = array("d"), array("d"), array("d")
        self._starts, self._columns = array("i"), array("i")

    def variable(self, low: float = 0, high: float = 1, *, integer: bool = False) -> Linear:
        if not (column := len(self._lows)) % 256:
            self._clock.check()
        self._lows.append(low)
        self._highs.append(high)
        self._integer.append(integer)
        return Linear({column: 1.0})

    def binary(self) -> Linear:
        return self.variable(integer=True)

    @contextmanager
    def assuming(self, binary: Linear) -> Iterator[None]:
        (column,) = binary.terms
        self._lows[column] = 1
        try:
            yield
        finally:
            self._lows[column] = 0

    def between(self, low: float, expression: Linear, high: float) -> None:
        self._clock.check()
        if terms := {column: weight for column, weight in expression.terms.items() if weight}:
            self._starts.append(len(self._columns))
            self._columns.extend(terms)
            self._weights.extend(terms.values())
            self._row_lows.append(low - expression.constant)
            self._row_highs.append(high - expression.constant)
        elif not low - 1e-9 <= expression.constant <= high + 1e-9:
            self._hopeless = True

    def at_most(self, left: Linear, right: Linear | float) -> None:
        self.between(-math.inf, left - right, 0)

    def at_least(self, left: Linear, right: Linear | float) -> None:
        self.between(0, left - right, math.inf)

    def maximise(
        self,
        goal: Linear,
        slack: float,
        *,
        cutoff: float = -math.inf,
        on_point: Callable[[Sequence[float]], None] = lambda point: None,
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> Solved | None:
        """A point within `slack` of the bound; None if there is none that reaches `cutoff`."""
        if self._hopeless:
            return None
        job = Job(
            self._lows[:],
            self._highs[:],
            self._integer[:],
            self._row_lows[:],
            self._row_highs[:],
            self._starts[:],
            self._columns[:],
            self._weights[:],
            goal.terms,
            slack,
            cutoff - goal.constant,
            self._clock.seconds_left,
        )
        for plainly in (False, True):
            with reports(job._replace(plainly=plainly), self._clock) as news:
                for found, bound, status in news:
                    point, bound = None if found is None else found.tolist(), bound + goal.constant
                    if status == "infeasible":
                        return None
                    if point:
                        on_point(point)
                    on_bound(max(bound, cutoff))
                    if status == "solved" and point:
                        return Solved(point, bound) if bound >= cutoff else None
                    if status == "stopped":
                        raise OutOfTime
                    if status:
                        break
        raise SolverFailure
