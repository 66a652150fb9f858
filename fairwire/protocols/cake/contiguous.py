"""Looking for an envy-free division with one interval each.

One always exists, but no finite number of queries is sure to find it (Stromquist, 2008). So the
referee guesses from the answers so far, and everyone values the guess, which improves the next one.
A guess is taken only if nobody envies by her own answers to that very guess.
"""

from functools import partial
from itertools import pairwise
from math import fsum
from typing import Any

from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.queries import Cut, Evaluate
from fairwire.protocols.cake.valued_pieces import scaled
from fairwire.protocols.procedure import Division, Table, Working
from fairwire.protocols.query import Index, Point
from fairwire.wording import counted, listed

MOST_GUESSES = 20
_GUESS = tuple[list[Point], list[Index]]


async def search(table: Table[Any], allowed: float) -> Division | None:
    players, count = table.players, len(table.players)

    # 1. Everyone cuts the cake into equal parts, four for each player, which sketches her taste.
    parts = 4 * count
    answers = await table.ask_all((player, Cut(CAKE, parts)) for player in players)
    curves = [
        [(point, at / parts) for at, point in enumerate([0.0, *each, 1.0])] for each in answers
    ]

    def solve(earlier: list[float], seed: int) -> object:
        from fairwire.solver.contiguous import guess  # which no player needs to load

        return guess(curves, earlier, seed)

    def flaw(guess: tuple[list[float], list[int]]) -> str | None:
        proper = len(guess[0]) == count - 1 and guess[0] == sorted(guess[0])
        return None if proper and sorted(guess[1]) == list(range(count)) else "is no division"

    cuts: list[float] = []
    for number in range(MOST_GUESSES):
        # 2. The referee guesses, and everyone values the pieces.
        cuts, order = await table.work_out(
            Working("guess", _GUESS, partial(solve, cuts, number), flaw)
        )
        pieces = tuple(((a, b),) if a < b else () for a, b in pairwise([0.0, *cuts, 1.0]))
        values = await table.ask_all((player, Evaluate(pieces)) for player in players)
        rows = zip(players, values, order, strict=True)
        envious = [player for player, hers, own in rows if max(hers) - hers[own] > allowed]
        table.tell(
            f"The referee guesses at {counted(count - 1, 'cut')}, and everyone values the pieces.",
            f"{listed(envious)} would envy somebody." if envious else "Nobody would envy anybody.",
            piece=tuple(interval for piece in pieces for interval in piece),
        )
        if not envious:
            table.cut(CAKE, cuts)
            return {player: pieces[own] for player, own in zip(players, order, strict=True)}
        for curve, hers in zip(curves, values, strict=True):
            worths = scaled(hers, 1.0)
            curve += [(cut, fsum(worths[:upto])) for upto, cut in enumerate(cuts, 1)]
    table.notes["warnings"] = (
        f"no division with one interval each was found in {MOST_GUESSES} guesses, so some "
        "players may have several intervals; there is still no envy",
    )
    return None
