"""Four players, three cuts and no other marks, at least 1/6 each.

Two players who each see a third in some piece get a sixth by cut-and-choose. So the first player
halves the cake, and the four pair off on halves that are worth a third to them. That fails only
if the other three all see less than a third in the same half. Then the first takes that half, and
the other is worth two thirds to each of them. Two cuts give each of three a quarter of it.
"""

from fractions import Fraction

from fairwire.model.cake.piece import CAKE, Piece
from fairwire.protocols.cake.queries import Choose, Label
from fairwire.protocols.cake.turns import cut_equally, share_in_pairs, takes
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import MINIMAL, Division, Procedure, Promises, Table


async def divide(table: Table[Options]) -> Division:
    first, *others = table.players

    # 1. The first player halves the cake.
    halves = await cut_equally(table, first, CAKE, 2)

    # 2. Each of the others may label one half as worth less than a third.
    label = Label(tuple(halves), share=1 / 3, count=1)
    bad = dict(zip(others, await table.ask_all((player, label) for player in others), strict=True))

    # 3. If one of them accepts a half, and the other two accept the other, two pairs share.
    for side in (0, 1):
        for partner in others:
            cutter, chooser = (player for player in others if player != partner)
            if side not in bad[partner] and 1 - side not in bad[cutter] + bad[chooser]:
                return await share_in_pairs(
                    table, (first, partner, halves[side]), (cutter, chooser, halves[1 - side])
                )

    # 4. Otherwise all three labelled the same half, and the first player takes it.
    (unwanted,) = bad[others[0]]
    takes(table, first, halves[unwanted], "To all of the others it is less than a third.")
    return {first: halves[unwanted]} | await _a_quarter_each(table, others, halves[1 - unwanted])


async def _a_quarter_each(table: Table[Options], players: list[str], piece: Piece) -> Division:
    cutter, second, third = players
    halves = await cut_equally(table, cutter, piece, 2)
    choose = Choose(tuple(halves))
    by_second, by_third = await table.ask_all([(second, choose), (third, choose)])
    if by_second == by_third:
        alone, pair = cutter, (second, third)
    else:
        alone, pair = second, (cutter, third)
    takes(table, alone, halves[1 - by_third], "The other two will share the other half.")
    return {alone: halves[1 - by_third]} | await share_in_pairs(table, (*pair, halves[by_third]))


PROCEDURE = Procedure(
    "four-with-three-cuts",
    "Halve, pair off, halve again, with no other marks",
    divide,
    Promises(share=Fraction(1, 6), contiguous=True, cuts=MINIMAL),
    players=4,
)
