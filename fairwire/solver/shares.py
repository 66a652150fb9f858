"""Maximin shares: what a player can be sure of if she divides, and gets the worst bundle."""

import math
from fractions import Fraction
from typing import NamedTuple

from fairwire.model.criteria.objectives import read_objective
from fairwire.model.goods.measures import scaled
from fairwire.model.goods.valuations import Additive, Allocation
from fairwire.solver.items import plain_form
from fairwire.solver.optimum import optimum
from fairwire.solver.problem import Problem
from fairwire.solver.programs.clock import Clock
from fairwire.solver.search import Search


class Share(NamedTuple):
    """It is proven where the two ends meet. Either may be unknown."""

    least: Fraction | None
    most: Fraction | None
    division: Allocation | None = None  # one that secures `least`

    @property
    def exact(self) -> Fraction | None:
        return self.least if self.least == self.most else None

    def is_met_by(self, utility: Fraction) -> bool | None:
        if self.least is not None and utility < self.least:
            return False
        return (self.most is not None and utility >= self.most) or None


def maximin_shares(problem: Problem, clock: Clock) -> dict[str, Share]:
    """Her division must keep to the limits, and bundles count per unit of entitlement."""
    shares: dict[str, Share] = {}
    for seat, player in enumerate(problem.valuations):
        turn = clock.seconds_left / (len(problem.valuations) - seat)
        shares[player] = _share(problem, player, Clock(turn, within=clock))
    return shares


def at_most(problem: Problem, player: str) -> Fraction | None:
    """A bound that takes no search."""
    additive = isinstance(plain_form(problem.valuations[player]), Additive)
    limited = problem.limits.stated().keys() - {"copies"} or problem.disposal
    return problem.fair_share(player) if additive and not limited else None


def _share(problem: Problem, player: str, clock: Clock) -> Share:
    valuation, parts = plain_form(problem.valuations[player]), len(problem.valuations)
    scarce = sum(map(problem.limits.supply, valuation.goods)) < parts
    if valuation.monotone and scarce and not valuation.exact(frozenset()):
        return Share(Fraction(0), Fraction(0))  # some bundle holds nothing that she wants
    if clock.seconds_left <= 0:
        return Share(None, at_most(problem, player))
    found = optimum(search := Search(own_division(problem, player), math.inf, within=clock))
    most = search.key if found.proven else at_most(problem, player)
    return Share(search.key, most, found.allocation)


def own_division(problem: Problem, player: str) -> Problem:
    """All have her values, and the worst off counts."""
    valuation = plain_form(problem.valuations[player])
    return Problem.posed(
        {other: scaled(valuation, problem.ratio(player, other)) for other in problem.valuations},
        problem.goods,
        read_objective("egalitarian", len(problem.valuations)),
        limits=problem.limits,
        entitlements={},
        disposal=problem.disposal,
        divisible=problem.divisible,
    )
