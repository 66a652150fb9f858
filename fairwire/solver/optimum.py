"""Solving a problem, whatever its objective."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from fairwire.errors import InputError
from fairwire.model.goods.placements import Placements
from fairwire.model.goods.valuations import Allocation, Bids
from fairwire.solver import nash, ordered
from fairwire.solver.assignment import assign
from fairwire.solver.problem import Problem, Solution, allocation_from
from fairwire.solver.search import OutOfTime, Search
from fairwire.solver.ties import tidied


def optimise(search: Search, *, tidy: bool = True) -> Solution:
    """With `tidy`, a choice among equally good allocations is made with care, and not by chance."""
    solution = _optimum(search)
    if not (tidy and solution.allocation):
        return solution
    return replace(solution, allocation=tidied(search, solution.allocation))


def _optimum(search: Search) -> Solution:
    problem = search.problem
    objective = problem.objective
    if assign(search):
        return Solution(search.best, proven=True, gap=0.0)
    if problem.limits or problem.disposal:
        _any_within_limits(search)
    else:
        search.offer(_best_bids_first(problem) if problem.all_bids else _neediest_first(problem))
    ranks = [k for k, weight in enumerate(objective.weights, 1) if weight]
    try:
        if objective.kind == "nash":
            nash.maximise_product(search)
        elif objective.kind == "leximin":
            ordered.raise_rank(search, 1)
            for k in range(2, len(search.utilities) + 1):
                ordered.raise_rank(search, k, keep_lower=True)
        elif len(ranks) == 1 and objective.weights[ranks[0] - 1] > 0:
            ordered.raise_rank(search, ranks[0])
        else:
            ordered.maximise_average(search, objective.weights)
    except OutOfTime:
        return search.solution()
    return search.solution(proven=True)


# Quick first allocations, so that even the shortest time limit has something to return.


def _any_within_limits(search: Search) -> None:
    problem = search.problem
    for counts in (None, problem.counts) if problem.disposal else (None,):
        with suppress(InputError):
            flow = Placements(list(problem.valuations), problem.goods, problem.limits, counts)
            if problem.admits(allocation := allocation_from(flow.bundles())):
                search.offer(allocation)


def _best_bids_first(problem: Problem) -> Allocation:
    allocation: Allocation = dict.fromkeys(problem.valuations, frozenset())
    bids = [
        (float(value) / (len(goods) or 1) ** 0.5, player, goods)
        for player, valuation in problem.valuations.items()
        if isinstance(valuation, Bids)
        for goods, value in valuation.entries
    ]
    taken: set[str] = set()
    for _, player, goods in sorted(bids, key=lambda bid: -bid[0]):
        if not allocation[player] and taken.isdisjoint(goods):
            allocation[player] = goods
            taken |= goods
    return allocation


def _neediest_first(problem: Problem) -> Allocation:
    allocation: Allocation = dict.fromkeys(problem.valuations, frozenset())
    utilities = dict(zip(allocation, problem.utilities(allocation), strict=True))

    def need(player: str, gained: Fraction) -> tuple[bool, Fraction]:
        gain, has = gained - utilities[player], utilities[player]
        return gain > 0, gain / max(has, gain / 1000) if gain > 0 else gained

    for good in problem.goods:
        gained = {p: v.exact(allocation[p] | {good}) for p, v in problem.valuations.items()}
        taker = max(gained, key=lambda player: need(player, gained[player]))
        allocation[taker], utilities[taker] = allocation[taker] | {good}, gained[taker]
    return allocation
