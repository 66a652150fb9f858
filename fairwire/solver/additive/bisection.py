"""Which level to demand next, between the one that is reached and one that is out of reach.

A demand that leaves much to spare takes too many bundles to judge. So after such a one the aim goes
up, and more bundles are allowed only when nothing is left to try above it.
"""

from fractions import Fraction

from fairwire.solver.programs.cover import TooMany
from fairwire.solver.programs.deepening import FIRST_CAP, LAST_CAP, TooManyAtAnyDepth


class Bisection:
    def __init__(self, top: Fraction, grain: Fraction, *, eager: bool) -> None:
        """If `eager`, it first asks outright whether the level reached can be passed."""
        self.refuted, self.cap = top, FIRST_CAP * 6
        self._top, self._grain, self._eager = top, grain, eager
        self._too_low: Fraction | None = None

    def next(self, level: Fraction) -> Fraction:
        """`level` itself stands for anything above it."""
        if self._too_low is not None and self._too_low >= level:
            return (self._too_low + self.refuted) / 2
        near = self.refuted - level < (self._top - level) / 4
        return level if near or self._eager else (level + self.refuted) / 2

    def refute(self, aim: Fraction, level: Fraction) -> None:
        self.refuted, low = aim, self._too_low
        if low is not None and low >= level and aim - low < max(self._grain, (self._top - low) / 8):
            self._allow_more()

    def overflow(self, aim: Fraction, level: Fraction, error: TooMany) -> None:
        self._too_low, least = aim, max(self._grain, (self._top - level) / 10**6)
        if isinstance(error, TooManyAtAnyDepth) or self.refuted - aim < least:
            self._allow_more()

    def _allow_more(self) -> None:
        self.cap, self._too_low = self.cap * 6, None
        if self.cap > LAST_CAP:
            raise TooMany
