"""A negotiation with_distance_to_optimum afterwards, by someone who holds every valuation."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fairwire.errors import InputError
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.goods.valuations import GoodsValuation
from fairwire.protocols.result import Result
from fairwire.referee import solving
from fairwire.referee.progress import Progress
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
    if not (solution.proven and solution.allocation):
        return result
    best = objective.key(problem.utilities(solution.allocation))
    # A player who lies can make the reports of "no deal left" untrue.
    optimal = result.optimal and (best <= end or result.objective == "pareto")
    return replace(result, optimum=float(best), distance=float(best - end), optimal=optimal)
