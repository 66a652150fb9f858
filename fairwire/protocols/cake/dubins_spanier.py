"""Dubins and Spanier's moving knife: any number of players, 1/n each, in one interval.

With k players left, each calls stop where she sees 1/k of the rest. The first to call has her
share, and the others, who had not yet called, still see k - 1 shares in what remains.

"First" means leftmost, never soonest. A stop only freezes the knife; then every remaining player
says exactly where she would have called. So neither the step nor anyone's link has a say.
"""

from dataclasses import replace

from pydantic import Field

from fairwire.model.cake.piece import CAKE, Piece, span
from fairwire.protocols.cake.knife_queries import Stop
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.cake.sweep import KnifeOptions, Sweep
from fairwire.protocols.cake.turns import takes
from fairwire.protocols.procedure import MINIMAL, Division, Procedure, Promises, Table, Variant


class Settings(KnifeOptions):
    discrete: bool = Field(
        False, description="Ask each player where she would call stop, instead of moving a knife"
    )


async def divide(table: Table[Settings]) -> Division:
    players, rest, division = list(table.players), CAKE, {}
    while len(players) > 1:
        # 1. The knife moves until someone calls. The leftmost call wins; ties go by seat.
        hear = _marks if table.options.discrete or not rest else _stops
        calls = await hear(table, players, rest)
        winner = min(calls, key=calls.__getitem__)
        division[winner], rest = table.cut(rest, [calls[winner]])

        # 2. The others go on, and the last takes what is left.
        players.remove(winner)
        takes(
            table,
            winner,
            division[winner],
            "That call lies furthest left, so to the others this is no more than a fair share.",
        )
    takes(
        table,
        players[0],
        rest,
        "It is what is left, and none of the pieces before it was too large.",
    )
    return division | {players[0]: rest}


async def _marks(table: Table[Settings], players: list[str], rest: Piece) -> dict[str, float]:
    marks = await table.ask_all((player, Mark(rest, 1 / len(players))) for player in players)
    return dict(zip(players, marks, strict=True))


async def _stops(table: Table[Settings], players: list[str], rest: Piece) -> dict[str, float]:
    sweep = Sweep("share", tuple(players), span(rest)[0], table.options.step, 1 / len(players))
    while True:
        halt = await table.sweep(sweep)
        stop = Stop(rest, sweep.share, sweep.position(halt.step))
        points = await table.ask_all((player, stop) for player in players)
        if calls := {who: at for who, at in zip(players, points, strict=True) if at is not None}:
            return calls
        if halt.caller is None or halt.step == sweep.last:
            return {players[0]: 1.0}  # an honest player would have called by now
        # The caller has withdrawn. She is still asked at the next halt, but cannot cause one.
        sweep = replace(sweep, first=halt.step + 1, muted=sweep.muted | {halt.caller})


PROCEDURE = Procedure(
    "dubins-spanier",
    "A knife moves, and whoever calls stop takes what it has passed",
    divide,
    Promises(proportional=True, contiguous=True, cuts=MINIMAL),
    options=Settings,
    needs=("cake", "knives"),
    variants={"discrete": Variant(needs=("cake",))},
)
