"""Pareto efficiency of goods: an allocation that dominates the given one, or a proof of none."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from fairwire.model.criteria.welfare import pareto_dominates
from fairwire.model.goods.valuations import Allocation
from fairwire.solver import enumeration
from fairwire.solver.optimum import AT_ALL, AT_ONCE, BEFORE_HIGHS, Method, check_size, take_turns
from fairwire.solver.problem import Solution
from fairwire.solver.programs.bundle_value import TooHard
from fairwire.solver.programs.clock import OutOfTime
from fairwire.solver.search import Search

Witness = Callable[[Allocation], None]


def dominating(search: Search, allocation: Allocation) -> Solution:
    """The search's problem must be among all allocations, with an objective that is monotone."""
    check_size(problem := search.problem)
    found: list[Allocation] = []
    count = enumeration.count_of(problem)
    ways = [_by_prices] * bool(problem.additive and count > AT_ONCE)
    ways += [_by_programs] * (count > BEFORE_HIGHS) + [_by_trying_all] * (count <= AT_ALL)
    with suppress(OutOfTime, TooHard), search.ruling():
        utilities = problem.utilities(allocation)
        methods: list[Method] = [partial(way, search, utilities, found.append) for way in ways]
        if take_turns(search, methods):
            return Solution(next(iter(found), None), proven=True)
    return Solution(None, proven=False)


def _by_trying_all(search: Search, utilities: list[Fraction], witness: Witness) -> bool:
    outcomes = enumeration.Outcomes(search.problem, search)
    had = [int(each * outcomes.per) for each in utilities]
    for codes, whole in outcomes:
        if whole > had and pareto_dominates(whole, had):
            witness(outcomes.allocation(codes))
            break
    return True


def _by_prices(search: Search, utilities: list[Fraction], witness: Witness) -> bool:
    from fairwire.solver.additive.demands import Demands
    from fairwire.solver.additive.market import Market
    from fairwire.solver.additive.matrix import Matrix
    from fairwire.solver.additive.methods import has_prices
    from fairwire.solver.additive.needs import Demand
    from fairwire.solver.programs.cover import TooMany
    from fairwire.solver.programs.deepening import LAST_CAP

    if not has_prices(matrix := Matrix(search.problem, search)):
        return False
    demands = Demands(Market(matrix), search)
    floors = tuple(map(matrix.at_least, range(len(utilities)), utilities))
    with suppress(TooMany):
        demands.prepare(Demand(floors), LAST_CAP // 5)
    with suppress(TooMany):
        for seat, floor in enumerate(floors):
            raised = Demand((*floors[:seat], floor + 1, *floors[seat + 1 :]))
            if better := demands.meet(raised, LAST_CAP // 5):
                witness(better)
                break
        return True
    return False


def _by_programs(search: Search, utilities: list[Fraction], witness: Witness) -> bool:
    from fairwire.solver.integer.formulation import Formulation
    from fairwire.solver.integer.goals import is_in_reach
    from fairwire.solver.programs.linear import total
    from fairwire.solver.programs.program import SolverFailure

    if not is_in_reach(search):
        return False
    with suppress(SolverFailure):
        formulation = Formulation(search)
        for player, utility in zip(formulation.players, utilities, strict=True):
            formulation.demand(player, utility)
        formulation.outdo(utilities)
        steering = total(map(formulation.utility, formulation.players))
        if found := formulation.attempt(steering, math.inf):  # any one will do
            witness(found.allocation)
        return True
    return False
