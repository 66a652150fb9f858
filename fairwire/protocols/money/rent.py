"""Rent: a room each, at prices that add up to the rent and leave nobody envious.

Such prices exist for just the assignments of the greatest total value. Of all of them, these are
best for whoever is worst off (Gal, Mash, Procaccia and Zick), within any budgets (Procaccia, Velez
and Yu). That a player likes her own room and price best depends on her own bids alone, so another's
lie cannot make her envious.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

from pydantic import Field

from fairwire.errors import InputError
from fairwire.model.numbers import meant
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.money import bids as bidding
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table
from fairwire.protocols.resource import Resource
from fairwire.wording import counted, listed, sum_of_money


class Settings(bidding.Settings):
    rent: float | None = Field(
        None, ge=0, le=1e15, description="The total that the players pay together"
    )


async def divide(table: Table[Settings]) -> Bundles:
    # 1. Everyone says what each room is worth to her.
    bids, players = await bidding.ask_for_bids(table, additive=False), table.players
    if table.at_fault:
        raise bidding.NoSettlement(bidding.no_bid_from([p for p in players if p in table.at_fault]))

    # 2. The rooms go where they are worth most in all, and get their prices.
    rooms, rent = bidding.items_of(table), meant(table.options.rent or 0)
    if not (found := _priced(bids, rooms, rent, bidding.budgets_of(table))):
        if _priced(bids, rooms, rent, list(map(table.resource.budgets.get, players))):
            raise bidding.NoSettlement(
                "envy-free prices fit the budgets, but not in whole units of "
                f"{table.options.unit:g}; "
                "choose a smaller unit"
            )
        table.notes["feasible"] = False
        raise bidding.NoSettlement(
            "no envy-free division of the rent fits the budgets; that is proven"
        )
    taken, prices = found
    bundles: Bundles = {player: (room,) for player, room in zip(players, taken, strict=True)}

    # 3. The prices are rounded, and explained.
    payments = bidding.settle(table, bundles, dict(zip(players, prices, strict=True)))
    worth = sum(bids[player][room] for player, (room,) in bundles.items())
    bidding.tell(
        table,
        f"The rooms go where they are worth most: {sum_of_money(worth)} in all, for a rent of "
        f"{sum_of_money(rent)}.",
        bundles,
    )
    least = min(bids[p][bundles[p][0]] - payments[p] for p in players)
    bidding.tell(
        table,
        "At the envy-free prices that are best for the worst off, each room is worth at "
        f"least {sum_of_money(least)} more than its price to its taker."
        if least >= 0
        else (
            "At the envy-free prices that are best for the worst off, nobody pays more than "
            f"{sum_of_money(-least)} above their bid."
        ),
    )
    if worth < rent:
        bidding.warn(
            table,
            f"the bids fall {sum_of_money(rent - worth)} short of the rent, so some pay more "
            "than they bid",
        )
    if paid := [
        f"{bundles[p][0]} ({p} receives {sum_of_money(-x)})" for p, x in payments.items() if x < 0
    ]:
        bidding.warn(
            table,
            f"the price is below 0 for {listed(paid)}: the other rooms are so much more "
            "wanted that their takers pay more than the whole rent, and so make up for it",
        )
    return bundles


def _priced(
    bids: bidding.Bids, rooms: Sequence[str], rent: Fraction, budgets: Sequence[Fraction | None]
) -> tuple[list[str], list[Fraction]] | None:
    from fairwire.solver.money.prices import fairest_payments  # numpy is slow to load
    from fairwire.solver.money.rooms import assign_rooms

    chosen = assign_rooms([[hers[room] for room in rooms] for hers in bids.values()], budgets)
    taken = [rooms[number] for number in chosen]
    values = [[hers[room] for room in taken] for hers in bids.values()]
    prices = fairest_payments(values, rent, [Fraction(1)] * len(bids), budgets)
    return (taken, prices) if prices else None


def check(players: Sequence[str], resource: Resource, options: Settings) -> None:
    rooms = len(cast(Goods, resource).limits.every_copy(resource.goods or ()))
    if rooms != len(players):
        raise InputError(
            "rent needs a room for each player, and there are "
            f"{counted(len(players), 'player')} and {counted(rooms, 'room')}: "
            f"the rooms are {listed(resource.goods or ())}"
        )
    if options.rent is None:
        raise InputError("rent needs the total that the players pay: pass it as in -o rent=1200")
    if meant(options.rent) % meant(options.unit):
        raise InputError(
            f"the rent of {sum_of_money(options.rent)} is no whole multiple of the unit, "
            f"{sum_of_money(options.unit)}"
        )


PROCEDURE = Procedure(
    "rent",
    "A room each, at envy-free prices that add up to the rent",
    divide,
    Promises(envy_free=True, efficient="rooms", balanced=True),
    options=Settings,
    needs=("goods",),
    needs_numbers=lambda options: "a bid",
    honours=("budget", "copies"),
    warning=bidding.WARNING,
    check=check,
)
