"""The Nash product: first as many players above 0 as can be, then the sum of their logarithms.

A logarithm is bounded from above by straight lines, and more are added around each allocation
found. HiGHS's bound is trusted only with a margin. Whatever lies within that of the best is judged
exactly, and ruled out with all that cannot be better than it.
"""

import math
from contextlib import nullcontext
from fractions import Fraction

from fairwire.model.criteria.weighted_product import logarithm
from fairwire.model.goods.valuations import Allocation
from fairwire.solver.integer.formulation import Formulation
from fairwire.solver.integer.ordered import ranks_in
from fairwire.solver.programs.linear import ONE, Linear, rounded_up, total
from fairwire.solver.search import Search

_SHARPNESS = 100.0  # rows and the goal are multiplied by this, so that tolerances count for less
_MARGIN = 1e-6  # of a logarithm, for each player
_COARSE = 500  # units of utility, up to which many allocations may tie in other ways than by name


def maximise_product(search: Search) -> None:
    if not (count := _most_above_zero(search)):
        return
    formulation = Formulation(search)
    counted = formulation.demand_of(count, Fraction(0), strictly=True)
    formulation.program.at_most(total(counted.values()), count)
    logs = [_Logarithm(formulation, player, applies) for player, applies in counted.items()]
    powers = [float(power) for power in search.problem.objective.powers] or [1.0] * len(logs)
    goal = total(log.value * power for log, power in zip(logs, powers, strict=True)) * _SHARPNESS
    margin, seen = _MARGIN * len(logs), search.best

    def cutoff() -> float:
        return (search.reached + _least_step(search, formulation) - margin) * _SHARPNESS

    while seen:
        utilities = search.problem.utilities(seen)
        for log, utility in zip(logs, utilities, strict=True):
            log.refine(utility)
        cases = []
        if _least_step(search, formulation) < 2 * margin or seen != search.best:
            cases = _pass_over(formulation, seen, utilities)
        seen = None
        for case in map(formulation.program.assuming, cases) if cases else [nullcontext()]:
            with case:
                slack, unscaled = margin * _SHARPNESS / 4, (1 / _SHARPNESS).__mul__
                found = formulation.attempt(goal, slack, cutoff(), None if cases else unscaled)
            if found and found.bound >= cutoff():
                seen = found.allocation
                break


def _most_above_zero(search: Search) -> int:
    problem = search.problem
    count = search.key[0] if search.best else -1
    if count < len(problem.valuations):
        formulation = Formulation(search)
        counted = formulation.demand_of(count + 1, Fraction(0), strictly=True)
        formulation.attempt(total(counted.values()), 0.25)
    return int(search.key[0]) if search.best else 0


def _is_whole(formulation: Formulation, count: int) -> bool:
    """Whether the product is that of whole numbers of each player's unit, times a constant."""
    scales = [each.scale for each in formulation.encodings.values()]
    alike = count == len(scales) or len({scale.unit for scale in scales}) == 1
    return (
        alike and all(scale.whole for scale in scales) and not formulation.problem.objective.powers
    )


def _least_step(search: Search, formulation: Formulation) -> float:
    """By how much the logarithm of any better product is greater."""
    if not _is_whole(formulation, search.key[0]):
        return 0
    pairs = zip(search.utilities, formulation.encodings.values(), strict=True)
    return math.log1p(1 / math.prod(int(u / each.scale.unit) for u, each in pairs if u > 0))


def _pass_over(
    formulation: Formulation, allocation: Allocation, utilities: list[Fraction]
) -> list[Linear]:
    """A greater product has a greater sum of the k lowest, for some k at which a tie ends.

    Returns those cases, if they are used, since HiGHS is much quicker with one at a time.
    """
    encodings, program = formulation.encodings.values(), formulation.program
    whole = sorted(
        rounded_up(u, each.scale.unit) for u, each in zip(utilities, encodings, strict=True)
    )
    goods_only = not any(each.span(each.scale.unit)[0] for each in encodings)
    if not (
        goods_only and whole[-1] <= _COARSE and _is_whole(formulation, sum(u > 0 for u in whole))
    ):
        formulation.rule_out(allocation)
        formulation.outdo(utilities)
        return []
    ranks, ways = ranks_in(formulation, None), []
    for k in range(1, len(whole) + 1):
        if whole[k - 1] and (k == len(whole) or whole[k - 1] < whole[k]):
            ways.append(program.binary())
            program.at_least(ranks.lowest(k), ways[-1] * (sum(whole[:k]) + 1))
    program.at_least(total(ways), 1)
    return ways


class _Logarithm:
    """At most the logarithm of one player's utility where she is counted, and 0 where not."""

    def __init__(self, formulation: Formulation, player: str, counted: Linear) -> None:
        encoding, self._program = formulation.encodings[player], formulation.program
        self._unit, self._counted = encoding.scale.unit, counted
        least, most = encoding.span(self._unit)
        self._most = max(most, 1)
        self._utility = self._program.variable(0, self._most)
        self._program.at_most(self._utility, formulation.utility(player) + (1 - counted) * -least)
        self._points: set[int] = set()
        self._log = self._program.variable(-1, math.log(self._most) + 1)
        if counted is not ONE:
            self._program.at_most(self._log, counted * math.log(self._most))
        self.value = self._log + counted * logarithm(self._unit)
        point = float(self._most)
        while point >= 1:
            self._touch(point)
            point /= 1.15 if point > self._most / 1000 else 2

    def refine(self, utility: Fraction) -> None:
        """Make the bound exact at `utility`, and close around it."""
        if utility > 0 and self._touch(point := rounded_up(utility, self._unit)):
            for away in range(-15, 16):
                self._touch(point * 1.01**away)

    def _touch(self, near: float) -> bool:
        """Through two neighbouring whole numbers: exact at both, and above at all the others."""
        if (point := min(max(round(near), 1), self._most)) in self._points:
            return False
        self._points.add(point)
        slope = math.log1p(1 / point)
        line = self._utility * slope + self._counted * (math.log(point) - slope * point)
        self._program.at_most(self._log * _SHARPNESS, line * _SHARPNESS)
        return True
