"""Flags that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from fairwire.errors import InputError
from fairwire.wording import shown


class LogStyle(StrEnum):
    text = "text"
    json = "json"


Scenario = Annotated[
    Path, Argument(metavar="SCENARIO", help="TOML, JSON, CSV, TSV, xlsx, CATS or PrefLib.")
]
Objective = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="utilitarian, egalitarian, elitist, median, rank:K, nash, leximin, least-envy "
        "or owa:W1,W2,…",
    ),
]
Among = Annotated[
    str | None,
    Option(
        metavar="KIND",
        help="Only allocations that are envy-free, ef1, efx, proportional, maximin-fair "
        "or envy-free-efficient.",
    ),
]
TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="How long the solver may take; by default 60.")
]
Protocol = Annotated[
    str | None, Option(metavar="NAME", help="The procedure, in place of the scenario's.")
]
OwnBroker = Annotated[
    str | None,
    Option("--broker", metavar="URL", help="An outside broker, in place of the embedded one."),
]
Broker = Annotated[
    str,
    Option(
        "--broker",
        metavar="URL",
        envvar="FAIRWIRE_BROKER",
        help="A URL, a cluster's URLs with commas between, or a connection file.",
    ),
]
Patience = Annotated[
    float,
    Option("--connect-timeout", metavar="SECONDS", min=0, help="How long to wait for the broker."),
]
Seed = Annotated[int | None, Option(metavar="N", help="Fixes every random choice.")]
Settings = Annotated[
    list[str] | None,
    Option(
        "--option",
        "-o",
        metavar="NAME=VALUE",
        help="Set an option, such as timeout=5. `fairwire protocols NAME` lists them.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Transcript = Annotated[
    Path | None, Option(metavar="FILE", help="Record every query and answer in a new file.")
]
Report = Annotated[Path | None, Option(metavar="FILE", help="Write a report, as HTML.")]
Svg = Annotated[Path | None, Option(metavar="FILE", help="Write the division as a picture.")]
Watch = Annotated[bool, Option("--watch", help="Serve a live page on loopback, until Ctrl-C.")]
Pace = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        min=0,
        max=3600,
        help="With --watch: wait for the page to be opened, and show each step for this long.",
    ),
]
Resume = Annotated[bool, Option("--resume", help="Finish the run that --transcript holds.")]
Log = Annotated[LogStyle | None, Option(help="Log every message on standard error.")]


def options(settings: list[str] | None, **flags: Any) -> dict[str, Any]:
    """Options from `--option NAME=VALUE`, and from any that have a flag of their own."""
    chosen = {}
    for setting in settings or ():
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--option takes NAME=VALUE, not {shown(setting)}")
        chosen[name] = {"true": True, "false": False}.get(value.strip().casefold(), value)
    return chosen | {name: value for name, value in flags.items() if value is not None}
