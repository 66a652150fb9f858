"""Warnings about a table that can be read, but may have been meant in another way."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fairwire.formats.tables import headings
from fairwire.formats.tables.cells import spelling_of
from fairwire.wording import counted, shown

Named = Sequence[tuple[str, str]]  # names, each with its cell


def about_names(players: Named, goods: Named) -> Iterator[str]:
    for good, cell in goods:
        if headings.may_not_be_a_good(good):
            yield (
                f"cell {cell}: {shown(good)} is read as a good; if it is the players' weight, "
                "call it Entitlement, if it is a limit, call it At most or Budget, and "
                "otherwise delete it"
            )
    for player, cell in players:
        if headings.may_not_be_a_player(player):
            yield f"cell {cell}: {shown(player)} is read as a player; if it is none, delete it"
    first: dict[str, tuple[str, str]] = {}
    for player, cell in players:
        other, its_cell = first.setdefault(spelling_of(player), (player, cell))
        if its_cell != cell:
            yield (
                f"cells {its_cell} and {cell}: {shown(other)} and {shown(player)} are read as two "
                "players; if they are one, delete one of them"
            )


def about_values(lines: Sequence[Sequence[Decimal]], corner: object) -> Iterator[str]:
    """For numbers that are taken for values only because nothing says what they are."""
    ranks = list(range(1, len(lines[0]) + 1))
    if len(ranks) > 2 and all(sorted(line) == ranks for line in lines):
        yield (
            f"every player has the numbers 1 to {len(ranks)}, and more is taken for better; "
            "if they are ranks, with 1 the best, pass -o numbers=ranks"
        )
    elif headings.heads_chores(corner) and all(min(line, default=0) >= 0 for line in lines):
        yield (
            f"the table says {shown(corner)}, but a higher number is taken to mean that a player "
            "wants it more; if it says how much she minds it, pass -o numbers=costs, and "
            "otherwise -o numbers=values"
        )


def about_blank_costs(blank: Sequence[str]) -> Iterator[str]:
    if blank:
        yield (
            f"{counted(len(blank), 'cost is', 'costs are')} blank, the first in cell {blank[0]}, "
            "so that the player does not mind that chore at all; write 0 if that is so, or "
            "conflict if she cannot do it"
        )
