"""Round robin: EF1, for additive values that are not negative.

Players pick in turn. Set aside the other player's first good, and each of a player's picks comes
before one of the other's, so she likes it at least as well.

With entitlements, the next to pick has the fewest picks per unit of hers. Then at any moment the
other has at most one pick more than their entitlements would give beside hers, and the argument
holds per unit of entitlement (Chakraborty, Igarashi, Suksompong and Zick).

Under limits the argument needs the other's good to have been on offer to her. So it holds for the
goods that were *open* to her: not forbidden, not a seat that she has herself, not clashing with one
of hers, and not withheld at a turn of hers so that a minimum could be met or another good placed.
If she has an `at_most`, it holds for any that many of them. Without that restriction it is false:
the other may first take scarce seats, and then the very ones that she has.
"""

from typing import cast

from fairwire.model.goods.picking import Picking
from fairwire.protocols.conditions import LIMITS_OF_GOODS, OF_PLAYERS
from fairwire.protocols.goods.queries import Pick
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table


async def divide(table: Table[Options]) -> Bundles:
    resource = cast(Goods, table.resource)
    picking = Picking(table.players, table.goods, resource.limits, resource.entitlements)
    # 1. The player with the fewest picks per unit is offered what she may have.
    for player in picking.turns():
        # 2. She picks one. If there is none, she is out.
        if offer := picking.offer(player):
            good = await table.ask(player, Pick(tuple(picking.bundles[player]), offer))
            picking.take(player, good)
            if len(offer) == 1 and resource.limits:  # so she was not asked, and no answer shows it
                table.show(
                    {player: [good]}, f"{player} takes {good}, which is all that is on offer."
                )
    if picking.restricted:
        table.notes["withheld"] = {
            p: resource.in_order(g) for p, g in picking.withheld.items() if g
        }
    return {player: tuple(bundle) for player, bundle in picking.bundles.items()}


PROCEDURE = Procedure(
    "round-robin",
    "Players take turns to pick a good",
    divide,
    Promises(ef1="additive, non-negative"),
    needs=("goods",),
    honours=(*OF_PLAYERS, *LIMITS_OF_GOODS),
)
