"""Solving a problem: a good allocation at once, and then the methods that can prove one best."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fairwire.errors import InputError
from fairwire.model.goods.valuations import Allocation
from fairwire.solver import enumeration, starts
from fairwire.solver.neighbours import wander
from fairwire.solver.problem import MOST_VARIABLES, Problem, Solution
from fairwire.solver.programs.bundle_value import TooHard
from fairwire.solver.programs.clock import OutOfTime
from fairwire.solver.programs.linear import scale_for
from fairwire.solver.search import Search, Unbeatable

# Counted in allocations. Up to the first, trying all beats any other method; up to the second,
# it beats HiGHS. Up to the third it takes turns with HiGHS.
AT_ONCE, BEFORE_HIGHS, AT_ALL = 1000, 20_000, 3_000_000

Method = Callable[[], bool]  # whether it has proven the best so far optimal, or else given up


def optimum(search: Search) -> Solution:
    check_size(search.problem)
    try:
        with search.ruling():
            return search.solution(proven=_prove(search))
    except Unbeatable:
        return search.solution(proven=True)
    except (OutOfTime, TooHard):
        return search.solution(proven=False)


def _prove(search: Search) -> bool:
    problem = search.problem
    if problem.objective.kind == "envy" and problem.objective.degree[0] != "total":
        search.cap(0)
    began = search.seconds_left
    start = starts.offer_any(search)
    # Judging the last allocation, and handing it over, take a few times as long as that did.
    search.hold_back(min(4 * (began - search.seconds_left), began / 4))
    if (count := enumeration.count_of(problem)) <= AT_ONCE:
        return enumeration.try_all(search)
    methods: list[Method] = []
    if problem.among != "all" and problem.objective.kind != "envy":
        methods.append(partial(_among_all, search))
    if problem.additive:
        from fairwire.solver.additive.methods import additive_methods  # numpy is slow to load

        methods += additive_methods(search, start)
    else:
        methods += _other_methods(search)
    if count <= BEFORE_HIGHS or (count <= 15 * BEFORE_HIGHS and _needs_rounding(problem)):
        return take_turns(search, [*methods[:1], partial(enumeration.try_all, search)])
    if start and (not problem.additive or problem.envy_rule or problem.objective.kind == "envy"):
        methods.append(partial(_wander, search, start))
    methods.append(partial(_by_integer_programs, search))
    return take_turns(search, methods + [partial(enumeration.try_all, search)] * (count <= AT_ALL))


def take_turns(search: Search, methods: list[Method]) -> bool:
    """Nothing tells beforehand which will be quickest, so each gets ever longer turns."""
    seconds = min(2.0, search.seconds_left / 2)
    while methods:
        for method in list(methods):
            with search.turn(seconds if len(methods) > 1 else math.inf):
                if method():
                    return True
                methods.remove(method)
        seconds *= 4
    return False


def _other_methods(search: Search) -> list[Method]:
    problem, methods = search.problem, list[Method]()
    plain = not (problem.limits or problem.disposal)
    if problem.all_bids and problem.free_disposal and not problem.limits:
        from fairwire.solver.auctions import Auction

        auction = Auction(search)
        with suppress(TooHard):
            search.offer(auction.allocation())
        if problem.objective.is_plain_sum and problem.among == "all":
            methods.append(auction.maximise_sum)
    with search.turn(search.seconds_left / 3), suppress(TooHard):
        if picked := starts.round_robin(search, None):
            search.offer(picked)
    with search.turn(search.seconds_left / 8), suppress(TooHard):
        if plain and not problem.all_bids:
            search.offer(starts.neediest_first(search))
    return methods


def _among_all(search: Search) -> bool:
    """The optimum among all allocations is often of the kind asked for, and always bounds it."""
    problem = replace(search.problem, among="all", shares={}, rivals=())
    wider = Search(problem, math.inf, within=search)
    found: list[Allocation] = []
    wider.on_best = found.append
    proven = optimum(wider).proven
    if proven and wider.best:
        search.cap(wider.key)
    for allocation in reversed(found[-8:]):
        search.offer(allocation)
    if problem.objective.kind == "owa":
        search.bounded(wider.reached if proven and wider.best else wider.bound)
    search.check()
    return proven and not wider.best


def _wander(search: Search, start: Allocation) -> bool:
    problem = search.problem
    if not (problem.all_bids and problem.objective.is_plain_sum and problem.among == "all"):
        with search.turn(search.seconds_left / 2), suppress(TooHard):
            wander(search, search.best or start, 2 * len(start) * len(problem.goods))
    return False


def _by_integer_programs(search: Search) -> bool:
    from fairwire.solver.integer.goals import maximise
    from fairwire.solver.programs.program import SolverFailure

    with suppress(SolverFailure, TooHard):
        return maximise(search)
    return False


def _needs_rounding(problem: Problem) -> bool:
    """Then HiGHS must rule out every near-tie by itself."""
    return not scale_for(n for each in problem.valuations.values() for n in each.numbers).whole


def check_size(problem: Problem) -> None:
    size = 0 if problem.all_bids and not problem.limits else len(problem.valuations) * problem.items
    if size > MOST_VARIABLES:
        raise InputError(
            f"this needs about {size:,} variables, past the limit of {MOST_VARIABLES:,}"
        )
