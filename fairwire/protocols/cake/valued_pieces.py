"""The cake as pieces that everyone has valued, and who holds what fraction of each.

A transcript must replay alike on every Python, so sums here are `fsum`, which is exactly rounded.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import fsum

from fairwire.model.cake.piece import Interval

Holders = Sequence[tuple[int, float]]  # seats and fractions
Matrix = list[list[float]]


@dataclass
class Part:
    interval: Interval
    values: Sequence[float]  # by seat
    holders: Holders
    owner: int  # who gets it if the cake is given out now
    settled: bool = False

    @property
    def shared(self) -> bool:
        return len(self.holders) > 1

    def intervals(self, points: Iterable[float]) -> list[Interval]:
        start, end = self.interval  # they are equal in a part that a liar has cut, and calls equal
        return list(pairwise([start, *sorted(max(point, start) for point in points), end]))


def leads(players: int, gifts: Iterable[tuple[Sequence[float], Holders]]) -> Matrix:
    """By how much each player prefers her own share to each other, given values and holders."""
    shares: list[list[Sequence[float]]] = [[[0.0] * players] for _ in range(players)]
    for values, holders in gifts:
        for seat, fraction in holders:
            shares[seat].append(values if fraction == 1 else [value * fraction for value in values])
    seen = [list(map(fsum, zip(*share, strict=True))) for share in shares]  # by owner, then viewer
    return [[seen[i][i] - seen[j][i] for j in range(players)] for i in range(players)]


def envies(players: int, parts: Iterable[Part]) -> list[float]:
    """Each player's greatest, if every part goes to its owner."""
    return [-min(row) for row in leads(players, ((p.values, [(p.owner, 1)]) for p in parts))]


def scaled(stated: Sequence[float], whole: float) -> list[float]:
    """Values of parts, made to add up to that of the whole."""
    total = fsum(stated)
    return [whole * (value / total if total else 1 / len(stated)) for value in stated]


def stretches(parts: Sequence[Part]) -> list[list[Part]]:
    return [list(run) for _, run in groupby(parts, key=lambda part: part.owner)]


def join_up(players: int, parts: Sequence[Part], allowed: float) -> None:
    """Give stretches to a neighbour, the least valued first, wherever that brings no envy."""
    lead = leads(players, ((part.values, [(part.owner, 1)]) for part in parts))
    joined = True
    while joined:
        joined, runs = False, stretches(parts)
        worths = [list(map(fsum, zip(*(p.values for p in run), strict=True))) for run in runs]
        for at in sorted(range(len(runs)), key=lambda at: max(worths[at])):
            giver = runs[at][0].owner
            beside = [runs[near][0].owner for near in (at - 1, at + 1) if 0 <= near < len(runs)]
            for taker in beside if giver not in beside else ():
                after = _after_gift(lead, worths[at], giver, taker)
                if min(map(min, after)) >= -allowed:
                    lead, joined = after, True
                    for part in runs[at]:
                        part.owner = taker
                    break


def _after_gift(lead: Matrix, values: Sequence[float], giver: int, taker: int) -> Matrix:
    after = []
    for seat, (row, value) in enumerate(zip(lead, values, strict=True)):
        own = value * ((seat == taker) - (seat == giver))
        after.append(row := [each + own for each in row] if own else list(row))
        row[giver] += value
        row[taker] -= value
    return after
