"""A user's allocation of a user's scenario, by every criterion."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from fairwire.formats import allocation as allocations
from fairwire.formats.scenario import Source, read_scenario
from fairwire.launcher.solving import all_valuations
from fairwire.model.evaluation import Evaluation, evaluate_cake, evaluate_goods
from fairwire.model.objectives import read_objective
from fairwire.model.problem import TIME_LIMIT
from fairwire.protocols.plan import make_plan
from fairwire.protocols.views import explain, true_view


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
    cake = read.goods is None
    plan = make_plan("even-paz" if cake else "round-robin", shares, {"audit": "full"}, read.goods)
    if read.goods is None:
        found = evaluate_cake(valuations, shares, time_limit)
    else:
        found = evaluate_goods(valuations, read.goods, shares, time_limit)
    utilities = [Fraction(repr(utility)) for utility in found.utilities.values()]
    views = (true_view(plan, shares, name, valuation) for name, valuation in valuations.items())
    return replace(
        found,
        welfare={each.name: each.welfare(utilities) for each in extra} | found.welfare,
        explanations={view.player: explain(view, len(shares), cake=cake) for view in views},
    )
