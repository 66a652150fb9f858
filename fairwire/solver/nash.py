"""The Nash product: first as many players above 0 as can be, then the sum of their logarithms.

A logarithm is bounded from above by straight lines, so HiGHS's bound is always a true one. Lines
are added around each allocation found, until the bound meets the exact product of the best.
"""

import math
from fractions import Fraction

from fairwire.model.criteria.weighted_product import logarithm
from fairwire.solver.formulation import Formulation
from fairwire.solver.programs.linear import ONE, Linear, total
from fairwire.solver.search import Search, relative

# The goal is in millionths of a logarithm. Products that differ by a tenth of that are told apart.
_MILLIONTHS = 1e6
_STEP = 0.1

_SHARPNESS = 100.0  # rows are multiplied by this, so that HiGHS's tolerance counts for less


def maximise_product(search: Search) -> None:
    count = _most_above_zero(search)
    if not count:
        return
    formulation = Formulation(search.problem)
    counted = formulation.demand_of(count, Fraction(0), strictly=True)
    formulation.program.at_most(total(counted.values()), count)
    logs = [_Logarithm(formulation, player, applies) for player, applies in counted.items()]
    powers = [float(power) for power in search.problem.objective.powers] or [1.0] * len(logs)
    goal = total(log.value * power for log, power in zip(logs, powers, strict=True)) * _MILLIONTHS

    def reached() -> float:
        factors = zip(search.utilities, powers, strict=False)
        return _MILLIONTHS * sum(power * logarithm(each) for each, power in factors if each > 0)

    search.aim(lambda bound: 1 - math.exp(min((reached() - bound) / _MILLIONTHS / count, 0)))
    slack = 0.01 * _MILLIONTHS  # a first, rough attempt shows where the lines are needed
    while attempt := search.attempt(formulation, goal, slack):
        if attempt.bound < reached() + _STEP:
            return
        utilities = search.problem.utilities(attempt.allocation)
        refined = [log.refine(utility) for log, utility in zip(logs, utilities, strict=True)]
        if not any(refined) and slack < _STEP:
            formulation.rule_out(attempt.allocation)  # HiGHS made more of it than it is worth
        slack = _STEP / 2


def _most_above_zero(search: Search) -> int:
    def count() -> int:
        return sum(utility > 0 for utility in search.utilities)

    if count() < len(search.problem.valuations):
        formulation = Formulation(search.problem)
        counted = formulation.demand_of(0, Fraction(0), strictly=True)
        search.aim(lambda bound: relative(count(), bound))
        search.attempt(formulation, total(counted.values()), 0.5)
    return count()


class _Logarithm:
    """At most the logarithm of one player's utility where she is counted, and 0 where not."""

    def __init__(self, formulation: Formulation, player: str, counted: Linear) -> None:
        encoding, self._program = formulation.encodings[player], formulation.program
        self._scale, self._counted = encoding.scale, counted
        self._least = self._scale.of(self._scale.step) / (1 if self._scale.whole else 2)
        self._most = max(self._scale.of(encoding.most), self._least)
        self._utility = self._program.variable(0, self._most)
        debt = (1 - counted) * -self._scale.of(encoding.least)
        self._program.at_most(self._utility, formulation.utility[player] + debt)
        self._points: set[float] = set()
        self._log = self._program.variable(
            min(math.log(self._least), 0) - 1, math.log(self._most) + 30
        )
        if counted is not ONE:
            self._program.at_most(self._log, counted * math.log(self._most))
        self.value = self._log + counted * logarithm(self._scale.unit)
        point = self._most
        while point >= max(self._least, self._most * 1e-4):
            self._touch(point)
            point /= 1.15

    def refine(self, utility: Fraction) -> bool:
        """Make the bound exact at `utility` and close around it. False if it was exact already."""
        if utility <= 0 or not self._touch(point := self._scale.of(utility)):
            return False
        for away in range(-20, 21):
            self._touch(point * 1.008**away)
        return True

    def _touch(self, point: float) -> bool:
        point = min(max(point, self._least), self._most)
        if self._scale.whole:
            # Through two neighbouring whole numbers: exact at both, and above at all the others.
            point = round(point)
            slope = math.log1p(1 / point)
        else:
            slope = 1 / point
        if point in self._points:
            return False
        self._points.add(point)
        line = self._utility * slope + self._counted * (math.log(point) - slope * point)
        self._program.at_most(self._log * _SHARPNESS, line * _SHARPNESS)
        return True
