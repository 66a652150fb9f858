"""The optimum of a scenario, in one process."""

import time
from dataclasses import replace
from typing import Any, cast

from fairwire.errors import InputError, located
from fairwire.formats.scenario import Scenario, plan_for, resource_in, source_of
from fairwire.formats.transcript import heading
from fairwire.launcher.solving_a_cake import Stretches
from fairwire.model.goods.ordinal import Ordinal
from fairwire.protocols.audit import true_view
from fairwire.protocols.goods import central
from fairwire.protocols.plan import SCENARIO_OPTIONS, Plan, make_plan
from fairwire.protocols.procedure import Promises
from fairwire.protocols.result import Result, entitlements_in
from fairwire.protocols.verdicts import judged
from fairwire.referee import solving
from fairwire.referee.progress import Progress
from fairwire.referee.recorded_seats import as_stored
from fairwire.wording import listed


def all_valuations(scenario: Scenario, *, ordinal: bool = False) -> dict[str, Any]:
    """Every player's valuation, in a language that the solver reads, or else `ordinal` as it is."""
    valuations = {}
    with located(source_of(scenario)):
        if missing := [player.name for player in scenario.players if player.valuation is None]:
            raise InputError(f"this needs a valuation for {listed(missing)}")
        resource = resource_in(scenario)
        for player in scenario.players:
            with located(f"player {player.name!r}"):
                kept = ordinal and isinstance(player.valuation, Ordinal)
                valuations[player.name] = (
                    player.valuation if kept else resource.for_solver(player.valuation)
                )
    return valuations


async def solve(scenario: Scenario, progress: Progress) -> Result:
    """For a report, `progress` overhears the lines that a transcript would have."""
    plan, valuations, stretches = _posed(scenario)
    settings, began = cast(central.Settings, plan.options), time.perf_counter()
    goods, values = (
        (stretches.goods, stretches.valuations) if stretches else (plan.resource, valuations)
    )
    problem, warnings = central.pose(values, goods, settings, len(valuations))
    solution = await solving.solve(
        problem, began + settings.time_limit - time.perf_counter(), progress
    )
    result = Result(
        protocol="solve",
        status="complete",
        players=plan.players,
        seconds=time.perf_counter() - began,
        goods=plan.resource.goods,
        entitlements=entitlements_in(plan.resource),
        warnings=warnings,
        **central.findings(problem, solution),
    )
    if progress.overhear:
        progress.overhear(as_stored(heading("solve", plan) | {"event": "run", "protocol": "solve"}))
    try:
        found: Any = central.allocation_of(problem, solution)
    except central.NoAllocation as error:
        return replace(result, status="aborted", reason=str(error))
    cuts: set[float] = set()
    if stretches:
        found, result = stretches.pieces(solution), replace(result, fractions=None)
        cuts = {end for piece in found.values() for _, end in piece} - {1}
        envy_free = problem.objective.kind == "nash" and problem.among == "all" and solution.proven
        plan = replace(
            plan, procedure=replace(plan.procedure, promises=Promises(envy_free=envy_free))
        )
    result = replace(result, **plan.resource.result_fields(found, plan.players, cuts))
    views = {name: true_view(plan, result, name, valuations[name]) for name in valuations}
    return judged(plan, result, views)


def _posed(scenario: Scenario) -> tuple[Plan, dict[str, Any], Stretches | None]:
    resource, valuations = resource_in(scenario), all_valuations(scenario)
    if resource.goods:
        return plan_for(scenario, "central", {}), valuations, None
    with located(source_of(scenario)):
        stretches = Stretches(resource, valuations)
        options = {k: v for k, v in scenario.options.items() if k not in SCENARIO_OPTIONS}
        plan = make_plan("central", valuations, options, stretches.goods)
    return replace(plan, resource=resource), valuations, stretches
