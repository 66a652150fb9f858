"""`fairwire example`: files to start from."""

from typing import Annotated

from typer import Argument

from fairwire.cli.starters import STARTERS, write
from fairwire.errors import unknown
from fairwire.wording import listed


def example(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="The starter to write; without it, a list.")
    ] = None,
) -> None:
    """List the starter files, or write one into this folder.

    No file is ever overwritten.

    Example: fairwire example estate
    """
    if name is None:
        for each, starter in STARTERS.items():
            print(f"{each:<13}{starter.about}")
        print("\n`fairwire example NAME` writes one into this folder, and says what to run next.")
        return
    if (name := name.strip().casefold()) not in STARTERS:
        raise unknown("example", name, STARTERS)
    written, kept = write(starter := STARTERS[name])
    print(f"{starter.about}.")
    for what, paths in (("Wrote", written), ("Already here:", kept)):
        if paths:
            print(f"{what} {listed(map(str, paths), 4)}.")
    print("\nRun next:", *starter.commands, sep="\n  ")
