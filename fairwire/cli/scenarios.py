"""Reading the scenario that a command names, and saying what was made of it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fairwire.formats.scenario import Scenario, read_scenario, source_of, understood_of
from fairwire.wording import say


def read_aloud(path: Path, options: Mapping[str, Any], *, valuations: bool = True) -> Scenario:
    scenario = read_scenario(path, options, valuations=valuations)
    understood = understood_of(scenario)
    if understood.summary:
        say(f"{source_of(scenario)}: {understood.summary}")
    for warning in understood.warnings:
        say(f"warning: {warning}")
    return scenario
