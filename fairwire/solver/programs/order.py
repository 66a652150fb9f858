"""Expressions for several numbers in their order of size, and for how they are gathered."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from fairwire.solver.programs.linear import Linear, total
from fairwire.solver.programs.program import Program

_FEW_LEVELS = 10_000  # HiGHS can stall on a whole variable that has more

Bounded = tuple[Linear, float]  # with the most that it can be, in either direction


class Ranks:
    """Each of `utilities` can reach its true value, and each of `ceilings` can come down to it."""

    def __init__(
        self,
        program: Program,
        utilities: Sequence[Linear],
        spans: Sequence[tuple[float, float]],
        ceilings: Callable[[], Sequence[Linear]],
        *,
        whole: bool,
    ) -> None:
        self._program, self.utilities, self._ceilings = program, utilities, ceilings
        (self._lows, self._highs), self._whole = zip(*spans, strict=True), whole

    def _level(self, k: int, *, integer: bool = True) -> tuple[Linear, float, float]:
        low, high = sorted(self._lows)[k - 1], sorted(self._highs)[k - 1]
        integer &= self._whole and high - low <= _FEW_LEVELS
        return self._program.variable(low, high, integer=integer), low, high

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
        level, low, _ = self._level(k)
        exempt = [self._program.binary() for _ in self.utilities]
        self._program.at_most(total(exempt), len(exempt) - k)
        for utility, high, is_exempt in zip(self._ceilings(), self._highs, exempt, strict=True):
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

    def average(self, weights: Sequence[Fraction]) -> Linear:
        """At most the weighted sum of the utilities, lowest first."""
        drops = [high - low for high, low in pairwise([*weights, Fraction(0)])]
        if min(drops) >= 0:
            return total(self.lowest(k) * float(drop) for k, drop in enumerate(drops, 1) if drop)
        return total(
            (self.below(k) if weight > 0 else self.above(k)) * float(weight)
            for k, weight in enumerate(weights, 1)
            if weight
        )


def degree(
    program: Program, excesses: Sequence[Sequence[Bounded]], how: Sequence[str], *, whole: bool
) -> Linear:
    """At least the rows of `excesses`, each taken as `how[0]` says and then gathered twice."""

    def taken(excess: Linear, most: float) -> Bounded:
        if how[0] == "boolean":
            program.at_most(excess, (is_above := program.binary()) * most)
            return is_above, 1
        if how[0] == "positive":
            program.at_most(excess, positive := program.variable(0, most))
            return positive, most
        return excess, most

    def gathered(way: str, parts: list[Bounded]) -> Bounded:
        if way == "sum" or not parts:
            return total(part for part, _ in parts), sum(most for _, most in parts)
        most = max(most for _, most in parts)
        greatest = program.variable(-most, most, integer=whole and most <= _FEW_LEVELS)
        for part, _ in parts:
            program.at_least(greatest, part)
        return greatest, most

    return gathered(how[2], [gathered(how[1], [taken(*each) for each in row]) for row in excesses])[
        0
    ]
