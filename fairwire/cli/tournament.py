"""`fairwire tournament`: strategies and commands against each other."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire.cli import flags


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
    as_json: flags.Json = False,
) -> None:
    """Play strategies and commands against each other. Ctrl-C shows the standings so far.

    Example: fairwire tournament honest learner --scenarios 100
    """
    from rich.console import Console
    from rich.progress import Progress

    from fairwire.agents.loading import find_strategy
    from fairwire.experiments.standings import standings
    from fairwire.experiments.tournament import Entrant, Tournament
    from fairwire.formats.scenario import Player
    from fairwire.formats.text import check_replaceable, write_bytes
    from fairwire.loops import block_on
    from fairwire.report.terminal.standings import as_csv, show

    check_replaceable(csv, b"entrant,games,")
    names = strategies or ([] if commands else ["honest", "learner", "random"])
    entrants = [Entrant(name, find_strategy(name)) for name in dict.fromkeys(names)]
    for line in dict.fromkeys(commands or ()):
        entrants.append(Entrant(line, command=tuple(Player("entrant", command=line).command)))
    options = flags.options(settings, seed=seed)
    contest = Tournament(
        entrants, protocol, scenarios=scenarios, players=players, tastes=tastes, options=options
    )
    finished = True
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        games = bar.add_task("playing", total=scenarios * len(entrants))
        try:
            block_on(contest.play(lambda: bar.advance(games)))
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
    sys.exit(not finished)
