"""Even and Paz's divide and conquer: any number of players, 1/n each, in ceil(log2 n) rounds.

A group of k marks the point with floor(k/2)/k of its part to the left, and is split at the middle
mark. Everyone lands on the side of the cut where her own mark lies, so her side holds at least its
head count's worth to her. All groups of one level are asked together, so there is no recursion.
"""

from fairwire.model.cake.piece import CAKE, Piece, describe
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.cake.turns import takes
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import MINIMAL, Division, Procedure, Promises, Table
from fairwire.wording import listed

_WHY = "The cut is at the middle mark, and everyone goes to the side on which her own mark lies."


async def divide(table: Table[Options]) -> Division:
    seat = {player: place for place, player in enumerate(table.players)}
    groups: list[tuple[list[str], Piece]] = [(list(table.players), CAKE)]
    division: Division = {}
    while groups:
        division |= {group[0]: part for group, part in groups if len(group) == 1}
        groups = [(group, part) for group, part in groups if len(group) > 1]

        # 1. Every player marks her group's part.
        questions: dict[str, Mark] = {}
        for group, part in groups:
            questions |= dict.fromkeys(group, Mark(part, (len(group) // 2) / len(group)))
        marks = dict(zip(questions, await table.ask_all(questions.items()), strict=True))

        # 2. The leftmost half of the markers go left. Equal marks go in seat order.
        halves = []
        for group, part in groups:
            group.sort(key=seat.__getitem__)
            group.sort(key=marks.__getitem__)
            half = len(group) // 2
            left, right = table.cut(part, [marks[group[half - 1]]])
            halves += [(group[:half], left), (group[half:], right)]
            for side, piece in halves[-2:]:
                if len(side) == 1:
                    takes(table, side[0], piece, _WHY)
                else:
                    table.tell(
                        f"{listed(side)} go on with {describe(piece, 3)}.", _WHY, piece=piece
                    )

        # 3. Again, in both halves.
        groups = halves
    return division


PROCEDURE = Procedure(
    "even-paz",
    "Everyone marks, and the group splits at the middle mark",
    divide,
    Promises(proportional=True, contiguous=True, cuts=MINIMAL),
)
