"""Objectives that look at the utilities in order: sums, rank dictators, leximin and averages."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from fairwire.model.criteria import welfare
from fairwire.solver.formulation import Formulation
from fairwire.solver.programs.linear import Linear, Scale, scale_for, total
from fairwire.solver.search import Search, relative


def common_scale(search: Search, digits: int = 8) -> Scale:
    valuations = search.problem.valuations.values()
    return scale_for((number for each in valuations for number in each.numbers), digits)


class _Ranks:
    """Expressions for the ordered utilities of one formulation."""

    def __init__(self, formulation: Formulation, scale: Scale) -> None:
        self._formulation, self._program, self._scale = formulation, formulation.program, scale
        self.utilities = formulation.on(scale, formulation.utility.items())
        self._lows = [scale.of(each.least) for each in formulation.encodings.values()]
        self._highs = [scale.of(each.most) for each in formulation.encodings.values()]

    def _level(self, k: int) -> tuple[Linear, float, float]:
        low, high = sorted(self._lows)[k - 1], sorted(self._highs)[k - 1]
        return self._program.variable(low, high, integer=self._scale.whole), low, high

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
        holdings, encodings = formulation.holdings, formulation.encodings.items()
        ceilings = ((player, each.above(holdings[player])) for player, each in encodings)
        exempt = [self._program.binary() for _ in self.utilities]
        self._program.at_most(total(exempt), len(exempt) - k)
        utilities = formulation.on(self._scale, ceilings)
        for utility, high, is_exempt in zip(utilities, self._highs, exempt, strict=True):
            self._program.at_least(level, utility - is_exempt * max(high - low, 0))
        return level

    def lowest(self, k: int) -> Linear:
        """At most the sum of the k lowest. That is concave, so it takes no yes-or-no variables."""
        if k == len(self.utilities):
            return total(self.utilities)
        if k == 1:
            return self.below(1)
        level, _, high = self._level(k)
        shortfalls = [self._program.variable(0, max(high - low, 0)) for low in self._lows]
        for utility, shortfall in zip(self.utilities, shortfalls, strict=True):
            self._program.at_least(shortfall, level - utility)
        return level * k - total(shortfalls)


def maximise_average(search: Search, weights: Sequence[Fraction]) -> None:
    # A plain sum puts no mixed scales into any row, so it can tell more digits apart.
    plain_sum = len(set(weights)) == 1
    scale = common_scale(search, digits=11 if plain_sum else 8)
    weighing = scale_for(weights)
    search.blind |= scale.blind or weighing.blind
    formulation = Formulation(search.problem)
    ranks = _Ranks(formulation, scale)
    drops = [high - low for high, low in pairwise([*weights, Fraction(0)])]
    if min(drops) >= 0:
        parts = [ranks.lowest(k) * weighing.of(drop) for k, drop in enumerate(drops, 1) if drop]
    else:
        parts = [
            (ranks.below(k) if weight > 0 else ranks.above(k)) * weighing.of(weight)
            for k, weight in enumerate(weights, 1)
            if weight
        ]

    def reached() -> float:
        return scale.of(welfare.owa(search.utilities, weights) / weighing.unit)

    step = scale.of(scale.step) * max(weighing.of(weighing.step), not weighing.whole)
    search.aim(lambda bound: relative(reached(), bound))
    while attempt := search.attempt(formulation, goal := total(parts), step / 2):
        if attempt.bound < reached() + 0.75 * step and (scale.whole or plain_sum):
            return
        # Among fractions a bound can be a hair too low, so ask outright for something better.
        formulation.rule_out(attempt.allocation)
        if not plain_sum:
            formulation.program.at_least(goal, reached() + step / 2)


def raise_rank(search: Search, k: int, *, keep_lower: bool = False) -> None:
    """Maximise the k-th utility from the bottom; with `keep_lower`, at no cost to those below.

    Each attempt must beat the best so far, and that is demanded of each player on her own scale.
    So the proof stands even where the players' scales are too far apart for one program.
    """
    scale, players = common_scale(search), len(search.problem.valuations)

    def reached() -> float:
        return scale.of(welfare.rank(search.utilities, k))

    search.aim(lambda bound: relative(reached(), bound))
    while True:
        formulation = Formulation(search.problem)
        ranks, ordered = _Ranks(formulation, scale), sorted(search.utilities)
        for lower in range(k - 1 if keep_lower else 0):
            if lower == 0 or ordered[lower] > ordered[lower - 1]:
                formulation.demand_of(players - lower, ordered[lower])
        if ordered:
            formulation.demand_of(players - k + 1, ordered[k - 1], strictly=True)
        attempt = search.attempt(formulation, ranks.below(k), scale.of(scale.step) / 2)
        if attempt is None or (scale.whole and attempt.bound < reached() + 0.75):
            return
