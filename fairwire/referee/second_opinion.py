"""Checking what a transcript says that the solver found, by solving again."""

from fractions import Fraction
from functools import partial
from typing import Any

from fairwire.model.criteria.weighted_product import logarithm
from fairwire.model.goods.valuations import Allocation
from fairwire.referee.progress import Progress
from fairwire.referee.solving import solve
from fairwire.solver.divisible.split import TOLERANCE, Split
from fairwire.solver.kinds import objection
from fairwire.solver.problem import KINDS_IN_WORDS, Problem, Solution, bundles_of
from fairwire.wording import first_few, listed

_UNCONFIRMED = "time ran out to confirm it"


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
    objective, key = problem.objective, _key(claimed, problem)
    ours = _key(again, problem) if again.allocation else key
    if ours > key and not (problem.divisible and _is_close(ours, key, problem)):
        return (
            f"is called optimal, but there is a better one: its {objective.name} welfare is "
            f"{objective.reported(key)}, and {objective.reported(ours)} is reached when "
            f"{_in_words(again.allocation or {})}"
        )
    return None if again.proven else f"is called optimal, but {_UNCONFIRMED}"


def _in_words(allocation: Allocation) -> str:
    bundles = bundles_of(allocation).items()
    return listed(
        (f"{player} gets {first_few(goods) or 'nothing'}" for player, goods in bundles), 4
    )


def is_admitted(claimed: Solution, problem: Problem) -> bool:
    allocation = claimed.allocation or {}
    if not problem.divisible:
        return not claimed.fractions and problem.admits(allocation)
    split = Split(problem)
    named = allocation.keys() == problem.valuations.keys() >= (claimed.fractions or {}).keys()
    return named and split.admits(split.division(allocation, claimed.fractions))


def _key(solution: Solution, problem: Problem) -> Any:
    if not problem.divisible:
        return problem.key(solution.allocation or {})
    return (split := Split(problem)).key(
        split.division(solution.allocation or {}, solution.fractions)
    )


def _is_close(ours: Any, theirs: Any, problem: Problem) -> bool:
    """With goods that may be split, each of the two may be off by the tolerance."""
    slack = 2 * TOLERANCE * len(problem.valuations)
    if problem.objective.kind == "nash":
        logs = [
            key[1].log if problem.objective.powers else logarithm(key[1]) for key in (ours, theirs)
        ]
        return bool(ours[0] == theirs[0] and logs[0] - logs[1] <= slack)
    slack *= float(
        max(map(Split(problem).size, problem.valuations))
        * max([Fraction(1), *map(abs, problem.objective.weights)])
    )
    pairs = (
        zip(ours, theirs, strict=True) if problem.objective.kind == "leximin" else [(ours, theirs)]
    )
    return next((bool(a < b) for a, b in pairs if abs(a - b) > slack), True)
