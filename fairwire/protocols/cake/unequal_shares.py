"""Unequal shares (Cseh and Fleiner): each gets her entitlement, in O(n log D) queries.

The entitlements are scaled to whole numbers of claims, D in all. A group with d claims on a part
marks the point with floor(d/2)/d of it to the left, and is lined up by its marks. The part is cut
at the mark of whoever holds the middle claim. The claims up to it go left and the others right, so
hers may go to both sides. Every claim lands on a side that its holder values at no less for each
claim than she did the part. So a claim is never worth less to her than 1/D of the cake.

Claims are halved in each round, so there are ceil(log2 D) rounds. Only one player's claims lie
across each cut, which leaves at most 2(n - 1) marks in a round.
"""

import math

from fairwire.model.cake.piece import CAKE, NOTHING, Piece, union
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.cake.turns import takes
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Division, Procedure, Promises, Table

Claims = dict[str, int]


async def divide(table: Table[Options]) -> Division:
    seat = {player: place for place, player in enumerate(table.players)}
    division: Division = dict.fromkeys(table.players, NOTHING)
    groups: list[tuple[Claims, Piece]] = [(_claims(table), CAKE)]
    while groups:
        # 1. A player who is alone on a part gets it.
        for claims, part in groups:
            if len(claims) == 1:
                (player,) = claims
                division[player] = union(division[player], part)
                takes(table, player, part, f"All the claims on this part belong to {player}.")
        groups = [(claims, part) for claims, part in groups if len(claims) > 1]

        # 2. The others mark their parts, all in one round.
        questions = []
        for claims, part in groups:
            count = sum(claims.values())
            questions += [(player, Mark(part, (count // 2) / count)) for player in claims]
        marks = iter(await table.ask_all(questions))

        # 3. Half of the claims go to each side, those with the leftmost marks to the left.
        halves: list[tuple[Claims, Piece]] = []
        for claims, part in groups:
            line = sorted((next(marks), seat[player], player) for player in claims)
            room, left, right = sum(claims.values()) // 2, Claims(), Claims()
            for mark, _, player in line:
                if here := min(claims[player], room):
                    left[player], room, point = here, room - here, mark
                if here < claims[player]:
                    right[player] = claims[player] - here
            halves += zip((left, right), table.cut(part, [point]), strict=True)
        groups = halves
    return division


def _claims(table: Table[Options]) -> Claims:
    dues = [table.resource.due(player, len(table.players)) for player in table.players]
    count = math.lcm(*(due.denominator for due in dues))
    return {player: int(due * count) for player, due in zip(table.players, dues, strict=True)}


PROCEDURE = Procedure(
    "unequal-shares",
    "Everyone marks, and the entitlements split at the middle mark",
    divide,
    Promises(proportional=True),
    honours=("budget", "entitlement"),
)
