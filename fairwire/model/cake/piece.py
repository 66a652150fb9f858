"""Pieces of the cake [0, 1].

A piece is a tuple of intervals in rising order, none empty and no two touching. Nothing here does
arithmetic on an end point, so pieces that are split and rejoined fit together exactly.
"""

from collections.abc import Iterable
from itertools import chain

Interval = tuple[float, float]
Piece = tuple[Interval, ...]

CAKE: Piece = ((0.0, 1.0),)
NOTHING: Piece = ()


def union(*pieces: Iterable[Interval]) -> Piece:
    joined: list[Interval] = []
    for start, end in sorted(chain(*pieces)):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        elif start < end:
            joined.append((start, end))
    return tuple(joined)


def split(piece: Piece, point: float) -> tuple[Piece, Piece]:
    """What lies left of `point`, and what lies right of it."""
    for index, (start, end) in enumerate(piece):
        if point <= start:
            return piece[:index], piece[index:]
        if point < end:
            return (*piece[:index], (start, point)), ((point, end), *piece[index + 1 :])
    return piece, NOTHING


def span(piece: Piece) -> Interval:
    """The two outer ends of a piece that is not empty."""
    return piece[0][0], piece[-1][1]


def describe(piece: Piece, digits: int = 6) -> str:
    parts = [f"[{start:.{digits}g}, {end:.{digits}g}]" for start, end in piece]
    if len(parts) > 6:
        parts[5:] = [f"{len(parts) - 5} more"]
    return " + ".join(parts) or "nothing"
