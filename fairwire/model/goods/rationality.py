"""Which deals players agree to, and so where their negotiation ends.

A rule has two sides. `accepts` is one party's own test, on her exact values. `scorings` guides a
search over quoted values: a deal is worth proposing if, under some scoring, the scores of the
players' new bundles add up to more than 0.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

# (a player's place in the group, what her new bundle is worth to her) -> its score.
# A player who keeps her bundle scores 0.
Scoring = Callable[[int, float], float]

NEVER = -math.inf


@dataclass(frozen=True)
class Rationality:
    """`accepts(before, after, payment, lowest)` takes her values, and what she is to pay.

    `lowest` is what the worst-off party has before the deal. It is found out only for a rule that
    `compares`. `objective` is what is optimal once no deal is left; None stands for Pareto.
    """

    accepts: Callable[[Fraction, Fraction, Fraction, Fraction], bool]
    scorings: Callable[[Sequence[float]], Iterable[Scoring]]
    objective: str | None
    money: bool = False
    compares: bool = False
    proven: bool = False  # whether a theorem says so

    def merit(self, before: Sequence[float], after: Sequence[float]) -> float:
        """Above 0 if a deal that changes all of these parties' bundles is worth proposing."""
        best = max(
            sum(score(place, value) for place, value in enumerate(after))
            for score in self.scorings(before)
        )
        # Quotes are floats, so a surplus this small is the rounding of their sum.
        noise = 1e-13 * max(map(abs, (*before, *after))) if self.money else 0
        return best if best > noise else 0.0


def _surplus(before: Sequence[float]) -> Iterable[Scoring]:
    yield lambda place, value: value - before[place]


def _gains_only(before: Sequence[float]) -> Iterable[Scoring]:
    yield lambda place, value: value - before[place] if value >= before[place] else NEVER


def _raising_one(before: Sequence[float]) -> Iterable[Scoring]:
    """For each player: she gains, and nobody else ends as low as she began."""

    def raising(poor: int) -> Scoring:
        floor = before[poor]
        return lambda place, value: NEVER if value <= floor else (value - floor) * (place == poor)

    return map(raising, sorted(range(len(before)), key=before.__getitem__))


RATIONALITIES = {
    "individual": Rationality(
        lambda before, after, payment, _: after - before > payment,
        _surplus,
        objective="utilitarian",
        money=True,
        proven=True,
    ),
    "cooperative": Rationality(
        lambda before, after, payment, _: after >= before and not payment,
        _gains_only,
        objective=None,
        proven=True,
    ),
    "equitable": Rationality(
        lambda _, after, payment, lowest: after > lowest and not payment,
        _raising_one,
        objective="egalitarian",
        compares=True,
        proven=True,
    ),
}
