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

import heapq
from fractions import Fraction
from typing import cast

from fairwire.model.goods.placements import Placements
from fairwire.protocols.conditions import OF_GOODS, OF_PLAYERS
from fairwire.protocols.goods.queries import Pick
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table


async def divide(table: Table[Options]) -> Bundles:
    resource = cast(Goods, table.resource)
    limits, bundles = resource.limits, dict.fromkeys(table.players, tuple[str, ...]())
    restricted = bool(limits.stated().keys() - {"copies"})
    placements = Placements(table.players, table.goods, limits) if restricted else None
    left = {good: limits.supply(good) for good in table.goods}
    withheld: dict[str, set[str]] = {player: set() for player in table.players}
    # Of two with equally few picks per unit, the greater entitlement goes first, and then the seat.
    turns = [
        (Fraction(0), -resource.entitlements.get(player, Fraction(1)), seat, player)
        for seat, player in enumerate(table.players)
    ]
    heapq.heapify(turns)
    while left and turns:
        # 1. The player with the fewest picks per unit is offered what she may have.
        picks, weight, seat, player = heapq.heappop(turns)
        offer = tuple(left)
        if placements:
            if len(bundles[player]) == limits.at_most.get(player):
                continue
            closed = limits.closed_to(player, bundles[player])
            allowed = [good for good in offer if good not in closed]
            offer = tuple(placements.open_to(player, allowed))
            withheld[player] |= set(allowed).difference(offer)

        # 2. She picks one. If there is none, she is out.
        if offer:
            good = await table.ask(player, Pick(bundles[player], offer))
            bundles[player] += (good,)
            left[good] -= 1
            if not left[good]:
                del left[good]
            if placements:
                placements.give(player, good)
            heapq.heappush(turns, (picks - 1 / weight, weight, seat, player))
    if restricted:
        table.notes["withheld"] = {p: resource.in_order(g) for p, g in withheld.items() if g}
    return bundles


PROCEDURE = Procedure(
    "round-robin",
    "Players take turns to pick a good",
    divide,
    Promises(ef1="additive, non-negative"),
    needs=("goods",),
    honours=(*OF_PLAYERS, *OF_GOODS),
)
