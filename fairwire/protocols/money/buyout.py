"""Buyout: each good goes to whoever bids most for it, and the heirs settle in cash.

Each pays her bids for what she wins, and all that is shared out by entitlement. So everyone is left
with the same per unit, which is the best that there is for the worst off. And nobody envies
another, whose goods cost at least what she bid for them herself, whatever the others bid. Where
that would pass a budget, the payments are the envy-free ones that come closest.
"""

from fractions import Fraction

from fairwire.protocols.money import bids as bidding
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table
from fairwire.wording import sum_of_money


async def divide(table: Table[bidding.Settings]) -> Bundles:
    # 1. Everyone bids, and each good goes to its highest bidder.
    bids, players = await bidding.ask_for_bids(table), table.players
    bundles = bidding.to_highest_bidders(table, bids)
    won = {player: bidding.worth_of(bids[player], bundles[player]) for player in players}
    estate = sum(won.values(), Fraction(0))
    bidding.tell(
        table,
        f"Each good goes to its highest bidder. Those bids come to {sum_of_money(estate)}.",
        bundles,
    )

    # 2. Each pays for her goods, less her part of the whole.
    payments = {p: won[p] - estate * table.resource.due(p, len(players)) for p in players}
    budgets = bidding.budgets_of(table)
    how = "Each pays their own winning bids, and receives their part of that total."
    if any(
        most is not None and payments[p] > most for p, most in zip(players, budgets, strict=True)
    ):
        payments = _within(table, bids, bundles, budgets)
        how = (
            "Equal parts of that would pass a budget, so the payments are the nearest without envy."
        )
    bidding.settle(table, bundles, payments)
    bidding.tell(table, how)
    return bundles


def _within(
    table: Table[bidding.Settings],
    bids: bidding.Bids,
    bundles: Bundles,
    budgets: list[Fraction | None],
) -> dict[str, Fraction]:
    from fairwire.solver.money.prices import fairest_payments  # numpy is slow to load

    values = [[bidding.worth_of(hers, each) for each in bundles.values()] for hers in bids.values()]
    weights = [table.resource.entitlements.get(player, Fraction(1)) for player in bundles]
    if (payments := fairest_payments(values, Fraction(0), weights, budgets)) is None:
        table.notes.pop("steps")
        raise bidding.NoSettlement(
            "with each good at its highest bidder, no envy-free payments in whole units fit "
            "the budgets"
        )
    return dict(zip(bundles, payments, strict=True))


PROCEDURE = Procedure(
    "buyout",
    "Goods go to the highest bidders, who pay the others out without envy",
    divide,
    Promises(envy_free=True, efficient="goods", balanced=True),
    options=bidding.Settings,
    needs=("goods",),
    needs_numbers=lambda options: "a bid",
    honours=("budget", "copies", "entitlement"),
    warning=bidding.WARNING,
)
