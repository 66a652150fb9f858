"""`fairwire agent`: one player, in a terminal or on a machine of her own."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option

from fairwire import logs
from fairwire.broker.defaults import DEFAULT_URL, PATIENCE
from fairwire.cli import flags


def agent(
    name: Annotated[
        str | None,
        Option("--name", metavar="NAME", envvar="FAIRWIRE_NAME", help="The player's name."),
    ] = None,
    valuation: Annotated[
        Path | None,
        Option(metavar="FILE", envvar="FAIRWIRE_VALUATION", help="Her valuation, in JSON."),
    ] = None,
    broker: flags.Broker = DEFAULT_URL,
    strategy: Annotated[
        str, Option(metavar="NAME", help="Such as honest, random or file.py:Class.")
    ] = "honest",
    seed: flags.Seed = None,
    referees: Annotated[
        list[str] | None, Option("--referee", metavar="NAME", help="Serve only this one; repeat.")
    ] = None,
    once: Annotated[bool, Option("--once", help="Leave when one run has ended.")] = False,
    patience: flags.Patience = PATIENCE,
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
