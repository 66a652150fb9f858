"""Steps that several cake procedures share."""

from collections.abc import Sequence
from typing import Any

from fairwire.model.cake.piece import Piece, describe
from fairwire.protocols.cake.queries import Choose, Cut
from fairwire.protocols.procedure import Division, Table


async def cut_equally(table: Table[Any], cutter: str, piece: Piece, parts: int) -> list[Piece]:
    return table.cut(piece, await table.ask(cutter, Cut(piece, parts)))


async def choose_in_turn(
    table: Table[Any], order: Sequence[str], pieces: Sequence[Piece]
) -> Division:
    left, division = list(pieces), {}
    for player in order:
        choose = Choose(tuple(left))
        division[player] = left.pop(await table.ask(player, choose))
        if choose.obvious:
            takes(table, player, division[player], "It is the one that is left.")
    return division


def takes(table: Table[Any], player: str, piece: Piece, why: str) -> None:
    if piece:
        table.tell(f"{player} gets {describe(piece, 3)}.", why, player, piece)


async def share_in_pairs(table: Table[Any], *pairs: tuple[str, str, Piece]) -> Division:
    """Each (cutter, chooser, piece) plays cut-and-choose, all of them in the same two rounds."""
    points = await table.ask_all((cutter, Cut(piece, 2)) for cutter, _, piece in pairs)
    halves = [table.cut(piece, at) for (_, _, piece), at in zip(pairs, points, strict=True)]
    choices = await table.ask_all(
        (chooser, Choose(tuple(both))) for (_, chooser, _), both in zip(pairs, halves, strict=True)
    )
    division = {}
    for (cutter, chooser, _), both, choice in zip(pairs, halves, choices, strict=True):
        division[chooser], division[cutter] = both[choice], both[1 - choice]
        takes(table, cutter, division[cutter], f"{cutter} made the two equal, so either will do.")
    return division
