"""Distributed negotiation: players find deals themselves, and the referee is only a notary.

Each rule of rationality admits just the deals that improve on one social measure, so deals run out,
and when none of any kind is left the allocation is optimal by that measure. With additive values
and money, each good's best owner does not depend on the other goods, so one-good deals suffice.
"""

from collections.abc import Iterable
from random import Random

from fairwire.model.goods.payments import balances
from fairwire.model.goods.rationality import RATIONALITIES
from fairwire.model.goods.valuations import Allocation
from fairwire.protocols.negotiation.deals import KINDS, Ledger
from fairwire.protocols.negotiation.queries import Declare
from fairwire.protocols.negotiation.settings import Settings
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table
from fairwire.protocols.result import Deal


async def divide(table: Table[Settings]) -> Bundles:
    rule = RATIONALITIES[table.options.rationality]

    # 1. Everyone starts from her endowment.
    endowment = _dealt_out(table)
    table.show(endowment, "Everyone starts from an endowment.")
    ledger = Ledger(endowment, money=rule.money)

    # 2. The kinds of deal that reach the optimum: for additive values the first, for a pair four.
    additive = await table.ask_all((player, Declare()) for player in table.players)
    enough = len(KINDS) - (len(table.players) < 3)
    if all(additive) and table.options.rationality == "individual":
        enough = 1

    # 3. The players deal until all report that nothing is left.
    closing = await table.notarise(ledger, min(enough, KINDS.index(table.options.deals) + 1))

    def in_order(bundle: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(bundle, key=place.__getitem__))

    place = {good: at for at, good in enumerate(table.goods)}
    table.notes |= {
        "objective": rule.objective or "pareto",
        "optimal": closing.exhausted >= enough and rule.proven and not table.at_fault,
        "stopped": closing.stopped,
        "exhausted": KINDS[: closing.exhausted],
        "expired": tuple(closing.expired),
        "endowment": {player: in_order(bundle) for player, bundle in endowment.items()},
        "payments": balances(ledger.paid),
        "deals": tuple(
            Deal(deal.kind, {p: in_order(b) for p, b in deal.after.items()}, deal.payments)
            for deal in ledger.deals
        ),
    }
    return {player: tuple(bundle) for player, bundle in ledger.bundles.items()}


def _dealt_out(table: Table[Settings]) -> Allocation:
    """Goods that nobody brought are shuffled by the seed, and dealt round like cards."""
    rng = Random(table.options.seed)
    brought = {good for bundle in table.endowments.values() for good in bundle}
    # Only `random()` is promised to stay the same between Pythons, and transcripts depend on this.
    deck = sorted((good for good in table.goods if good not in brought), key=lambda _: rng.random())
    return {
        player: frozenset([*table.endowments.get(player, ()), *deck[seat :: len(table.players)]])
        for seat, player in enumerate(table.players)
    }


def _needs_numbers(options: Settings) -> str | None:
    rule = RATIONALITIES[options.rationality]
    return f"{options.rationality} rationality" if rule.money or rule.compares else None


PROCEDURE = Procedure(
    "negotiation",
    "Players trade among themselves, and the referee keeps the ledger",
    divide,
    Promises(optimum="optimal once no deal is left"),
    options=Settings,
    needs=("goods", "negotiation"),
    honours=(),
    needs_numbers=_needs_numbers,
)
