"""A negotiation's deals in words, and in the terminal."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from fairwire.protocols.result import Deal, Result
from fairwire.report.narration import gifts
from fairwire.report.terminal.layout import MOST_ROWS, grid
from fairwire.wording import figure


def history(result: Result) -> Iterator[tuple[Deal, list[str], dict[str, float]]]:
    """Each deal, what moved in it, and every balance after it."""
    owners = {good: player for player, held in (result.endowment or {}).items() for good in held}
    balances = dict.fromkeys(result.players, 0.0)
    for deal in result.deals or ():
        moves = gifts(owners, deal.bundles)
        owners |= {good: taker for taker, bundle in deal.bundles.items() for good in bundle}
        balances = balances | {p: balances[p] + paid for p, paid in deal.payments.items()}
        yield deal, moves, balances


def _money(player: str, paid: float, in_all: float) -> str:
    so_far = f" (has {'paid' if in_all >= 0 else 'received'} {abs(in_all):.6g} in all)"
    return f"{player} {'pays' if paid > 0 else 'receives'} {abs(paid):.6g}" + so_far * (
        in_all != paid
    )


def sections(result: Result) -> Iterator[RenderableType]:
    deals = list(history(result))
    known = result.start_welfare is not None
    paying = "money" * any((result.payments or {}).values())
    table = grid("", "deal", paying, "welfare" * known, numbers_from=3)
    table.add_row("", "the start", "", figure(result.start_welfare) * known)
    for number, (deal, moves, balances) in enumerate(deals, 1):
        if number == MOST_ROWS < len(deals):
            table.add_row("…", f"{len(deals) - MOST_ROWS:,} more, which --json lists")
        if number < MOST_ROWS or number == len(deals):
            money = [_money(p, paid, balances[p]) for p, paid in deal.payments.items() if paid]
            table.add_row(
                str(number),
                Text("\n".join(moves)),
                Text("\n".join(money)),
                figure(deal.welfare) * known,
            )
    yield table
    if result.optimum is not None:
        measure = "utilitarian" if result.objective == "pareto" else result.objective
        away = f"fall {figure(result.distance)} short of" if result.distance else "reach"
        yield Text(
            f"The solver's {measure} optimum is {figure(result.optimum)}. The deals {away} it."
        )
    if result.expired:
        lines = [f"A proposal from {one} to {other} expired." for one, other in result.expired]
        yield Text("\n".join(lines[:MOST_ROWS]), "yellow")
