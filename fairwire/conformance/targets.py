"""The three things that the kit tests, behind one shape."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from fairwire.broker.access import find_broker
from fairwire.conformance import kit, procedures
from fairwire.conformance.case import CASES
from fairwire.conformance.outcome import Outcome
from fairwire.conformance.referees import examiner
from fairwire.conformance.settings import Settings
from fairwire.formats.text import Path
from fairwire.formats.valuation import load_valuation
from fairwire.loops import block_on


class Target(NamedTuple):
    cases: dict[str, str]  # each with a word about it
    words: tuple[str, ...]  # that name it on a command line
    examine: Callable[[list[str], Settings], list[Outcome]]


def agent(
    command: Sequence[str], valuation: Path | None, attach: str | None, broker: str
) -> Target:
    supplied = load_valuation(valuation) if valuation else None

    def examine(names: list[str], settings: Settings) -> list[Outcome]:
        examination = kit.Kit([CASES[name] for name in names], settings)
        if attach:
            return block_on(
                examination.examine_running(attach, find_broker(broker).nodes[0], supplied)
            )
        return block_on(examination.examine_command(command, supplied))

    words = ("--valuation", os.fspath(valuation)) if valuation else ()
    who = ("--attach", attach, "--broker", broker) if attach else ("--", *command)
    return Target(
        {case.name: case.needs or "" for case in kit.every_case()}, (*words, *who), examine
    )


def referee(command: Sequence[str]) -> Target:
    return Target(
        dict.fromkeys(examiner.every_duty(), ""),
        ("--referee", "--", *command),
        lambda names, settings: block_on(examiner.examine(command, names, settings)),
    )


def procedure(name: str) -> Target:
    found = procedures.procedure_named(name)
    return Target(
        procedures.cases_of(found),
        ("--procedure", name),
        lambda names, settings: procedures.examine(found, names, settings),
    )
