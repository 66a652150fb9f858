"""Random instances of the usual kinds. All of this module is public.

Each function returns a `Scenario` that names no protocol, with players `p1`, `p2`, … and goods
`g1`, `g2`, …. The same arguments give the same scenario on every machine and in every release.
"""

# Python promises a stable sequence for `Random.random` alone, so every draw is made from that.

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from random import Random
from typing import Any

from fairwire.errors import InputError
from fairwire.formats.grids import MOST_CELLS
from fairwire.formats.scenario import Scenario
from fairwire.model.cake.valuations import PiecewiseConstant
from fairwire.model.goods.ordinal import Ranking
from fairwire.model.goods.valuations import MOST_GOODS, Additive
from fairwire.model.numbers import finite
from fairwire.protocols.plan import MOST_PLAYERS

__all__ = ["binary", "cake", "correlated", "mallows", "points", "uniform"]

_LARGEST = 10**12  # well below the 53 bits of one draw, so that whole numbers are equally likely


def uniform(players: int, goods: int, *, seed: int = 0, low: int = 0, high: int = 100) -> Scenario:
    """Each value is a whole number from `low` to `high`, drawn by itself.

    For chores, pass `low=-100, high=-1`; for a mix of goods and chores, `low=-100`.
    """
    rng, names = _prepared(players, goods, seed)
    low = _whole(low, "low", -_LARGEST, _LARGEST)
    high = _whole(high, "high", low, _LARGEST)
    return _additive(players, names, lambda: (_between(rng, low, high) for _ in names))


def points(players: int, goods: int, *, seed: int = 0, total: int = 1000) -> Scenario:
    """Each player spreads `total` points over the goods, as on Spliddit.

    The values are the gaps between points that are drawn uniformly from 0 to `total`.
    """
    rng, names = _prepared(players, goods, seed)
    total = _whole(total, "total", 1, _LARGEST)

    def spread() -> Iterable[int]:
        edges = sorted(_between(rng, 0, total) for _ in names[1:])
        return (right - left for left, right in pairwise([0, *edges, total]))

    return _additive(players, names, spread)


def correlated(players: int, goods: int, *, seed: int = 0, agreement: float = 0.5) -> Scenario:
    """Each value, from 1 to 100, is a rounded mean of a common draw and the player's own.

    `agreement` is the weight of the common one: 0 gives independent players, and 1 identical ones.
    """
    rng, names = _prepared(players, goods, seed)
    weight = _part(agreement, "agreement")
    common = [_between(rng, 1, 100) for _ in names]
    return _additive(
        players,
        names,
        lambda: (round(weight * each + (1 - weight) * _between(rng, 1, 100)) for each in common),
    )


def binary(players: int, goods: int, *, seed: int = 0, chance: float = 0.5) -> Scenario:
    """Each player wants each good with this `chance`. It is then worth 1 to her, and else 0."""
    rng, names = _prepared(players, goods, seed)
    chance = _part(chance, "chance")
    return _additive(players, names, lambda: (int(rng.random() < chance) for _ in names))


def mallows(
    players: int, goods: int, *, seed: int = 0, phi: float = 0.5, ordinal: bool = False
) -> Scenario:
    """Rankings near g1, g2, …: each pair out of order makes a ranking `phi` times as likely.

    So 0 gives identical rankings, and 1 uniform ones. The last good scores 1, the one before it 2,
    and so on. With `ordinal`, each player has a `Ranking` and no numbers.
    """
    rng, names = _prepared(players, goods, seed)
    phi = _part(phi, "phi")

    def ranked() -> Any:
        order: list[str] = []
        for good in names:
            order.insert(len(order) - _overtaken(rng, phi, len(order)), good)
        scores = {good: len(order) - place for place, good in enumerate(order)}
        return Ranking(order) if ordinal else Additive({good: scores[good] for good in names})

    return _scenario(players, names, ranked)


def cake(players: int, segments: int = 10, *, seed: int = 0) -> Scenario:
    """A cake of equally wide segments, to each of which each player gives from 1 to 100."""
    rng, names = _prepared(players, segments, seed, "segments")
    return _scenario(
        players, None, lambda: PiecewiseConstant([_between(rng, 1, 100) for _ in names])
    )


def _prepared(players: int, count: int, seed: int, what: str = "goods") -> tuple[Random, list[str]]:
    players = _whole(players, "players", 1, MOST_PLAYERS)
    count = _whole(count, what, 1, MOST_GOODS)
    if players * count > MOST_CELLS:
        raise InputError(f"players times {what} may be at most {MOST_CELLS:,}")
    rng = Random(_whole(seed, "seed", 0, 2**64))
    return rng, [f"g{number}" for number in range(1, count + 1)]


def _scenario(players: int, goods: list[str] | None, draw: Callable[[], Any]) -> Scenario:
    return Scenario(None, {f"p{n}": draw() for n in range(1, int(players) + 1)}, goods=goods)


def _additive(players: int, goods: list[str], draw: Callable[[], Iterable[int]]) -> Scenario:
    return _scenario(players, goods, lambda: Additive(dict(zip(goods, draw(), strict=True))))


def _between(rng: Random, low: int, high: int) -> int:
    return low + int(rng.random() * (high - low + 1))


def _overtaken(rng: Random, phi: float, most: int) -> int:
    """How many earlier goods the next one passes: k, up to `most`, with a weight of phi ** k."""
    if phi in (0, 1):
        return _between(rng, 0, most) if phi else 0
    rest = 1 - rng.random() * (1 - phi ** (most + 1))
    return min(int(math.log(rest) / math.log(phi)), most)


def _whole(given: Any, what: str, least: int, most: int) -> int:
    if not finite(given, what).is_integer() or not least <= given <= most:
        raise InputError(f"{what} must be a whole number from {least:,} to {most:,}, not {given}")
    return int(given)


def _part(given: object, what: str) -> float:
    if not 0 <= (number := finite(given, what)) <= 1:
        raise InputError(f"{what} must be from 0 to 1, not {number:g}")
    return number
