"""The central optimum. Every player reveals her whole valuation to the referee, who solves.

This is the one procedure in which valuations do not stay home. A player who reveals nothing gets
nothing, and the optimum is among the others.
"""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from pydantic import Field

from fairwire.errors import FairwireError
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.goods.valuations import GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.protocols.conditions import OF_GOODS, OF_PLAYERS
from fairwire.protocols.goods.queries import Reveal
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.options import Options, Seconds
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table
from fairwire.protocols.resource import Resource
from fairwire.solver.cautions import cautions
from fairwire.solver.divisible.split import TOLERANCE, Split
from fairwire.solver.problem import KINDS_IN_WORDS, TIME_LIMIT, Among, Problem, Solution, bundles_of


class NoAllocation(FairwireError):
    """No allocation of the kind asked for exists, or none was found in time."""


class Settings(Options):
    objective: str | None = Field(
        None, description="What to maximise; by default `nash`, or `leximin` if there are chores"
    )
    among: Among = Field(
        "all",
        description="The only kind of allocation that may be chosen",
    )
    time_limit: Seconds = Field(TIME_LIMIT, description="Seconds that the solver may take")
    normalise: bool = Field(
        False, description="Scale each player's values to one size before comparing players"
    )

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
    problem, warnings = pose(valuations, table.resource, table.options, len(table.players))
    solution = await table.optimise(problem)
    table.notes |= findings(problem, solution) | {"revealed": True, "warnings": warnings}
    allocation = allocation_of(problem, solution)
    return {player: tuple(allocation.get(player, ())) for player in table.players}


def default_objective(valuations: Iterable[GoodsValuation]) -> str:
    chores = any(min(each.numbers, default=0) < 0 for each in valuations if not each.monotone)
    return "leximin" if chores else "nash"


def pose(
    valuations: Mapping[str, GoodsValuation], resource: Resource, options: Settings, seats: int
) -> tuple[Problem, tuple[str, ...] | None]:
    """The problem, and any warnings about its objective."""
    objective = read_objective(options.objective or default_objective(valuations.values()), seats)
    problem = cast(Goods, resource).problem(
        valuations, objective.for_fewer(len(valuations)), options.among, normalise=options.normalise
    )
    return problem, tuple(cautions(problem, valuations, normalised=options.normalise)) or None


def findings(problem: Problem, solution: Solution) -> dict[str, Any]:
    """The fields that a solve adds to a result."""
    found, more = solution.allocation, dict[str, Any]()
    if problem.divisible:
        split, more = Split(problem), {"fractions": solution.fractions, "tolerance": TOLERANCE}
        key = found and split.key(split.division(found, solution.fractions))
    else:
        key = found and problem.key(found)
    return more | {
        "objective": problem.objective.name,
        "among": problem.among,
        "optimal": bool(found) and solution.proven,
        "gap": solution.gap,
        "welfare": found and problem.objective.reported(key),
        "feasible": True if found else False if solution.proven else None,
    }


def allocation_of(problem: Problem, solution: Solution) -> Mapping[str, list[str]]:
    if solution.allocation:
        return bundles_of(solution.allocation)
    kind = KINDS_IN_WORDS.get(problem.among, problem.among)
    within = " within the limits" * bool(problem.limits)
    if solution.proven:
        raise NoAllocation(f"no allocation of these goods{within} is {kind}; that is proven")
    raise NoAllocation(f"no {kind} allocation was found in time, but there may be one")


PROCEDURE = Procedure(
    "central",
    "Players reveal their valuations, and the referee computes the optimum",
    divide,
    Promises(optimum="optimal; reveals all"),
    options=Settings,
    needs=("goods",),
    needs_numbers=lambda options: "an optimum",
    honours=(*OF_PLAYERS, *OF_GOODS, "disposal"),
    warning="every player reveals their whole valuation to the referee",
)
