"""Round robin: EF1, for additive values that are not negative.

Players pick in turn. Set aside the other player's first good, and each of a player's picks comes
before one of the other's, so she likes it at least as well.
"""

from itertools import cycle

from fairwire.protocols.goods.queries import Pick
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table


async def divide(table: Table[Options]) -> Bundles:
    bundles: Bundles = dict.fromkeys(table.players, ())
    left, turns = list(table.goods), cycle(table.players)
    while left:
        player = next(turns)
        good = await table.ask(player, Pick(bundles[player], tuple(left)))
        left.remove(good)
        bundles[player] += (good,)
    return bundles


PROCEDURE = Procedure(
    "round-robin",
    "Players take turns to pick a good",
    divide,
    Promises(ef1="additive, non-negative"),
    needs=("goods",),
)
