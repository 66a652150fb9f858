"""`fairwire conform` and `fairwire schema`: the wire specification, tested and printed."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire.broker.defaults import DEFAULT_URL
from fairwire.cli import flags
from fairwire.errors import InputError, located
from fairwire.wording import say

Patterns = list[str] | None

_MARKS = {"passed": ".", "failed": "F", "known": "x", "skipped": "s"}


def schema(
    vectors: Annotated[bool, Option("--vectors", help="Print the test vectors instead.")] = False,
) -> None:
    """Print a JSON Schema for every wire message.

    Example: fairwire schema --vectors
    """
    from fairwire.conformance import specification

    print(json.dumps(specification.vectors() if vectors else specification.schemas(), indent=1))


def conform(
    command: Annotated[
        list[str] | None,
        Argument(metavar="-- COMMAND...", help="What starts the agent, or the referee."),
    ] = None,
    honest: Annotated[
        bool, Option("--honest", help="Also check answers against the valuation.")
    ] = False,
    thorough: Annotated[
        bool, Option("--thorough", help="More valuations, more games and longer outages.")
    ] = False,
    seed: Annotated[int, Option(metavar="N", help="Draws the generated cases.")] = 0,
    only: Annotated[Patterns, Option(metavar="PATTERN", help="Such as 5, 5.1 or '*mark*'.")] = None,
    exclude: Annotated[Patterns, Option(metavar="PATTERN", help="Leave these out.")] = None,
    listing: Annotated[bool, Option("--list", help="List the cases, and run none.")] = False,
    known_failures: Annotated[
        Path | None, Option(metavar="FILE", help="Cases that may fail, one pattern a line.")
    ] = None,
    attach: Annotated[
        str | None, Option(metavar="NAME", help="Test an agent that already runs, on --broker.")
    ] = None,
    broker: flags.Broker = DEFAULT_URL,
    valuation: Annotated[
        Path | None,
        Option(metavar="FILE", help="The agent's valuation, in place of the kit's own."),
    ] = None,
    referee: Annotated[bool, Option("--referee", help="The command is a referee.")] = False,
    procedure: Annotated[
        str | None,
        Option(metavar="NAME", help="Test a procedure, installed or as file.py:PROCEDURE."),
    ] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", min=0.01, help="For one reply.")] = 2.0,
    startup: Annotated[float, Option(metavar="SECONDS", min=0.01, help="For it to connect.")] = 5.0,
    trace: Annotated[
        Path | None, Option(metavar="FILE", help="Write every message, as JSON lines.")
    ] = None,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write a JUnit report.")] = None,
    as_json: flags.Json = False,
) -> None:
    """Test an agent or a referee against the wire specification, or a procedure's promises.

    Example: fairwire conform --honest -- fairwire agent
    """
    from fairwire.conformance import reports, settings, targets
    from fairwire.conformance.trace import traced_to
    from fairwire.formats.text import check_replaceable, read_text, write_bytes

    if not listing and sum(map(bool, (command, attach, procedure))) != 1:
        raise InputError(
            "give the agent's command after --, or its name with --attach, or a --procedure"
        )
    if attach and honest and not valuation:
        raise InputError("--honest needs the attached agent's --valuation")
    if (referee or procedure) and (valuation or attach or (referee and procedure)):
        raise InputError("--referee and --procedure go alone, without --attach or --valuation")
    if procedure and trace:
        raise InputError("a procedure is played in memory, so there is no wire to --trace")
    if procedure:
        target = targets.procedure(procedure)
    elif referee:
        target = targets.referee(command or ())
    else:
        target = targets.agent(command or (), valuation, attach, broker)
    names = settings.chosen(list(target.cases), only or (), exclude or ())
    if listing:
        width = max(map(len, target.cases)) + 2
        print("\n".join(f"{name:{width}}{target.cases[name]}".rstrip() for name in names))
        return
    if not names:
        raise InputError("no case is left to run")
    with located(str(known_failures)):
        lines = read_text(known_failures).split("\n") if known_failures else []
        patterns = filter(None, (line.partition("#")[0].strip() for line in lines))
        known = frozenset(settings.matching(patterns, target.cases))
    check_replaceable(junit, b"<?xml")
    warnings: list[str] = []
    with traced_to(trace) as tracing:
        outcomes = target.examine(
            names,
            settings.Settings(
                honest=honest,
                timeout=timeout,
                startup=startup,
                seed=seed,
                thorough=thorough,
                known=known,
                target=target.words,
                trace=tracing,
                on_warning=warnings.append,
                on_outcome=lambda each: print(
                    _MARKS[each.status], end="", file=sys.stderr, flush=True
                ),
            ),
        )
    print(file=sys.stderr)
    for line in list(dict.fromkeys(warnings))[:5]:
        say(f"the agent printed this as it started: {line}")
    print(json.dumps(reports.as_json(outcomes)) if as_json else reports.as_text(outcomes))
    if junit:
        write_bytes(junit, reports.as_junit(outcomes))
    sys.exit(any(outcome.status == "failed" for outcome in outcomes))
