"""The state of one solve: the best allocation so far, judged exactly, and the time left."""

import math
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.formulation import Formulation
from fairwire.solver.problem import Problem, Solution
from fairwire.solver.programs.linear import Linear, scale_for


class OutOfTime(Exception):
    pass


class Attempt(NamedTuple):
    allocation: Allocation
    bound: float


class Search:
    """Another thread may read `solution` and set `stopped` while the search goes on."""

    def __init__(self, problem: Problem, seconds: float) -> None:
        self.problem, self._deadline = problem, time.monotonic() + seconds
        self.stopped = False
        self.blind = any(scale_for(each.numbers).blind for each in problem.valuations.values())
        self.best: Allocation | None = None
        self.utilities: list[Fraction] = []
        self._key: Any = None
        self._bound = math.inf
        self._gap: Callable[[float], float] = lambda bound: 1.0

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stopped else self._deadline - time.monotonic()

    def offer(self, allocation: Allocation) -> None:
        utilities = self.problem.utilities(allocation)
        key = self.problem.objective.key(utilities)
        if (self.best is None or key > self._key) and not any(self.problem.breaches(allocation)):
            self.utilities, self._key, self.best = utilities, key, allocation

    def aim(self, gap: Callable[[float], float]) -> None:
        """Begin on a new goal. `gap` turns a bound on it into the best allocation's gap."""
        self._bound, self._gap = math.inf, gap

    def attempt(self, formulation: Formulation, goal: Linear, slack: float) -> Attempt | None:
        """HiGHS's best allocation that passes the exact checks; None if there is none."""

        def on_point(point: Sequence[float]) -> None:
            self.offer(formulation.read(point))

        def on_bound(bound: float) -> bool:
            if math.isfinite(bound):
                self._bound = min(self._bound, bound)
            return self.stopped

        while (left := self.seconds_left) > 0:
            status, point, bound = formulation.program.maximise(
                goal, slack, seconds=left, on_point=on_point, on_bound=on_bound
            )
            if status == "infeasible":
                return None
            on_bound(bound)
            if point:
                on_point(point)
            if status == "stopped" or not point:
                break
            if not formulation.mend(point):
                return Attempt(formulation.read(point), bound)
        raise OutOfTime

    def solution(self, *, proven: bool = False) -> Solution:
        best, proven = self.best, proven and not self.blind
        if best is None:
            return Solution(None, proven)
        return Solution(best, proven, 0.0 if proven else self.gap)

    @property
    def gap(self) -> float | None:
        return max(self._gap(self._bound), 0.0) if self.best and self._bound < math.inf else None


def relative(reached: float, bound: float) -> float:
    return (bound - reached) / (max(abs(reached), abs(bound)) or 1)
