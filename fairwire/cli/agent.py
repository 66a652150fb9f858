"""`fairwire agent` and `fairwire pipe`: one player, in a terminal or on a machine of her own."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire import logs
from fairwire.broker.defaults import DEFAULT_URL, PATIENCE
from fairwire.cli import flags

Name = Annotated[
    str | None, Option("--name", metavar="NAME", envvar="FAIRWIRE_NAME", help="The player's name.")
]
Valuation = Annotated[
    Path | None, Option(metavar="FILE", envvar="FAIRWIRE_VALUATION", help="Her valuation, in JSON.")
]
Referees = Annotated[
    list[str] | None, Option("--referee", metavar="NAME", help="Serve only this one; repeat.")
]
Once = Annotated[bool, Option("--once", help="Leave when one run has ended.")]


def agent(
    name: Name = None,
    valuation: Valuation = None,
    broker: flags.Broker = DEFAULT_URL,
    strategy: Annotated[
        str, Option(metavar="NAME", help="Such as honest, random or file.py:Class.")
    ] = "honest",
    seed: flags.Seed = None,
    referees: Referees = None,
    once: Once = False,
    patience: flags.Patience = PATIENCE,
    log: flags.Log = None,
) -> None:
    """Be one player, in any number of runs, until Ctrl-C.

    Example: fairwire agent --name ann --valuation ann.json

    `fairwire example cake` writes the file for that.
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


def pipe(
    command: Annotated[
        list[str], Argument(metavar="-- COMMAND...", help="A program that answers in JSON lines.")
    ],
    name: Name = None,
    valuation: Valuation = None,
    broker: flags.Broker = DEFAULT_URL,
    timeout: Annotated[
        float, Option(metavar="SECONDS", min=0.01, max=1e6, help="How long one answer may take.")
    ] = 10.0,
    referees: Referees = None,
    once: Once = False,
    patience: flags.Patience = PATIENCE,
    log: flags.Log = None,
) -> None:
    """Be one player, whose moves a program makes on its standard input and output.

    Example: fairwire pipe --name ann --valuation ann.json -- ./my-agent
    """
    from fairwire.agents import pipe

    logs.enable(log)
    with suppress(KeyboardInterrupt):
        pipe.pipe(
            command,
            name=name,
            valuation=valuation,
            broker=broker,
            timeout=timeout,
            referees=referees or (),
            once=once,
            patience=patience,
        )
