"""Who holds which item, as the variables of a program, within the limits."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from fairwire.model.goods.limits import Limits
from fairwire.solver.items import good_of, nth
from fairwire.solver.programs.linear import Linear, total
from fairwire.solver.programs.program import Program

Holdings = Mapping[str, Linear]  # for each item that she may hold, an expression that is 0 or 1


def deal_out(
    program: Program,
    players: Sequence[str],
    goods: Sequence[str],
    limits: Limits,
    *,
    all_of_them: bool = False,
) -> dict[str, Holdings]:
    holdings: dict[str, Holdings] = {}
    holders: dict[str, list[Linear]] = {good: [] for good in goods}
    for player in players:
        holdings[player] = hers = dict[str, Linear]()
        for good in goods:
            copies = [program.binary() for _ in range(limits.most_of(player, good))]
            hers |= {nth(good, number): holds for number, holds in enumerate(copies, 1)}
            holders[good] += copies
            for earlier, later in pairwise(copies):
                program.at_most(later, earlier)
        for clash in limits.clashes:
            program.at_most(total(hers[good] for good in clash if good in hers), 1)
        if player in limits.at_least or player in limits.at_most:
            least, most = limits.at_least.get(player, 0), limits.at_most.get(player, len(hers))
            program.between(least, total(hers.values()), most)
    for good, rivals in holders.items():
        program.between(limits.supply(good) * all_of_them, total(rivals), limits.supply(good))
    return holdings


def handed_out(holdings: Mapping[str, Holdings], counts: Callable[[str, str], bool]) -> Linear:
    """How many items are held, of those that count for their player."""
    return total(
        holds
        for player, hers in holdings.items()
        for item, holds in hers.items()
        if counts(player, good_of(item))
    )
