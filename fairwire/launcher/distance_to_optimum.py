"""A negotiation measured afterwards by the known valuations, which may refute its claims."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fairwire.errors import InputError
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.goods.valuations import Allocation, GoodsValuation
from fairwire.protocols.result import Result
from fairwire.referee import solving
from fairwire.referee.progress import Progress
from fairwire.solver.pareto import dominating
from fairwire.solver.problem import Problem

_SECONDS = 10.0  # a yardstick is not worth a long wait


async def with_distance_to_optimum(
    result: Result, valuations: Mapping[str, GoodsValuation], progress: Progress
) -> Result:
    """`result` with the welfare after each deal, and how far that is from the solver's optimum."""
    goods = result.goods or ()
    name = "utilitarian" if result.objective in ("pareto", None) else str(result.objective)
    objective = read_objective(name, len(valuations))
    held: Any = result.endowment
    utilities = {player: each.exact(frozenset(held[player])) for player, each in valuations.items()}
    start, deals = objective.key(list(utilities.values())), []
    for deal in result.deals or ():
        utilities |= {p: valuations[p].exact(frozenset(b)) for p, b in deal.bundles.items()}
        deals.append(replace(deal, welfare=float(objective.key(list(utilities.values())))))
    end = objective.key(list(utilities.values()))
    result = replace(result, deals=tuple(deals), start_welfare=float(start), welfare=float(end))
    try:
        problem = Problem({p: each.over(goods) for p, each in valuations.items()}, goods, objective)
        solution = await solving.solve(problem, _SECONDS, progress)
    except InputError:  # too large for the solver
        return result
    if not solution.allocation:
        return result
    best = objective.key(problem.utilities(solution.allocation))
    if result.optimal and best > end and result.objective != "pareto":
        result = _refuted(result)
    if not solution.proven:
        return result
    return replace(result, optimum=float(best), distance=float(best - end))


async def checked_for_deals_left(
    result: Result, valuations: Mapping[str, GoodsValuation], progress: Progress
) -> Result:
    """`result` without its claim to be optimal, if those whose values are known could all gain."""
    held: Any = {player: frozenset(result.allocation[player]) for player in valuations}
    theirs = frozenset().union(*held.values())
    goods = tuple(good for good in result.goods or () if good in theirs)
    if not (result.optimal and goods and result.objective in ("pareto", "utilitarian")):
        return result
    objective = read_objective("utilitarian", len(valuations))
    try:
        problem = Problem({p: each.over(goods) for p, each in valuations.items()}, goods, objective)
        method = partial(dominating, allocation=held) if result.objective == "pareto" else None
        found = (await solving.solve(problem, _SECONDS, progress, method)).allocation
    except InputError:
        return result
    return _refuted(result) if found and _beats(problem, found, held) else result


def _beats(problem: Problem, better: Allocation, worse: Allocation) -> bool:
    return sum(problem.utilities(better)) > sum(problem.utilities(worse))


def _refuted(result: Result) -> Result:
    """Somebody's report was untrue, so nothing is claimed that rests on the reports."""
    stopped = "no more proposals" if result.stopped == "no deal left" else result.stopped
    return replace(result, optimal=False, refuted=True, exhausted=(), stopped=stopped)
