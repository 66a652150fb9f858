"""Each objective's integer programs."""

from functools import partial

from fairwire.solver.integer import ordered
from fairwire.solver.integer.formulation import takes_bids_only
from fairwire.solver.integer.least_envy import minimise_envy
from fairwire.solver.integer.nash import maximise_product
from fairwire.solver.problem import MOST_VARIABLES, Problem
from fairwire.solver.ranks import settle_ranks
from fairwire.solver.search import Search

_SECONDS_A_VARIABLE = 4e-5  # to build and load a program, on a slow machine


def is_in_reach(search: Search) -> bool:
    """Whether the program is within the limit of size, and could be built in the time left."""
    size = _size(search.problem)
    return size <= MOST_VARIABLES and size * _SECONDS_A_VARIABLE < search.seconds_in_all


def _size(problem: Problem) -> int:
    players, numbers = (
        len(problem.valuations),
        sum(len(v.numbers) + 1 for v in problem.valuations.values()),
    )
    size = numbers if takes_bids_only(problem) else players * problem.items
    return size + players * numbers * bool(problem.envy_rule or problem.objective.kind == "envy")


def maximise(search: Search) -> bool:
    """Whether it could be tried. If so, the best allocation is proven when this returns."""
    if not is_in_reach(search):
        return False
    objective = search.problem.objective
    if objective.kind == "nash":
        maximise_product(search)
    elif objective.kind == "envy":
        minimise_envy(search)
    elif objective.kind == "leximin":
        if not search.best:
            ordered.raise_rank(search, 1)
        if search.best:
            settle_ranks(
                search, partial(ordered.raise_rank, search), partial(ordered.lift_one, search)
            )
    elif objective.rank:
        ordered.raise_rank(search, objective.rank)
    else:
        ordered.maximise_average(search)
    return True
