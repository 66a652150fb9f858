"""`fairwire tournament`: strategies and commands against each other."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from fairwire.cli import flags
from fairwire.errors import InputError

if TYPE_CHECKING:
    from fairwire.experiments.entrants import Entrant


def tournament(
    strategies: Annotated[
        list[str] | None,
        Argument(metavar="[STRATEGY]...", help="By default honest, learner and random."),
    ] = None,
    commands: Annotated[
        list[str] | None,
        Option("--command", metavar="COMMAND", help="An entrant to start; repeat."),
    ] = None,
    protocol: Annotated[str, Option(metavar="NAME", help="The procedure.")] = "cut-and-choose",
    scenarios: Annotated[int, Option(metavar="N", min=1, help="How many to generate.")] = 200,
    players: Annotated[
        int | None, Option(metavar="N", min=1, help="Seats, if it takes any.")
    ] = None,
    tastes: Annotated[int, Option(metavar="N", help="Valuations that scenarios draw on.")] = 4,
    seed: flags.Seed = None,
    settings: flags.Settings = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the standings as CSV.")] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write the standings as a page, in HTML.")
    ] = None,
    remote: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="An entrant who plays from her own machine; repeat."),
    ] = None,
    enter: Annotated[
        str | None,
        Option(metavar="NAME", help="Be that remote entrant, with one strategy or command."),
    ] = None,
    broker: flags.OwnBroker = None,
    as_json: flags.Json = False,
) -> None:
    """Play strategies and commands against each other. Ctrl-C shows the standings so far.

    Example: fairwire tournament honest learner --scenarios 100
    """
    from rich.console import Console
    from rich.progress import Progress

    from fairwire.broker.access import find_broker
    from fairwire.experiments.entrants import take_part
    from fairwire.experiments.standings import standings
    from fairwire.experiments.tournament import Tournament
    from fairwire.formats.text import check_replaceable, write_bytes
    from fairwire.loops import block_on
    from fairwire.model.names import clean_name
    from fairwire.report.standings import as_csv
    from fairwire.report.terminal.standings import show
    from fairwire.report.web.standings import page

    check_replaceable(csv, b"entrant,games,")
    check_replaceable(report, b"<!doctype html>")
    access = find_broker(broker) if broker else None
    if (remote or enter) and not access:
        raise InputError(
            "remote entrants need a --broker that all can reach; see `fairwire broker`"
        )
    if not (strategies or commands or remote or enter):
        strategies = ["honest", "learner", "random"]
    entrants = _entrants(strategies or [], commands or [], remote or [])
    if enter and access:
        if len(entrants) != 1 or remote:
            raise InputError("--enter takes one strategy, or one --command")
        return block_on(take_part(clean_name(enter), entrants[0], access))
    options = flags.options(settings, seed=seed)
    contest = Tournament(
        entrants, protocol, scenarios=scenarios, players=players, tastes=tastes, options=options
    )
    finished = True
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        games = bar.add_task("playing", total=scenarios * len(entrants))
        try:
            block_on(contest.play(lambda: bar.advance(games), access))
        except KeyboardInterrupt:
            finished = False
    rows = standings(contest.records)
    if as_json:
        about = {"protocol": contest.plan.procedure.name, "seed": contest.plan.options.seed}
        print(json.dumps({"format": 1, **about, "finished": finished, "standings": rows}))
    else:
        show(rows, Console(highlight=False))
    if csv:
        write_bytes(csv, as_csv(rows).encode("utf-8-sig"))
    if report:
        write_bytes(report, page(rows, contest.plan.procedure.name, finished=finished).encode())
    sys.exit(not finished)


def _entrants(strategies: list[str], commands: list[str], remote: list[str]) -> list["Entrant"]:
    from fairwire.experiments.entrants import Entrant
    from fairwire.formats.players import Player
    from fairwire.model.names import clean_name

    entrants = [Entrant(name, name) for name in dict.fromkeys(strategies)]
    for line in dict.fromkeys(commands):
        if not (words := tuple(Player("entrant", command=line).command)):
            raise InputError("--command is empty")
        entrants.append(Entrant(line, command=words))
    for name in dict.fromkeys(map(clean_name, remote)):
        if any(name == each.name for each in entrants):
            raise InputError(f"two entrants are called {name}")
        entrants.append(Entrant(name))
    return entrants
