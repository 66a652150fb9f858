"""Warnings where a scenario says something that the chosen procedure will pass over or mistake."""

from collections.abc import Iterator, Mapping
from typing import Any

from fairwire.formats.amounts import amount
from fairwire.formats.scenario import Scenario, understood_of
from fairwire.model.fields import table
from fairwire.protocols.plan import SCENARIO_OPTIONS, Plan
from fairwire.protocols.verdicts import FOR_CHORES
from fairwire.wording import listed


def misfits(
    scenario: Scenario, plan: Plan, typed: Mapping[str, Any], name: str = ""
) -> Iterator[str]:
    """`typed` are the options of the command line, and `name` is what the user calls the plan."""
    name, options, taken = (
        name or plan.procedure.name,
        table(typed),
        type(plan.options).model_fields,
    )
    for option in sorted(options.keys() - {*taken, *SCENARIO_OPTIONS}):
        instead = "; to divide a rent, use `fairwire run` with --protocol rent" * (option == "rent")
        yield f"note: {name} does not use the option {option}{instead}"
    if "rent" in taken and (rent := amount(options.get("rent"))) and not rent.is_clear:
        yield (
            f"warning: the rent {rent.text} is taken for {float(rent.readings['.']):g}; "
            f"if you mean {rent.readings[',']}, write it so"
        )
    if plan.promises.balanced and understood_of(scenario).percentages:
        yield f"warning: the table has percentages, but {name} takes each number for a sum of money"
    if plan.promises.ef1 and name != FOR_CHORES and _has_chores(scenario):
        yield f"warning: {name} promises nothing for chores; {FOR_CHORES} does"
    if plan.endowments and "negotiation" not in plan.needs:
        yield (
            f"warning: {name} divides everything afresh, whatever {listed(plan.endowments, 4)} "
            "may own already; negotiation starts from what the players own"
        )


def _has_chores(scenario: Scenario) -> bool:
    numbers = (getattr(player.valuation, "numbers", ()) for player in scenario.players)
    return any(number < 0 for hers in numbers for number in hers)
