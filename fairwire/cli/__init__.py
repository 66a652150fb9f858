"""The `fairwire` command. Each command imports what it needs when it runs, so `--help` is quick."""

import io
import signal
import sys
from collections.abc import Callable
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from fairwire import __version__
from fairwire.cli import (
    agent,
    broker,
    conform,
    example,
    goods,
    host,
    operators,
    pages,
    protocols,
    referee,
    runs,
    tournament,
)
from fairwire.errors import FairwireError

_GROUPS: dict[str, list[Callable[..., None]]] = {
    "To begin": [runs.demo, example.example, protocols.protocols],
    "To divide something, with people or from a file": [
        host.host,
        runs.run,
        goods.solve,
        goods.evaluate,
    ],
    "To teach, or to look into a run": [pages.report, pages.watch, runs.verify],
    "To write an agent": [
        agent.agent,
        agent.pipe,
        conform.conform,
        tournament.tournament,
        conform.schema,
    ],
    "To operate across machines": [
        broker.broker,
        referee.referee,
        operators.provision,
        operators.enrol,
        operators.who,
    ],
}


class _ByWhoUsesThem(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        widest = max(map(len, self.commands))
        for heading, commands in _GROUPS.items():
            names = (command.__name__ for command in commands)
            with formatter.section(heading):
                formatter.write_dl(
                    [(n.ljust(widest), self.commands[n].get_short_help_str(200)) for n in names]
                )


app = typer.Typer(
    cls=_ByWhoUsesThem,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in chain(*_GROUPS.values()):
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

    `fairwire COMMAND --help` lists a command's flags.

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
