"""The `fairwire` command. Each command imports what it needs when it runs, so `--help` is quick."""

import io
import signal
import sys
from typing import Annotated

import typer

from fairwire import __version__
from fairwire.cli import (
    agent,
    broker,
    conform,
    goods,
    host,
    operators,
    pages,
    referee,
    runs,
    tournament,
)
from fairwire.errors import FairwireError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    runs.demo,
    runs.run,
    host.host,
    goods.solve,
    goods.evaluate,
    runs.protocols,
    runs.verify,
    pages.report,
    pages.watch,
    broker.broker,
    agent.agent,
    agent.pipe,
    referee.referee,
    operators.who,
    operators.provision,
    operators.enrol,
    conform.conform,
    tournament.tournament,
    conform.schema,
):
    app.command()(command)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"fairwire {__version__}")
        raise typer.Exit


@app.callback()
def fairwire(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Divide things fairly among players who keep their valuations private.

    Example: fairwire demo
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a narrow code page must not end a run
    # Be as tidy on SIGTERM as on Ctrl-C, even where a shell started us with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        app(prog_name="fairwire")
    except SystemExit as leaving:
        if leaving.code != 130:  # which is what typer makes of Ctrl-C
            raise
        sys.exit("interrupted")
    except FairwireError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
