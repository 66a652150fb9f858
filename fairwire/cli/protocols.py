"""`fairwire protocols`: what there is to choose from."""

import json
from typing import Annotated

from typer import Argument, Option


def protocols(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="One protocol, to see its options.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
) -> None:
    """List the protocols and their promises, or one protocol's options.

    Example: fairwire protocols rent
    """
    from rich.console import Console

    from fairwire.protocols.catalogue import find
    from fairwire.report.terminal import catalogue

    procedure = None if name is None else find(name)
    if as_json:
        print(
            json.dumps(
                catalogue.record(procedure) if procedure else catalogue.records(), default=str
            )
        )
    elif procedure:
        catalogue.show_one(procedure, Console(highlight=False))
    else:
        catalogue.show_all(Console(highlight=False))
