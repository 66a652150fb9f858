"""Knaster's sealed bids: proportional, with cash.

A player's fair share is her part of her own bids. Payments into and out of a kitty first bring each
to just that. Every good went for at least the average bid, so the kitty is not short, and what is
left in it is shared out. None of that depends on the others' bids being true.
"""

from fractions import Fraction

from fairwire.protocols.money import bids as bidding
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table
from fairwire.wording import listed, sum_of_money, with_counts


async def divide(table: Table[bidding.Settings]) -> Bundles:
    # 1. Everyone bids, which fixes her fair share.
    bids, players, items = await bidding.ask_for_bids(table), table.players, bidding.items_of(table)
    parts = {player: table.resource.due(player, len(players)) for player in players}
    totals = {player: bidding.worth_of(bids[player], items) for player in players}

    # 2. Each good goes to its highest bidder, and she settles the difference with the kitty.
    bundles, payments = bidding.to_highest_bidders(table, bids), {}
    for player, bundle in bundles.items():
        share, won = totals[player] * parts[player], bidding.worth_of(bids[player], bundle)
        payments[player] = paid = won - share
        wins = f"{listed(with_counts(bundle))} for {sum_of_money(won)}" if bundle else "nothing"
        settles = (
            f"{'puts' if paid > 0 else 'takes'} {sum_of_money(abs(paid))} "
            f"{'into' if paid > 0 else 'from'}"
        )
        bid = "gave no bid, which counts as" if player in table.at_fault else "bids"
        bidding.tell(
            table,
            f"{player} {bid} {sum_of_money(totals[player])} in all, so a fair share is "
            f"{sum_of_money(share)}; wins {wins}; and {settles} the kitty.",
            {player: bundle},
        )

    # 3. What is left in the kitty is shared out.
    surplus = sum(payments.values(), Fraction(0))
    each = (
        "by entitlement"
        if table.resource.entitlements
        else f"as {sum_of_money(surplus / len(players))} each"
    )
    bidding.tell(table, f"The kitty has {sum_of_money(surplus)} left, which is shared out {each}.")
    bidding.settle(table, bundles, {p: payments[p] - surplus * parts[p] for p in players})
    return bundles


PROCEDURE = Procedure(
    "sealed-bids",
    "Goods go to the highest bidders, and a kitty gives each a fair share",
    divide,
    Promises(proportional=True, efficient="goods", balanced=True),
    options=bidding.Settings,
    needs=("goods",),
    needs_numbers=lambda options: "a bid",
    honours=("copies", "entitlement"),
    warning=bidding.WARNING,
)
