"""The state of one solve: the best allocation so far, judged exactly, and what bounds it."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from fairwire.model.criteria.weighted_product import logarithm
from fairwire.model.goods.valuations import Allocation
from fairwire.solver.problem import Problem, Solution
from fairwire.solver.programs.clock import Clock


class Unbeatable(Exception):
    """The best allocation has met an exact bound. This ends whichever method found it."""


class Search(Clock):
    """Another thread may read `welfare` and `gap` while the search goes on."""

    def __init__(self, problem: Problem, seconds: float, within: Clock | None = None) -> None:
        super().__init__(seconds, within)
        self.problem = problem
        self.best: Allocation | None = None
        self.utilities: list[Fraction] = []
        self.key: Any = None
        self.on_best: Callable[[Allocation], object] = lambda allocation: None
        self.settled = 0  # for leximin, how many of the lowest utilities are proven
        self.bound = math.inf  # on `reached`
        self._ceiling: Any = None

    def offer(self, allocation: Allocation) -> bool:
        """Whether it is the best so far."""
        utilities = self.problem.utilities(allocation)
        key = self.problem.key(allocation, utilities)
        if (self.best and not key > self.key) or not self.problem.admits(allocation):
            return False
        self.utilities, self.key, self.best = utilities, key, allocation
        self.on_best(allocation)
        self._check_ceiling()
        return True

    def cap(self, key: Any) -> None:
        """It is proven that no allocation has a greater key."""
        self._ceiling = key if self._ceiling is None else min(key, self._ceiling)
        self._check_ceiling()

    def _check_ceiling(self) -> None:
        if self.best and self._ceiling is not None and not self.key < self._ceiling:
            raise Unbeatable

    def bounded(self, bound: float) -> None:
        self.bound = min(self.bound, bound)

    def settle(self, ranks: int) -> None:
        self.settled, self.bound = ranks, math.inf

    @property
    def reached(self) -> float:
        """The objective as one number: a logarithm for Nash, and for leximin the rank at issue."""
        objective, utilities = self.problem.objective, self.utilities
        if objective.kind == "nash":
            factors = zip(
                utilities, objective.powers or (Fraction(1),) * len(utilities), strict=True
            )
            return math.fsum(power * logarithm(each) for each, power in factors if each > 0)
        if objective.kind == "leximin":
            return float(self.key[min(self.settled, len(utilities) - 1)])
        return float(self.key)

    @property
    def welfare(self) -> Any:
        return self.best and self.problem.objective.reported(self.key)

    @property
    def gap(self) -> float | None:
        if not self.best or (bound := self.bound) == math.inf:
            return None
        reached = self.reached
        if self.problem.objective.kind == "nash":
            return -math.expm1(min(reached - bound, 0) / (self.key[0] or 1)) or 0.0
        return max(bound - reached, 0) / (max(abs(reached), abs(bound)) or 1)

    def solution(self, *, proven: bool) -> Solution:
        return Solution(self.best, proven, 0.0 if proven and self.best else self.gap)
