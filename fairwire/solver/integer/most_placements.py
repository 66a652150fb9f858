"""How many goods the limits allow to be handed out, where a flow cannot tell.

That is so if lists of clashes overlap, or if minimums compete with the goods that count.
"""

from collections.abc import Callable, Sequence

from fairwire.errors import InputError
from fairwire.model.goods.limits import Limits
from fairwire.solver.integer.holdings import deal_out, handed_out
from fairwire.solver.programs.clock import Clock, OutOfTime, ruling_clock
from fairwire.solver.programs.program import Program, SolverFailure

_SECONDS = 60.0


def most_placements(
    players: Sequence[str], goods: Sequence[str], limits: Limits, counts: Callable[[str, str], bool]
) -> int:
    try:
        program = Program(Clock(_SECONDS, within=ruling_clock()))
        holdings = deal_out(program, players, goods, limits)
        goal = handed_out(holdings, counts)
        solved = program.maximise(goal, 0.5)
    except (OutOfTime, SolverFailure):
        raise InputError("the clashes overlap too much to be worked out in the time") from None
    if not solved:
        raise InputError("with these clashes, the players cannot all have their at_least")
    return round(goal.at(solved.point))
