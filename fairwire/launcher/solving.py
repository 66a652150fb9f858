"""The optimum of a scenario, in one process."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

from fairwire.errors import InputError, listed, located
from fairwire.formats.scenario import Scenario, plan_for, source_of
from fairwire.model.goods import GoodsValuation
from fairwire.protocols import central
from fairwire.protocols.result import Result
from fairwire.protocols.verdicts import judged
from fairwire.protocols.views import true_view
from fairwire.referee import solving
from fairwire.referee.progress import Progress


def all_valuations(scenario: Scenario) -> dict[str, Any]:
    """Every player's valuation, in a language that the solver reads."""
    valuations = {}
    with located(source_of(scenario)):
        if missing := [player.name for player in scenario.players if player.valuation is None]:
            raise InputError(f"this needs a valuation for {listed(missing)}")
        for player in scenario.players:
            valuations[player.name] = valuation = player.valuation
            if isinstance(valuation, GoodsValuation):
                with located(f"player {player.name!r}"):
                    valuations[player.name] = valuation.over(scenario.goods or ())
    return valuations


async def solve(scenario: Scenario, options: Mapping[str, Any], progress: Progress) -> Result:
    if scenario.goods is None:
        raise InputError(
            f"{source_of(scenario)}: is a cake, and only goods are solved for; use run"
        )
    plan, valuations = plan_for(scenario, "central", options), all_valuations(scenario)
    settings, began = cast(central.Settings, plan.options), time.perf_counter()
    problem = central.pose(valuations, scenario.goods, settings, len(valuations))
    solution = await solving.solve(problem, settings.time_limit, progress)
    result = Result(
        protocol="solve",
        status="complete",
        players=plan.players,
        seconds=time.perf_counter() - began,
        goods=plan.goods,
        **central.findings(problem, solution),
    )
    try:
        result = replace(result, **plan.tidy(central.allocation_of(problem, solution)))
    except central.NoAllocation as error:
        return replace(result, status="aborted", reason=str(error))
    views = {
        name: true_view(plan, result.allocation, name, valuations[name]) for name in valuations
    }
    return judged(plan, result, views)
