"""Selfridge and Conway: three players, no envy, at most five cuts.

Nobody envies after the first pick: the third player picks first, the second has made two pieces tie
for best, and the first gets one of her own untrimmed thirds. Nor do the trimmings bring envy. The
holder of the trimmed piece picks first; the first player could grant her all of them and still not
envy her, and picks before the cutter; and the cutter made the three parts equal.
"""

from fairwire.model.cake.piece import CAKE, union
from fairwire.protocols.cake.queries import Choose, Trim
from fairwire.protocols.cake.turns import choose_in_turn, cut_equally, takes
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Division, Procedure, Promises, Table, at_most


async def divide(table: Table[Options]) -> Division:
    first, second, third = table.players

    # 1. The first player cuts three equal pieces.
    pieces = await cut_equally(table, first, CAKE, 3)

    # 2. The second passes, or trims the best to tie with the next.
    trim = await table.ask(second, Trim(tuple(pieces)))
    if trim is None:
        return await choose_in_turn(table, [third, second, first], pieces)
    trimmed = trim["index"]
    pieces[trimmed], trimmings = table.cut(pieces[trimmed], [trim["point"]])

    # 3. They pick in reverse order, and the second must take the trimmed piece if it is left.
    picked = await table.ask(third, Choose(tuple(pieces)))
    others = [piece for index, piece in enumerate(pieces) if index not in (picked, trimmed)]
    if picked == trimmed:
        holder, cutter = third, second
        main = {third: pieces[picked]} | await choose_in_turn(table, [second, first], others)
    else:
        holder, cutter = second, third
        main = {third: pieces[picked], second: pieces[trimmed], first: others[0]}
        takes(
            table,
            second,
            main[second],
            f"Whoever trims a piece must take it if it is left; to {second} it ties for best.",
        )
        takes(
            table,
            first,
            main[first],
            f"It is an untrimmed third, as good as any to {first}, who cut them.",
        )

    # 4. Of those two, the one with an untrimmed piece cuts the trimmings, and picks last.
    table.tell(
        f"The trimmings are still to be shared. {cutter} will cut them, and {holder} will "
        "pick first.",
        f"{holder} has the trimmed piece. Even with all the trimmings it is only a third to "
        f"{first}, "
        f"who therefore cannot envy {holder}.",
        piece=trimmings,
    )
    parts = await cut_equally(table, cutter, trimmings, 3)
    extra = await choose_in_turn(table, [holder, first, cutter], parts)
    return {player: union(main[player], extra[player]) for player in table.players}


PROCEDURE = Procedure(
    "selfridge-conway",
    "Cut thirds, trim the best, pick, then share the trimmings",
    divide,
    Promises(proportional=True, envy_free=True, cuts=at_most(5)),
    players=3,
)
