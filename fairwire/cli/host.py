"""`fairwire host`: people as players, each with a link."""

import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from fairwire.cli import flags
from fairwire.errors import InputError
from fairwire.wording import say

if TYPE_CHECKING:
    from fairwire.protocols.result import Result


def host(
    scenario: Annotated[
        Path | None,
        Argument(metavar="[SCENARIO]", help="Each player without a valuation is a person."),
    ] = None,
    protocol: flags.Protocol = None,
    settings: flags.Settings = None,
    as_class: Annotated[
        bool, Option("--class", help="One link for all, who are dealt into groups of these seats.")
    ] = False,
    address: Annotated[
        str | None,
        Option("--host", metavar="ADDRESS", help="Where to listen; 0.0.0.0 lets phones in."),
    ] = None,
    port: Annotated[int | None, Option(min=0, max=65535, help="By default, a free one.")] = None,
    certificate: Annotated[Path | None, Option(metavar="FILE", help="For HTTPS, in PEM.")] = None,
    key: Annotated[Path | None, Option(metavar="FILE", help="The certificate's key.")] = None,
    url: Annotated[
        str | None, Option("--url", metavar="URL", help="What links begin with, behind a proxy.")
    ] = None,
    state: Annotated[
        Path | None, Option(metavar="FOLDER", help="For the records; by default fairwire-host-N.")
    ] = None,
    resume: Annotated[bool, Option("--resume", help="Go on from the records.")] = False,
    allow_code: Annotated[
        bool, Option("--allow-code", help="Let the scenario start commands and load strategies.")
    ] = False,
    as_json: flags.Json = False,
) -> None:
    """Divide something among people, who each get a link for a phone or a browser.

    Example: fairwire host --host 0.0.0.0
    """
    from fairwire.cli.misfits import misfits
    from fairwire.cli.results import announce
    from fairwire.cli.scenarios import read_aloud
    from fairwire.host import hosting, records
    from fairwire.host.lobby import Lobby
    from fairwire.loops import block_on

    given: dict[str, Any] = {"host": address, "port": port, "url": url}
    given |= {"certificate": certificate and certificate.resolve(), "key": key and key.resolve()}
    read = None
    if resume:
        folder, kept = records.stored(state)
        same = scenario is None or str(scenario.resolve()) == kept.scenario
        changed = protocol not in (None, kept.protocol) or (
            settings and flags.options(settings) != kept.options
        )
        if not same or changed or (as_class and not kept.class_token):
            raise InputError(
                f"{folder} holds another division; --resume needs no scenario or options"
            )
    else:
        if not scenario and (protocol or as_class):
            raise InputError(
                "--protocol and --class go with a scenario; without one, the page asks"
            )
        kept = records.Records(protocol=protocol, options=flags.options(settings))
        kept.class_token = records.new_token() if as_class else None
        if scenario:
            read = read_aloud(scenario, kept.options)
            kept.scenario = str(scenario.resolve())
    kept.where = replace(kept.where, **{k: v for k, v in given.items() if v is not None})
    lobby = Lobby(kept, allow_code=allow_code)

    for line in misfits(read, lobby.plan, kept.options) if read and lobby.plan else ():
        say(line)

    def tell(number: int, result: "Result") -> None:
        if kept.class_token and not as_json:
            say(f"group {number} is {result.status}")
        else:
            announce(result, as_json)
            sys.stdout.flush()

    lobby.on_result = tell
    with suppress(KeyboardInterrupt):
        block_on(hosting.host(lobby, lambda: folder if resume else records.new_folder(state)))
