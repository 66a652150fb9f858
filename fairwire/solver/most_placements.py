"""How many goods the limits allow to be handed out."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from fairwire.errors import InputError
from fairwire.model.goods.limits import Limits
from fairwire.model.goods.placements import Placements
from fairwire.solver.holdings import deal_out
from fairwire.solver.items import good_of
from fairwire.solver.programs.highs import Program
from fairwire.solver.programs.linear import total

_SECONDS = 60.0


def most_placements(
    players: Sequence[str],
    goods: Sequence[str],
    limits: Limits,
    counts: Callable[[str, str], bool] | None,
) -> int:
    """A flow tells, unless lists of clashes overlap, or minimums compete with what `counts`."""
    if not (counts and limits.at_least):
        with suppress(InputError):
            flow = Placements(players, goods, limits, counts)
            if flow.exact or flow.count == sum(map(limits.supply, goods)):
                return flow.count
    program = Program()
    holdings = deal_out(program, players, goods, limits)
    goal = total(
        holds
        for player in players
        for item, holds in holdings[player].items()
        if not counts or counts(player, good_of(item))
    )
    status, point, _ = program.maximise(goal, 0.5, seconds=_SECONDS)
    if status == "infeasible":
        raise InputError("with these clashes, the players cannot all have their at_least")
    if status != "solved" or not point:
        raise InputError(f"the clashes overlap too much to be worked out in {_SECONDS:g} s")
    return round(goal.at(point))
