"""What the procedures with money share: one round of bids, and the settling of accounts."""

import math
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, cast

from pydantic import Field

from fairwire.errors import FairwireError
from fairwire.model.goods.cash import in_units, transfers
from fairwire.model.numbers import meant
from fairwire.protocols.goods.queries import Appraise
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Bundles, Table
from fairwire.protocols.result import Transfer
from fairwire.wording import listed

Bids = dict[str, dict[str, Fraction]]  # by player and good

WARNING = "every player tells the referee what each good is worth to them"

_exactly = lru_cache(maxsize=1 << 16)(meant)


class NoSettlement(FairwireError):
    pass


class Settings(Options):
    unit: float = Field(0.01, ge=1e-9, le=1e15, description="Payments are whole multiples of this")


async def ask_for_bids(table: Table[Any], *, additive: bool = True) -> Bids:
    """What each good alone adds to having nothing. A player at fault bids 0 for everything."""
    goods, query = table.goods, Appraise.for_bids(table.goods)
    answers = await table.ask_all((player, query) for player in table.players)
    bids, uneven = Bids(), []
    for player, answer in zip(table.players, answers, strict=True):
        *singles, nothing, everything = answer["values"]
        hers = (
            [_exactly(value) - _exactly(nothing) for value in singles]
            if nothing
            else map(_exactly, singles)
        )
        bids[player] = dict(zip(goods, hers, strict=True))
        parts = [*singles, -everything, (1 - len(goods)) * nothing]
        if additive and abs(math.fsum(parts)) > 1e-9 * max(map(abs, parts)):
            uneven.append(player)
    if uneven:
        warn(
            table,
            f"for {listed(uneven)}, the goods together are not worth the sum of their bids, "
            "and the promises are for values that add up",
        )
    return bids


def warn(table: Table[Any], sentence: str) -> None:
    table.notes["warnings"] = (*table.notes.get("warnings", ()), sentence)


def tell(table: Table[Any], step: str, bundles: Mapping[str, Any] | None = None) -> None:
    """One step of the reckoning, for the result and for the report."""
    table.notes["steps"] = (*table.notes.get("steps", ()), step)
    table.show(bundles or {}, step)


def items_of(table: Table[Any]) -> tuple[str, ...]:
    return cast(Goods, table.resource).limits.every_copy(table.goods)


def to_highest_bidders(table: Table[Any], bids: Bids) -> Bundles:
    """Of those who tie, it goes to whoever has won the least for her entitlement so far."""
    bundles: dict[str, list[str]] = {player: [] for player in table.players}
    won = dict.fromkeys(table.players, Fraction(0))
    for good, copies in Counter(items_of(table)).items():
        top = max(hers[good] for hers in bids.values())
        tied = [player for player in table.players if bids[player][good] == top]
        tied = [player for player in tied if player not in table.at_fault] or tied
        for _ in range(copies):
            winner = min(tied, key=lambda player: won[player] if top >= 0 else -won[player])
            bundles[winner].append(good)
            won[winner] += top / table.resource.entitlements.get(winner, 1)
    return {player: tuple(bundle) for player, bundle in bundles.items()}


def worth_of(bids: Mapping[str, Fraction], bundle: tuple[str, ...]) -> Fraction:
    return sum((bids[good] for good in bundle), Fraction(0))


def budgets_of(table: Table[Any]) -> list[Fraction | None]:
    """The most that each can pay in whole units."""
    unit, budgets = meant(table.options.unit), table.resource.budgets
    return [budgets[p] // unit * unit if p in budgets else None for p in table.players]


def settle(
    table: Table[Any], bundles: Bundles, exact: Mapping[str, Fraction]
) -> dict[str, Fraction]:
    """Round the payments, and put them in the result."""
    payments = in_units(exact, meant(table.options.unit))
    if unasked := [
        p for p in table.players if p in table.at_fault and (payments[p] > 0 or bundles[p])
    ]:
        table.notes.pop("steps", None)
        raise NoSettlement(no_bid_from(unasked))
    table.notes |= {
        "payments": {player: float(paid) for player, paid in payments.items()},
        "transfers": tuple(Transfer(one, other, float(x)) for one, other, x in transfers(payments)),
        "unit": table.options.unit,
    }
    return payments


def no_bid_from(players: list[str]) -> str:
    return (
        f"{listed(players)} gave no bid, and cannot be made to pay or take anything; "
        "so nothing is divided and nobody pays. Run it again when all can bid"
    )
