"""Adjusted winner (Brams and Taylor): two players, and at most one good is split.

Each player's bids are scaled to 100 points. The goods are lined up by the ratio of the first
player's points to the second's, and the line is cut where both have equally many. No other division
gives both more. Half of everything would give each 50, so each has at least 50 by her own bids,
whatever the other bid; and between two, that leaves no envy.
"""

from fractions import Fraction
from typing import cast

from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.money import bids as bidding
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table
from fairwire.wording import listed


async def divide(table: Table[Options]) -> Bundles:
    # 1. Both bid, and the bids become points.
    (one, other), bids = table.players, await bidding.ask_for_bids(table)
    ours, theirs = (_points(table, player, bids[player]) for player in table.players)
    if not (any(ours.values()) and any(theirs.values())):
        bundles = bidding.to_highest_bidders(table, bids)
        bidding.tell(
            table, "Not both want something, so each good goes to its higher bidder.", bundles
        )
        return bundles
    line = sorted(table.goods, key=lambda g: theirs[g] / (ours[g] + theirs[g]) if theirs[g] else 0)
    first = {
        one: [g for g in line if ours[g] >= theirs[g]],
        other: [g for g in line if ours[g] < theirs[g]],
    }
    bidding.tell(
        table,
        f"Each good goes to whoever gives it more of their 100 points. {one} then has "
        f"{float(sum(map(ours.__getitem__, first[one]))):.4g} points, and {other} "
        f"{float(sum(map(theirs.__getitem__, first[other]))):.4g}.",
        first,
    )

    # 2. The line is cut where their points are equal, per unit of entitlement.
    due, parts = table.resource.due(one, 2), {}
    lead = 100 / (1 - due)  # of the other, if she had everything
    for good in line:
        swing = ours[good] / due + theirs[good] / (1 - due)
        parts[good] = (
            min(lead / swing, Fraction(1))
            if swing
            else Fraction(bids[one][good] >= bids[other][good])
        )
        lead -= parts[good] * swing
    bundles = {
        p: tuple(g for g in line if parts[g] == whole) for p, whole in ((one, 1), (other, 0))
    }
    had = {player: set(goods) for player, goods in first.items()}
    moved = {p: [good for good in bundles[p] if good not in had[p]] for p in bundles}
    changes = [f"{listed(goods)} to {player}" for player, goods in moved.items() if goods]
    for good in (good for good in line if 0 < parts[good] < 1):
        table.notes["fractions"] = {
            one: {good: float(parts[good])},
            other: {good: float(1 - parts[good])},
        }
        changes.append(
            f"{good} in parts of {float(parts[good]):.2%} to {one} and "
            f"{float(1 - parts[good]):.2%} to {other}"
        )
        if (divisible := cast(Goods, table.resource).divisible) and good not in divisible:
            bidding.warn(
                table, f"{good} is split, though it is not divisible; share its use, or sell it"
            )
    if changes:
        points = float(sum(ours[good] * parts[good] for good in line))
        bidding.tell(
            table,
            f"The goods on which they differ least even that out: {'; '.join(changes)}. {one} "
            f"ends with {points:.4g} points.",
            moved,
        )
    return bundles


def _points(table: Table[Options], player: str, bids: dict[str, Fraction]) -> dict[str, Fraction]:
    if player in table.at_fault:  # she is taken to like all goods equally
        return dict.fromkeys(bids, Fraction(100, len(bids)))
    if min(bids.values()) < 0:
        bidding.warn(table, f"{player} bids below 0, which counts as 0; for chores, use buyout")
    wanted = {good: max(bid, Fraction(0)) for good, bid in bids.items()}
    total = sum(wanted.values()) or 1
    return {good: 100 * bid / total for good, bid in wanted.items()}


PROCEDURE = Procedure(
    "adjusted-winner",
    "Two players spread points, and one good is split to make them equal",
    divide,
    Promises(envy_free=True, efficient="ratios", equitable=True),
    players=2,
    needs=("goods",),
    needs_numbers=lambda options: "a bid",
    honours=("budget", "divisible", "entitlement"),
    warning=bidding.WARNING,
)
