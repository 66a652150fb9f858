"""The three parts of a run as commands of their own, one for each terminal or machine."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire import logs
from fairwire.cli import flags
from fairwire.errors import InputError


def broker(
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 picks a free port.")] = 1883,
) -> None:
    """Run the embedded MQTT broker, until Ctrl-C.

    Example: fairwire broker --port 1883
    """
    from fairwire.broker import embedded
    from fairwire.broker.address import is_loopback
    from fairwire.loops import block_on

    if not is_loopback(host):
        flags.say(
            "warning: this broker has no passwords or encryption, so anyone who can reach "
            "it can read every message and speak as any player"
        )
    with suppress(KeyboardInterrupt):
        block_on(embedded.serve(host, port, lambda address: flags.say(f"listening at {address}")))


def agent(
    name: Annotated[
        str | None,
        Option("--name", metavar="NAME", envvar="FAIRWIRE_NAME", help="The player's name."),
    ] = None,
    valuation: Annotated[
        Path | None,
        Option(metavar="FILE", envvar="FAIRWIRE_VALUATION", help="Her valuation, in JSON."),
    ] = None,
    broker: flags.Broker = flags.LOCAL_BROKER,
    strategy: Annotated[
        str, Option(metavar="NAME", help="Such as honest, random or file.py:Class.")
    ] = "honest",
    seed: flags.Seed = None,
    referees: Annotated[
        list[str] | None, Option("--referee", metavar="NAME", help="Serve only this one; repeat.")
    ] = None,
    once: Annotated[bool, Option("--once", help="Leave when one run has ended.")] = False,
    patience: flags.Patience = flags.PATIENCE,
    log: flags.Log = None,
) -> None:
    """Be one player, in any number of runs, until Ctrl-C.

    Example: fairwire agent --name ann --valuation examples/ann.json
    """
    from fairwire.agents.standalone import attend
    from fairwire.loops import block_on

    logs.enable(log)
    with suppress(KeyboardInterrupt):
        block_on(
            attend(
                strategy,
                valuation,
                name=name,
                broker=broker,
                referees=referees or (),
                seed=seed or 0,
                once=once,
                patience=patience,
            )
        )


def referee(
    scenario: Annotated[
        Path | None, Argument(metavar="[SCENARIO]", help="Any valuations in it are not read.")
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
    broker: flags.Broker = flags.LOCAL_BROKER,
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
    resume: flags.Resume = False,
    patience: flags.Patience = flags.PATIENCE,
    log: flags.Log = None,
) -> None:
    """Referee one run among agents that run elsewhere.

    Example: fairwire referee --protocol cut-and-choose -p ann -p bob
    """
    from fairwire.cli.conduct import conduct
    from fairwire.cli.showing import Views
    from fairwire.formats import transcript as transcripts
    from fairwire.formats.scenario import Player, Scenario, read_scenario

    if scenario and not players:
        read = read_scenario(scenario, valuations=False)
    elif players and not scenario:
        read = Scenario(protocol, map(Player, players), goods=goods or None)
    elif resume and transcript and not scenario:
        past = transcripts.read(transcript).plan
        seated = [Player(each, endowment=past.endowments.get(each, ())) for each in past.players]
        read = Scenario(past.procedure.name, seated, goods=past.goods)
    else:
        raise InputError("name the players either in a scenario file or with --player")
    logs.enable(log)
    conduct(
        read,
        protocol,
        flags.options(settings, seed=seed, objective=objective),
        broker=broker,
        transcript=transcript,
        as_json=as_json,
        views=Views(report, svg, watch),
        resume=resume,
        referee=name,
        patience=patience,
    )
