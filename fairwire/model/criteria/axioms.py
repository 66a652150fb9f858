"""Nine axioms for social welfare orderings, as a search for a counterexample.

An ordering is given as a key, like that of `sorted`: u is no better than v if key(u) <= key(v).
The search draws small whole numbers, so that ties are common and a counterexample is easy to read.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

from fairwire.errors import unknown

Vector = tuple[int, ...]
Key = Callable[[Vector], Any]


@dataclass(frozen=True)
class Finding:
    """What a search found. `counterexample` is None if it found nothing, which is no proof."""

    axiom: str
    trials: int
    counterexample: tuple[Vector, ...] | None = None
    explanation: str = ""

    def __str__(self) -> str:
        if self.counterexample:
            return f"{self.axiom} fails: {self.explanation}"
        return f"no counterexample to {self.axiom} in {self.trials:,} trials; that is not a proof"


class _Trial:
    def __init__(self, key: Key, rng: Random, players: int, low: int, high: int) -> None:
        self.key, self.rng, self.low, self.high = key, rng, low, high
        self.u, self.v = (tuple(self.number() for _ in range(players)) for _ in range(2))

    def number(self) -> int:
        return self.rng.randint(self.low, self.high)

    def factor(self) -> int:
        return self.rng.randint(1, self.high + 1)

    def demand(self, u: Vector, v: Vector, why: str, *, strictly: bool = False) -> "_Breach":
        if self.key(v) < self.key(u) or (strictly and not self.key(u) < self.key(v)):
            verdict = "is not ranked below" if strictly else "is ranked above"
            return (u, v), f"{u} {verdict} {v}, although {why}"
        return None

    def unmoved(self, change: Callable[[int, int], int], how: str) -> "_Breach":
        """The order of u and v must survive a change to each (player, utility), either way."""
        before = self.u, self.v
        u, v = (tuple(change(*each) for each in enumerate(vector)) for vector in before)
        orders = [
            (self.key(a) < self.key(b), self.key(b) < self.key(a)) for a, b in (before, (u, v))
        ]
        if orders[0] == orders[1]:
            return None
        was, now = ("below" if less else "above" if more else "equal to" for less, more in orders)
        words = f"{self.u} is ranked {was} {self.v}, but after {how}, {u} is ranked {now} {v}"
        return (*before, u, v), words


_Breach = tuple[tuple[Vector, ...], str] | None


def _anonymity(t: _Trial) -> _Breach:
    v, why = tuple(t.rng.sample(t.u, len(t.u))), "one is a permutation of the other"
    return t.demand(t.u, v, why) or t.demand(v, t.u, why)


def _unanimity(t: _Trial) -> _Breach:
    weakly = tuple(map(max, t.u, t.v))
    strictly = tuple(utility + 1 for utility in weakly)
    return t.demand(t.u, weakly, "nobody has more in it") or t.demand(
        t.u, strictly, "everyone has less in it", strictly=True
    )


def _separability(t: _Trial) -> _Breach:
    aside = {player: t.number() for player in range(len(t.u)) if t.rng.random() < 0.5}
    t.v = tuple(t.u[player] if player in aside else value for player, value in enumerate(t.v))
    return t.unmoved(aside.get, "changing the utility of players who have the same in both")


def _pigou_dalton(t: _Trial) -> _Breach:
    poor, rich = sorted(t.rng.sample(range(len(t.u)), 2), key=t.u.__getitem__)
    if t.u[rich] - t.u[poor] < 2:
        return None
    gift, v = t.rng.randrange(1, t.u[rich] - t.u[poor]), list(t.u)
    v[poor], v[rich] = v[poor] + gift, v[rich] - gift
    return t.demand(t.u, tuple(v), "a transfer between two players makes that more equal")


def _zero_independence(t: _Trial) -> _Breach:
    shifts = tuple(t.number() for _ in t.u)
    return t.unmoved(lambda player, utility: utility + shifts[player], f"adding {shifts}")


def _scale_independence(t: _Trial) -> _Breach:
    factors = tuple(t.factor() for _ in t.u)
    return t.unmoved(lambda player, utility: utility * factors[player], f"scaling by {factors}")


def _common_zero(t: _Trial) -> _Breach:
    shift = t.number()
    return t.unmoved(lambda _, utility: utility + shift, f"adding {shift} for everyone")


def _common_scale(t: _Trial) -> _Breach:
    factor = t.factor()
    return t.unmoved(lambda _, utility: utility * factor, f"scaling by {factor} for everyone")


def _common_pace(t: _Trial) -> _Breach:
    # Any rising map on these few points extends to a rising bijection of the reals.
    points = sorted({*t.u, *t.v})
    images = sorted(t.rng.sample(range(t.low, 4 * t.high + len(points)), len(points)))
    pace = dict(zip(points, images, strict=True))
    return t.unmoved(lambda _, utility: pace[utility], f"the rising map {pace}")


_SEARCHES = {
    "anonymity": _anonymity,
    "unanimity": _unanimity,
    "separability": _separability,
    "pigou-dalton": _pigou_dalton,
    "zi": _zero_independence,
    "si": _scale_independence,
    "icz": _common_zero,
    "ics": _common_scale,
    "icp": _common_pace,
}
AXIOMS = tuple(_SEARCHES)


def check_axiom(
    ordering: Key,
    axiom: str,
    *,
    players: int = 3,
    positive: bool = False,
    trials: int = 2000,
    seed: int = 0,
) -> Finding:
    """Search for utilities on which `ordering` breaks `axiom`, trying the smallest first.

    With `positive`, utilities stay above 0; for `si` and `ics` they always do.
    """
    name = axiom.strip().casefold().replace("_", "-")
    if name not in _SEARCHES:
        raise unknown("axiom", name, AXIOMS)
    rng = Random(seed)
    for trial in range(trials if players > 1 or name != "pigou-dalton" else 0):
        high = 2 + int(100 * (trial / trials) ** 3 + trial / 40)
        low = 1 if positive or name in ("si", "ics") else -high
        if breach := _SEARCHES[name](_Trial(ordering, rng, players, low, high)):
            return Finding(name, trial + 1, *breach)
    return Finding(name, trials)
