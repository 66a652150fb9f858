"""A user's allocation of a user's scenario, by every criterion."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fairwire.formats import allocation as allocations
from fairwire.formats.scenario import Source, load, plan_for, resource_in
from fairwire.launcher.solving import all_valuations
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import read_objective
from fairwire.protocols.audit import true_view
from fairwire.protocols.explanations import explain
from fairwire.protocols.result import Result
from fairwire.solver.divisible.split import TOLERANCE
from fairwire.solver.problem import TIME_LIMIT


def evaluate(
    scenario: Source,
    allocation: allocations.Source,
    *,
    objectives: Iterable[str] = (),
    time_limit: float = TIME_LIMIT,
    solver: bool = True,
    **options: Any,
) -> Evaluation:
    """Judge an allocation: a `Result`, a mapping from names to shares, or a file of either.

    `objectives` adds such as `rank:2` or `owa:3,2,1` to the usual measures of welfare. Without the
    `solver`, Pareto efficiency and maximin shares are left undecided.
    """
    read = load(scenario, **options)
    if (
        read.protocol == "rent"
        or "rent" in read.options
        or getattr(allocation, "protocol", "") == "rent"
    ):
        read = load(read, at_most=1)  # a room each
    valuations, (shares, besides) = (
        all_valuations(read),
        allocations.read_allocation(allocation, read),
    )
    objectives = [objectives] if isinstance(objectives, str) else objectives
    extra = [read_objective(name, len(shares)) for name in objectives]
    resource, seconds = resource_in(read), time_limit if solver else 0
    plan = plan_for(read, resource.any_protocol, {"audit": "full"})
    normalise = getattr(plan.options, "normalise", False)
    found = resource.evaluate(
        valuations, shares, extra, seconds, normalise=normalise, besides=besides
    )
    division = Result(
        protocol="",
        status="complete",
        players=plan.players,
        allocation=shares,
        fractions=found.fractions or None,
        tolerance=TOLERANCE if found.fractions else None,
        payments=found.payments or None,
        unit=besides.unit if found.payments else None,
    )
    views = (true_view(plan, division, name, valuation) for name, valuation in valuations.items())
    explanations = {view.player: explain(resource, view, len(shares)) for view in views}
    return replace(found, explanations=explanations)
