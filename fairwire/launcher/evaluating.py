"""A user's allocation of a user's scenario, by every criterion."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fairwire.formats import allocation as allocations
from fairwire.formats.scenario import Source, load, plan_for, resource_in
from fairwire.launcher.solving import all_valuations
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.numbers import finite, meant
from fairwire.protocols.audit import true_view
from fairwire.protocols.explanations import explain
from fairwire.protocols.resource import Besides, Resource
from fairwire.protocols.result import Result
from fairwire.solver.divisible.split import TOLERANCE
from fairwire.solver.problem import TIME_LIMIT
from fairwire.wording import sum_of_money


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
    shares, besides = allocations.read_allocation(allocation, read)
    if besides.rent or (besides.payments and "rent" in read.options):
        read = load(read, at_most=1)  # a room each
    valuations = all_valuations(read, ordinal=True)
    objectives = [objectives] if isinstance(objectives, str) else objectives
    extra = [read_objective(name, len(shares)) for name in objectives]
    resource, seconds = resource_in(read), time_limit if solver else 0
    plan = plan_for(read, resource.any_protocol, {"audit": "full"})
    normalise = getattr(plan.options, "normalise", False)
    found = resource.evaluate(
        valuations, shares, extra, seconds, normalise=normalise, besides=besides
    )
    if besides.payments and (broken := _unpaid(besides, resource, read.options.get("rent"))):
        found = replace(
            found,
            broken_limits=found.broken_limits + broken,
            pareto_efficient=found.pareto_efficient and None,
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
    explanations = {view.player: explain(resource, view, shares) for view in views}
    return replace(found, explanations=explanations)


def _unpaid(besides: Besides, resource: Resource, rent: object) -> tuple[str, ...]:
    """Budgets that are passed, and money that comes from nowhere or goes nowhere."""
    broken = [
        f"{player} pays {sum_of_money(paid)}, past a budget of "
        f"{sum_of_money(resource.budgets[player])}"
        for player, paid in besides.payments.items()
        if meant(paid) > resource.budgets.get(player, math.inf)
    ]
    paid = math.fsum(besides.payments.values())
    due = finite(rent, "the rent") if rent else paid * besides.rent
    if abs(paid - due) > 1e-12 * math.fsum(map(abs, besides.payments.values())):
        hint = "" if rent else "; if that is a rent, pass it as in -o rent=1200"
        broken.append(
            f"the payments add up to {sum_of_money(paid)}, and not to {sum_of_money(due)}{hint}"
        )
    return tuple(broken)
