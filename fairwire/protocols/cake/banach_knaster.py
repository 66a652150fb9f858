"""Banach and Knaster's last diminisher: any number of players, 1/n each.

With k players left, whoever touched the piece last made it worth 1/k of the rest to her. Each of
the others saw it at that size or smaller, so what remains still holds a full share for her.

By default a trim only moves a mark to the left, and the cake is cut once a turn, so every share is
one interval. With `trimmings`, each trim is a real cut. It comes off the piece's left end, where it
does not touch the rest, and goes back to be divided later.
"""

from pydantic import Field

from fairwire.model.cake.piece import CAKE, Piece, split, union
from fairwire.protocols.cake.queries import Diminish, Mark
from fairwire.protocols.cake.turns import share_in_pairs, takes
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import (
    MINIMAL,
    Cuts,
    Division,
    Procedure,
    Promises,
    Table,
    Variant,
)


class Settings(Options):
    trimmings: bool = Field(
        False,
        description="Cut each trim off, as the original does, instead of only marking it",
    )


async def divide(table: Table[Settings]) -> Division:
    players, rest, division = list(table.players), CAKE, {}
    go_round = _pass_the_piece if table.options.trimmings else _pass_the_knife
    while len(players) > 2:
        # 1. The first player marks off her share of the rest.
        point = await table.ask(players[0], Mark(rest, 1 / len(players)))

        # 2. and 3. The others may each diminish it, and the last to do so takes it.
        taker, piece, rest = await go_round(table, players, rest, point)
        division[taker] = piece
        players.remove(taker)
        takes(
            table,
            taker,
            piece,
            f"{taker} was the last to size it, and to nobody else is it more than a fair share.",
        )

    # 4. The last two play cut-and-choose.
    if len(players) == 1:
        return {players[0]: rest}
    return division | await share_in_pairs(table, (players[0], players[1], rest))


async def _pass_the_knife(
    table: Table[Settings], players: list[str], whole: Piece, point: float
) -> tuple[str, Piece, Piece]:
    taker, (piece, _) = players[0], split(whole, point)
    for player in players[1:]:
        trim = await table.ask(player, Diminish(piece, whole, 1 / len(players), "left"))
        if trim is not None:
            taker, point, (piece, _) = player, trim, split(whole, trim)
    piece, rest = table.cut(whole, [point])
    return taker, piece, rest


async def _pass_the_piece(
    table: Table[Settings], players: list[str], whole: Piece, point: float
) -> tuple[str, Piece, Piece]:
    taker, (piece, rest) = players[0], table.cut(whole, [point])
    for player in players[1:]:
        trim = await table.ask(player, Diminish(piece, whole, 1 / len(players), "right"))
        if trim is not None:
            taker, (trimming, piece) = player, table.cut(piece, [trim])
            rest = union(rest, trimming)
    return taker, piece, rest


# k cuts in the turn with k players, for k from n down to 3, and one for the last pair.
_EVERY_TRIM = Cuts("n(n + 1)/2 - 2", lambda n: max(n * (n + 1) // 2 - 2, 0))

PROCEDURE = Procedure(
    "banach-knaster",
    "A piece goes round, and the last to trim it takes it",
    divide,
    Promises(proportional=True, contiguous=True, cuts=MINIMAL),
    options=Settings,
    variants={"trimmings": Variant(Promises(proportional=True, cuts=_EVERY_TRIM))},
)
