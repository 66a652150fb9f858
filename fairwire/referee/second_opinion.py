"""Checking what a transcript says that the solver found, by solving again."""

from functools import partial

from fairwire.model.goods.valuations import Allocation
from fairwire.referee.progress import Progress
from fairwire.referee.solving import solve
from fairwire.solver.kinds import objection
from fairwire.solver.problem import KINDS_IN_WORDS, Problem, Solution, bundles_of
from fairwire.wording import first_few, listed


async def flaw_in(claimed: Solution, problem: Problem, seconds: float) -> str | None:
    kind, allocation = KINDS_IN_WORDS.get(problem.among, problem.among), claimed.allocation
    if allocation and problem.among in ("maximin-fair", "envy-free-efficient"):
        doubt = await solve(problem, seconds, Progress(), partial(objection, allocation=allocation))
        if doubt.allocation or not doubt.proven:
            return f"is called {kind}, but {'it is not' if doubt.allocation else _UNCONFIRMED}"
    if not claimed.proven:
        return None
    again = await solve(problem, seconds, Progress())
    if not allocation:
        if again.allocation:
            return f"says that no allocation is {kind}, but one is: {_in_words(again.allocation)}"
        return None if again.proven else f"says that no allocation is {kind}, but {_UNCONFIRMED}"
    if again.allocation and (ours := problem.key(again.allocation)) > (
        key := problem.key(allocation)
    ):
        objective = problem.objective
        return (
            f"is called optimal, but there is a better one: its {objective.name} welfare is "
            f"{objective.reported(key)}, and {objective.reported(ours)} is reached when "
            f"{_in_words(again.allocation)}"
        )
    return None if again.proven else f"is called optimal, but {_UNCONFIRMED}"


_UNCONFIRMED = "time ran out to confirm it"


def _in_words(allocation: Allocation) -> str:
    bundles = bundles_of(allocation).items()
    return listed(
        (f"{player} gets {first_few(goods) or 'nothing'}" for player, goods in bundles), 4
    )
