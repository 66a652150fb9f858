"""The three parts of a run as commands of their own, one for each terminal or machine."""

import ipaddress
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire import logs
from fairwire.cli import flags
from fairwire.errors import InputError, printable


def _say(text: str) -> None:
    print(printable(text, 2000), file=sys.stderr, flush=True)


def broker(
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 picks a free port.")] = 1883,
) -> None:
    """Run the embedded MQTT broker, until Ctrl-C.

    Example: fairwire broker --port 1883
    """
    from fairwire.broker import embedded
    from fairwire.loops import block_on

    if not _is_loopback(host):
        _say(
            "warning: this broker has no passwords or encryption, so anyone who can reach "
            "it can read every message and speak as any player"
        )
    with suppress(KeyboardInterrupt):
        block_on(embedded.serve(host, port, lambda address: _say(f"listening at {address}")))


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def agent(
    name: Annotated[
        str, Option("--name", metavar="NAME", envvar="FAIRWIRE_NAME", help="The player's name.")
    ],
    valuation: Annotated[
        Path | None,
        Option(metavar="FILE", envvar="FAIRWIRE_VALUATION", help="Her valuation, in JSON."),
    ] = None,
    broker: flags.Broker = flags.LOCAL_BROKER,
    strategy: Annotated[
        str, Option(metavar="NAME", help="Such as honest, random or file.py:Class.")
    ] = "honest",
    seed: flags.Seed = None,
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
    patience: flags.Patience = flags.PATIENCE,
    log: flags.Log = None,
) -> None:
    """Referee one run among agents that run elsewhere.

    Example: fairwire referee --protocol cut-and-choose -p ann -p bob
    """
    from fairwire.cli.conduct import conduct
    from fairwire.formats.scenario import Player, Scenario, read_scenario
    from fairwire.model.names import clean_name

    if bool(scenario) == bool(players):
        raise InputError("name the players either in a scenario file or with --player")
    logs.enable(log)
    conduct(
        read_scenario(scenario, valuations=False)
        if scenario
        else Scenario(protocol, map(Player, players or ()), goods=goods or None),
        protocol,
        flags.options(settings, seed=seed, objective=objective),
        broker=broker,
        transcript=transcript,
        as_json=as_json,
        referee=name and clean_name(name),
        patience=patience,
    )
