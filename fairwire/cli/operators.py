"""Commands for whoever runs a broker among several machines."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire import command_lines
from fairwire.broker.defaults import DEFAULT_URL
from fairwire.cli import flags
from fairwire.wording import listed, printable, say

Folder = Annotated[Path, Argument(metavar="FOLDER", help="The site's folder.")]
Names = list[str] | None


def provision(
    folder: Folder,
    players: Annotated[Names, Option("--player", "-p", metavar="NAME", help="Repeat.")] = None,
    referees: Annotated[
        Names, Option("--referee", "-r", metavar="NAME", help="Repeat; by default one, `referee`.")
    ] = None,
    hosts: Annotated[
        Names,
        Option("--host", metavar="HOST", help="Where parties reach it; by default localhost."),
    ] = None,
    nodes: Annotated[
        Names,
        Option("--node", metavar="HOST[:PORT]", help="Three or more make a NATS cluster instead."),
    ] = None,
    port: Annotated[int, Option(min=1, max=65535, help="For mqtts://.")] = 8883,
    route_port: Annotated[
        int, Option(min=1, max=65500, help="Where a cluster's nodes reach each other.")
    ] = 6222,
    websocket_port: Annotated[int | None, Option(min=1, max=65535, help="For wss:// too.")] = None,
    bind: Annotated[
        str | None, Option(metavar="ADDRESS", help="By default all, unless the host is loopback.")
    ] = None,
    client_certificates: Annotated[
        bool, Option("--client-certificates", help="Require one as well as the password.")
    ] = False,
) -> None:
    """Make the files of a secured Mosquitto or NATS cluster, and one for each party.

    Example: fairwire provision site -p ann -p bob --host broker.example.org
    """
    from fairwire.broker.provisioning import site

    site.provision(
        folder,
        players or (),
        referees or ["referee"],
        hosts=hosts or (),
        nodes=nodes or (),
        route_port=route_port,
        port=port,
        bind=bind,
        websocket_port=websocket_port,
        client_certificates=client_certificates,
    )
    starts = {f"node{n}": "nats-server -c nats.conf" for n in range(1, len(nodes or ()) + 1)}
    for part, command in (starts or {"broker": "mosquitto -c mosquitto.conf"}).items():
        what = part if nodes else "the broker"
        print(f"Start {what}: cd {command_lines.join([str(folder / part)])} && {command}")
    print(f"Give each party their own file from {folder / 'parties'}, to pass as --broker FILE.")


def enrol(
    folder: Folder,
    players: Annotated[list[str], Argument(metavar="NAME...", help="The new players.")],
) -> None:
    """Add players to a provisioned broker.

    Example: fairwire enrol site cleo

    `fairwire provision site -p ann` writes the folder for that.
    """
    from fairwire.broker.provisioning import site

    files, lists = site.enrol(folder, players)
    print(*files, sep="\n")
    say("Give each new player her own file.")
    say(f"If the broker runs on another machine, copy {listed(map(str, lists))} there.")
    say("Then send the broker SIGHUP, so that it reads the new logins.")


def who(
    names: Annotated[Names, Argument(metavar="[NAME]...", help="Ask for these only.")] = None,
    broker: flags.Broker = DEFAULT_URL,
    as_json: flags.Json = False,
) -> None:
    """List the agents that are online, and what they support.

    Example: fairwire who --broker site/parties/observer.toml
    """
    from fairwire.broker.onlooker import roll_call
    from fairwire.loops import block_on
    from fairwire.model.names import clean_name

    online = block_on(roll_call(broker, [clean_name(name) for name in names or ()]))
    if as_json:
        print(json.dumps(online))
    elif not online:
        say(f"the broker answers, and {'none of them' if names else 'nobody'} is online")
    else:
        width = max(len(printable(name)) for name in online)
        for name, supports in online.items():
            print(f"{printable(name):{width}}  {printable(', '.join(supports))}")
