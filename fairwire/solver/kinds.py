"""The optimum among the allocations of one kind. Two kinds take a search even to recognise."""

import math
from dataclasses import replace

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.optimum import optimum
from fairwire.solver.pareto import dominating
from fairwire.solver.problem import Problem, Solution
from fairwire.solver.programs.clock import Clock
from fairwire.solver.search import Search
from fairwire.solver.shares import at_most, maximin_shares
from fairwire.solver.ties import tidied


def optimise(search: Search) -> Solution:
    """Among equally good allocations, the choice is made with care, and not by chance."""
    if search.problem.divisible:
        from fairwire.solver.divisible import optimum as with_parts  # numpy is slow to load

        return with_parts.optimum(search)
    methods = {"maximin-fair": _maximin_fair, "envy-free-efficient": _envy_free_and_efficient}
    solution = methods.get(search.problem.among, optimum)(search)
    if not solution.allocation:
        return solution
    return replace(solution, allocation=tidied(search, solution.allocation))


def objection(search: Search, allocation: Allocation) -> Solution:
    """An allocation that shows this one not to be maximin fair, or efficient, as was asked."""
    problem = search.problem
    if problem.among != "maximin-fair":
        return dominating(_inner(search, _among_all(problem)), allocation)
    if _is_surely_maximin_fair(problem, allocation):
        return Solution(None, proven=True)
    shares = zip(
        maximin_shares(problem, search).values(), problem.utilities(allocation), strict=True
    )
    certain = True
    for share, utility in shares:
        if (met := share.is_met_by(utility)) is False:
            return Solution(share.division or allocation, proven=True)
        certain &= bool(met)
    return Solution(None, certain)


def _among_all(problem: Problem) -> Problem:
    return replace(problem, among="all", rivals=())


def _inner(search: Search, problem: Problem, seconds: float = math.inf) -> Search:
    return Search(problem, seconds, within=search)


def _is_surely_maximin_fair(problem: Problem, allocation: Allocation) -> bool:
    bounds = (at_most(problem, player) for player in problem.valuations)
    pairs = zip(problem.utilities(allocation), bounds, strict=True)
    return all(bound is not None and utility >= bound for utility, bound in pairs)


def _maximin_fair(search: Search) -> Solution:
    problem = search.problem
    if problem.additive:  # the shares may be hard to find, and often they do not matter
        wider = optimum(_inner(search, _among_all(problem), search.seconds_left / 8))
        if wider.proven and _is_surely_maximin_fair(problem, wider.allocation or {}):
            return wider
    shares = maximin_shares(problem, Clock(search.seconds_left / 2, within=search))
    floors = {player: share.most for player, share in shares.items() if share.most is not None}
    if len(floors) < len(shares):
        return Solution(None, proven=False)
    search.problem = replace(problem, shares=floors)
    found = optimum(search)
    exact = all(share.exact is not None for share in shares.values())
    return found if exact else Solution(found.allocation, proven=False)


def _envy_free_and_efficient(search: Search) -> Solution:
    """Take the best that is envy-free. If another dominates it, rule out all that this one does."""
    problem = search.problem
    while (found := optimum(_inner(search, problem, search.seconds_left * 0.8))).allocation:
        better = objection(search, found.allocation)
        if not better.allocation:
            return found if better.proven else better
        rival = tuple(problem.utilities(better.allocation))
        problem = replace(problem, rivals=(*problem.rivals, rival))
    return found
