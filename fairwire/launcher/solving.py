"""The optimum of a scenario, in one process."""

import time
from dataclasses import replace
from typing import Any, cast

from fairwire.errors import InputError, located
from fairwire.formats.scenario import Scenario, plan_for, resource_in, source_of
from fairwire.protocols.audit import true_view
from fairwire.protocols.goods import central
from fairwire.protocols.result import Result, entitlements_in
from fairwire.protocols.verdicts import judged
from fairwire.referee import solving
from fairwire.referee.progress import Progress
from fairwire.wording import listed


def all_valuations(scenario: Scenario) -> dict[str, Any]:
    """Every player's valuation, in a language that the solver reads."""
    valuations = {}
    with located(source_of(scenario)):
        if missing := [player.name for player in scenario.players if player.valuation is None]:
            raise InputError(f"this needs a valuation for {listed(missing)}")
        resource = resource_in(scenario)
        for player in scenario.players:
            with located(f"player {player.name!r}"):
                valuations[player.name] = resource.for_solver(player.valuation)
    return valuations


async def solve(scenario: Scenario, progress: Progress) -> Result:
    resource = resource_in(scenario)
    if resource.unsolvable:
        raise InputError(f"{source_of(scenario)}: {resource.unsolvable}")
    plan, valuations = plan_for(scenario, "central", {}), all_valuations(scenario)
    settings, began = cast(central.Settings, plan.options), time.perf_counter()
    problem, warnings = central.pose(valuations, resource, settings, len(valuations))
    solution = await solving.solve(
        problem, began + settings.time_limit - time.perf_counter(), progress
    )
    result = Result(
        protocol="solve",
        status="complete",
        players=plan.players,
        seconds=time.perf_counter() - began,
        goods=plan.resource.goods,
        entitlements=entitlements_in(resource),
        warnings=warnings,
        **central.findings(problem, solution),
    )
    try:
        found = central.allocation_of(problem, solution)
    except central.NoAllocation as error:
        return replace(result, status="aborted", reason=str(error))
    result = replace(result, **resource.result_fields(found, plan.players, ()))
    views = {name: true_view(plan, result, name, valuations[name]) for name in valuations}
    return judged(plan, result, views)
