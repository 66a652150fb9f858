"""A user's allocation of a user's scenario, by every criterion."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from fairwire.formats import allocation as allocations
from fairwire.formats.scenario import Source, read_scenario, resource_in
from fairwire.launcher.solving import all_valuations
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import read_objective
from fairwire.protocols.audit import true_view
from fairwire.protocols.explanations import explain
from fairwire.protocols.plan import make_plan
from fairwire.solver.problem import TIME_LIMIT


def evaluate(
    scenario: Source,
    allocation: allocations.Source,
    *,
    objectives: Iterable[str] = (),
    time_limit: float = TIME_LIMIT,
) -> Evaluation:
    """Judge an allocation: a `Result`, a mapping from names to shares, or a file of either.

    `objectives` adds such as `rank:2` or `owa:3,2,1` to the usual measures of welfare.
    """
    read = read_scenario(scenario)
    valuations, shares = all_valuations(read), allocations.read_allocation(allocation, read)
    objectives = [objectives] if isinstance(objectives, str) else objectives
    extra = [read_objective(name, len(shares)) for name in objectives]
    resource = resource_in(read)
    plan = make_plan(resource.any_protocol, shares, {"audit": "full"}, resource)
    found = resource.evaluate(valuations, shares, time_limit)
    utilities = [Fraction(repr(utility)) for utility in found.utilities.values()]
    views = (true_view(plan, shares, name, valuation) for name, valuation in valuations.items())
    return replace(
        found,
        welfare={each.name: each.welfare(utilities) for each in extra} | found.welfare,
        explanations={view.player: explain(resource, view, len(shares)) for view in views},
    )
