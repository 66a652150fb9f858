"""The central optimum. Every player reveals her whole valuation to the referee, who solves.

This is the one procedure in which valuations do not stay home. A player who reveals nothing gets
nothing, and the optimum is among the others.
"""

from collections.abc import Mapping
from typing import Any, cast

from pydantic import Field

from fairwire.errors import FairwireError
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.goods.valuations import GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.protocols.goods.queries import Reveal
from fairwire.protocols.options import Options, Seconds
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table
from fairwire.solver.problem import TIME_LIMIT, Among, Problem, Solution


class NoAllocation(FairwireError):
    """No allocation of the kind asked for exists, or none was found in time."""


class Settings(Options):
    objective: str | None = Field(
        None, description="What to maximise; by default `nash`, or `leximin` if there are chores"
    )
    among: Among = Field(
        "all", description="Optimise among `envy-free`, `ef1` or `proportional` allocations only"
    )
    time_limit: Seconds = Field(TIME_LIMIT, description="Seconds that the solver may take")

    def check_for(self, players: int) -> None:
        read_objective(self.objective or "nash", players)


async def divide(table: Table[Settings]) -> Bundles:
    # 1. Everyone reveals her valuation.
    written = await table.ask_all((player, Reveal(table.goods)) for player in table.players)
    valuations = {
        player: cast(GoodsValuation, read_valuation(each))
        for player, each in zip(table.players, written, strict=True)
        if each is not None
    }
    if not valuations:
        raise NoAllocation("nobody revealed a valuation")

    # 2. The referee solves.
    problem = pose(valuations, table.goods, table.options, len(table.players))
    solution = await table.optimise(problem)
    table.notes |= findings(problem, solution) | {"revealed": True}
    allocation = allocation_of(problem, solution)
    return {player: tuple(allocation.get(player, ())) for player in table.players}


def pose(
    valuations: Mapping[str, GoodsValuation], goods: tuple[str, ...], options: Settings, seats: int
) -> Problem:
    chores = any(number < 0 for each in valuations.values() for number in each.numbers)
    objective = read_objective(options.objective or ("leximin" if chores else "nash"), seats)
    return Problem(valuations, goods, objective.for_fewer(len(valuations)), options.among)


def findings(problem: Problem, solution: Solution) -> dict[str, Any]:
    """The fields that a solve adds to a result."""
    found = solution.allocation
    return {
        "objective": problem.objective.name,
        "among": problem.among,
        "optimal": bool(found) and solution.proven,
        "gap": solution.gap,
        "welfare": found and problem.objective.welfare(problem.utilities(found)),
        "feasible": True if found else False if solution.proven else None,
    }


def allocation_of(problem: Problem, solution: Solution) -> Mapping[str, frozenset[str]]:
    if solution.allocation:
        return solution.allocation
    kind = "EF1" if problem.among == "ef1" else problem.among
    if solution.proven:
        raise NoAllocation(f"no allocation of these goods is {kind}; that is proven")
    raise NoAllocation(f"no {kind} allocation was found in time, but there may be one")


PROCEDURE = Procedure(
    "central",
    "Players reveal their valuations, and the referee computes the optimum",
    divide,
    Promises(optimum="optimal; reveals all"),
    options=Settings,
    needs=("goods",),
    warning="every player reveals their whole valuation to the referee",
)
