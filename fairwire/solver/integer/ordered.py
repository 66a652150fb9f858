"""Objectives that look at the utilities in order: sums, rank dictators, leximin and averages."""

import math
from fractions import Fraction
from itertools import pairwise

from fairwire.solver.integer.formulation import Formulation
from fairwire.solver.programs.linear import Linear, rounded_down, scale_for, total
from fairwire.solver.search import Search

_FEW_LEVELS = 10_000  # HiGHS can stall on a whole variable that has more


class Ranks:
    """Expressions for the ordered utilities of one formulation, in `unit` or each in her own."""

    def __init__(self, formulation: Formulation, unit: Fraction | None) -> None:
        self._formulation, self._program = formulation, formulation.program
        self._units = {p: unit or each.scale.unit for p, each in formulation.encodings.items()}
        self.utilities = [formulation.utility(*each) for each in self._units.items()]
        spans = [formulation.encodings[player].span(unit) for player, unit in self._units.items()]
        self._lows, self._highs = zip(*spans, strict=True)

    def _level(self, k: int, *, integer: bool = True) -> tuple[Linear, float, float]:
        low, high = sorted(self._lows)[k - 1], sorted(self._highs)[k - 1]
        return (
            self._program.variable(low, high, integer=integer and high - low <= _FEW_LEVELS),
            low,
            high,
        )

    def below(self, k: int) -> Linear:
        """At most the k-th utility from the bottom: all but k - 1 players have as much."""
        level, _, high = self._level(k)
        exempt = [self._program.binary() if k > 1 else Linear() for _ in self.utilities]
        self._program.at_most(total(exempt), k - 1)
        for utility, low, is_exempt in zip(self.utilities, self._lows, exempt, strict=True):
            self._program.at_most(level, utility + is_exempt * max(high - low, 0))
        return level

    def above(self, k: int) -> Linear:
        """At least the k-th utility from the bottom: k players have no more."""
        formulation, (level, low, _) = self._formulation, self._level(k)
        exempt = [self._program.binary() for _ in self.utilities]
        self._program.at_most(total(exempt), len(exempt) - k)
        for (player, unit), high, is_exempt in zip(
            self._units.items(), self._highs, exempt, strict=True
        ):
            utility = formulation.encodings[player].above(formulation.holdings[player], unit)
            self._program.at_least(level, utility - is_exempt * max(high - low, 0))
        return level

    def lowest(self, k: int) -> Linear:
        """At most the sum of the k lowest. That is concave, so it takes no yes-or-no variables."""
        if k == len(self.utilities):
            return total(self.utilities)
        if k == 1:
            return self.below(1)
        level, _, high = self._level(k, integer=False)  # it is best at a utility, and so whole
        shortfalls = [self._program.variable(0, max(high - low, 0)) for low in self._lows]
        for utility, shortfall in zip(self.utilities, shortfalls, strict=True):
            self._program.at_least(shortfall, level - utility)
        return level * k - total(shortfalls)


def maximise_average(search: Search) -> None:
    objective, formulation = search.problem.objective, Formulation(search)
    # A plain sum puts no value into any row, so it can tell more digits apart.
    unit = formulation.common_scale(8 if objective.is_plain_sum else 5).unit
    ranks, weighing = Ranks(formulation, unit), scale_for(objective.weights, digits=3)
    weights = [weight / weighing.unit for weight in objective.weights]
    drops = [high - low for high, low in pairwise([*weights, Fraction(0)])]
    if min(drops) >= 0:
        parts = [ranks.lowest(k) * float(drop) for k, drop in enumerate(drops, 1) if drop]
    else:
        parts = [
            (ranks.below(k) if weight > 0 else ranks.above(k)) * float(weight)
            for k, weight in enumerate(weights, 1)
            if weight
        ]
    goal, unit = total(parts), unit * weighing.unit

    def cutoff() -> float:
        """Any better allocation's goal is well above this. With whole weights, goals are whole."""
        if not search.best:
            return -math.inf
        return rounded_down(search.key, unit) + (0.5 if weighing.whole else -0.5)

    while found := formulation.attempt(goal, 0.25, cutoff(), lambda bound: bound * float(unit)):
        if found.bound < cutoff():
            return
        formulation.rule_out(found.allocation)
        if objective.monotone and not objective.is_plain_sum:
            formulation.outdo(search.problem.utilities(found.allocation))


def raise_rank(search: Search, k: int) -> None:
    """Maximise the k-th utility from the bottom; for leximin, at no cost to those below.

    Each attempt must beat the best so far, and that is demanded of each player in her own unit.
    So the proof stands even where the players' scales are too far apart for one program.
    """
    weights = search.problem.objective.weights
    while True:
        formulation = _better_at(search, k)[0]
        unit = formulation.common_scale().unit
        factor = float(unit * weights[k - 1] if weights else unit)
        goal = Ranks(formulation, unit).below(k)
        found = formulation.attempt(goal, 0.25, bound_from=factor.__mul__)
        if not found or found.bound < rounded_down(sorted(search.utilities)[k - 1], unit) + 0.5:
            return


def lift_one(search: Search, k: int) -> bool:
    """Of several who tie up to rank k, lift as many as can be."""
    formulation, lifted = _better_at(search, k)
    return bool(formulation.attempt(lifted, 0.25))


def _better_at(search: Search, k: int) -> tuple[Formulation, Linear]:
    """Also how many players are above the present level of rank k."""
    formulation, ordered = Formulation(search), sorted(search.utilities)
    if not ordered:
        return formulation, Linear()
    for lower in range(k - 1 if search.problem.objective.kind == "leximin" else 0):
        if lower == 0 or ordered[lower] > ordered[lower - 1]:
            formulation.demand_of(len(ordered) - lower, ordered[lower])
    above = formulation.demand_of(len(ordered) - k + 1, ordered[k - 1], strictly=True)
    return formulation, total(above.values())
