"""`fairwire conform` and `fairwire schema`: the wire specification, tested and printed."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire.broker.defaults import DEFAULT_URL
from fairwire.cli import flags
from fairwire.errors import InputError, located

Patterns = list[str] | None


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
        list[str] | None, Argument(metavar="-- COMMAND...", help="What starts the agent.")
    ] = None,
    honest: Annotated[
        bool, Option("--honest", help="Also check answers against the valuation.")
    ] = False,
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
        Path | None, Option(metavar="FILE", help="An attached agent's valuation, for --honest.")
    ] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", min=0.01, help="For one reply.")] = 2.0,
    startup: Annotated[float, Option(metavar="SECONDS", min=0.01, help="For it to connect.")] = 5.0,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write a JUnit report.")] = None,
    as_json: flags.Json = False,
) -> None:
    """Test an agent against the wire specification.

    Example: fairwire conform --honest -- fairwire agent
    """
    from fairwire.broker.access import find_broker
    from fairwire.conformance import kit, reports
    from fairwire.formats.text import check_replaceable, read_text, write_bytes
    from fairwire.formats.valuation import load_valuation
    from fairwire.loops import block_on

    cases = kit.choose(only or (), exclude or ())
    if listing:
        print("\n".join(f"{case.name:28}{case.needs or ''}".rstrip() for case in cases))
        return
    if bool(command) == bool(attach):
        raise InputError("give the agent's command after --, or its name with --attach")
    if attach and honest and not valuation:
        raise InputError("--honest needs the attached agent's --valuation")
    if not cases:
        raise InputError("no case is left to run")
    with located(str(known_failures)):
        lines = read_text(known_failures).split("\n") if known_failures else []
        known = kit.matching(filter(None, (line.partition("#")[0].strip() for line in lines)))
    check_replaceable(junit, b"<?xml")
    marks = {"passed": ".", "failed": "F", "known": "x", "skipped": "s"}
    examiner = kit.Kit(cases, honest, frozenset(known), timeout, startup)
    examiner.on_outcome = lambda each: print(
        marks[each.status], end="", file=sys.stderr, flush=True
    )
    if attach:
        supplied = load_valuation(valuation) if valuation else None
        outcomes = block_on(
            examiner.examine_running(attach, find_broker(broker).nodes[0], supplied)
        )
    else:
        outcomes = block_on(examiner.examine_command(command or ()))
    print(file=sys.stderr)
    print(json.dumps(reports.as_json(outcomes)) if as_json else reports.as_text(outcomes))
    if junit:
        write_bytes(junit, reports.as_junit(outcomes))
    sys.exit(any(outcome.status == "failed" for outcome in outcomes))
