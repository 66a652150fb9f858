"""Steinhaus's lone divider: three players, a third each, at most three cuts.

The divider is content with any piece. A player who passes sees two good pieces, so she can afford
to pick second. If neither passes, their four labels on three pieces must meet on one. Both are glad
to see that piece go, because it leaves them more than two thirds to halve.
"""

from fairwire.model.cake.piece import CAKE, union
from fairwire.protocols.cake.queries import Label
from fairwire.protocols.cake.turns import choose_in_turn, cut_equally, share_in_pairs, takes
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Division, Procedure, Promises, Table, at_most


async def divide(table: Table[Options]) -> Division:
    first, second, third = table.players

    # 1. The first player cuts three equal pieces.
    pieces = await cut_equally(table, first, CAKE, 3)
    label = Label(tuple(pieces), share=1 / 3, count=2)

    # 2. The second passes, or labels two of them bad.
    if not (bad_to_second := await table.ask(second, label)):
        return await choose_in_turn(table, [third, second, first], pieces)

    # 3. So does the third.
    if not (bad_to_third := await table.ask(third, label)):
        return await choose_in_turn(table, [second, third, first], pieces)

    # 4. The first takes a piece that both labelled. They share the rest, put together again.
    unwanted = pieces.pop(min(set(bad_to_second) & set(bad_to_third)))
    takes(
        table,
        first,
        unwanted,
        "Both of the others call it too small, so more than two thirds are left for them.",
    )
    return {first: unwanted} | await share_in_pairs(table, (second, third, union(*pieces)))


PROCEDURE = Procedure(
    "steinhaus",
    "One cuts thirds; each of the others accepts them, or names two that are too small",
    divide,
    Promises(proportional=True, cuts=at_most(3)),
    players=3,
)
