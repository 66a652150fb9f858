"""`fairwire referee`: one run among agents that run elsewhere."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire import logs
from fairwire.broker.defaults import DEFAULT_URL, PATIENCE
from fairwire.cli import flags
from fairwire.errors import InputError


def referee(
    scenario: Annotated[
        Path | None,
        Argument(
            metavar="[SCENARIO]",
            envvar="FAIRWIRE_SCENARIO",
            help="Any valuations in it are not read.",
        ),
    ] = None,
    protocol: flags.Protocol = None,
    players: Annotated[
        list[str] | None,
        Option("--player", "-p", metavar="NAME", help="A player, in place of a scenario; repeat."),
    ] = None,
    goods: Annotated[
        list[str] | None, Option("--good", "-g", metavar="NAME", help="A good, likewise; repeat.")
    ] = None,
    objective: flags.Objective = None,
    broker: flags.Broker = DEFAULT_URL,
    name: Annotated[
        str | None, Option("--name", metavar="NAME", help="The referee's name; by default, unique.")
    ] = None,
    seed: flags.Seed = None,
    settings: flags.Settings = None,
    as_json: flags.Json = False,
    transcript: flags.Transcript = None,
    report: flags.Report = None,
    svg: flags.Svg = None,
    watch: flags.Watch = False,
    pace: flags.Pace = None,
    resume: flags.Resume = False,
    patience: flags.Patience = PATIENCE,
    log: flags.Log = None,
) -> None:
    """Referee one run among agents that run elsewhere.

    Example: fairwire referee --protocol cut-and-choose -p ann -p bob
    """
    from fairwire.cli.outputs import Outputs
    from fairwire.cli.playing import play_scenario
    from fairwire.cli.scenarios import read_aloud
    from fairwire.formats import transcript as transcripts
    from fairwire.formats.players import Player
    from fairwire.formats.scenario import Scenario, read_scenario, scenario_of

    options = flags.options(settings, seed=seed, objective=objective)
    if scenario and not players:
        read = read_aloud(scenario, options, valuations=False)
    elif players and not scenario:
        read = Scenario(protocol, map(Player, players), goods=goods or None, options=options)
    elif resume and transcript and not scenario:
        read = read_scenario(scenario_of(transcripts.read(transcript).plan), options)
    else:
        raise InputError("name the players either in a scenario file or with --player")
    logs.enable(log)
    play_scenario(
        read,
        protocol,
        options,
        broker=broker,
        transcript=transcript,
        as_json=as_json,
        outputs=Outputs(report, svg, watch or pace is not None, pace),
        resume=resume,
        referee=name,
        patience=patience,
    )
