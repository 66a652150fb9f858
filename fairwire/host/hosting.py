"""`fairwire host` from start to end: a broker, the lobby and the web server, and the links."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

from fairwire.broker.access import Access
from fairwire.broker.address import is_loopback
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.errors import BrokerError
from fairwire.host.lobby import Lobby
from fairwire.host.records import new_token
from fairwire.host.server import Server
from fairwire.host.where import Where
from fairwire.launcher.local import start_broker
from fairwire.launcher.processes import Processes
from fairwire.protocols.messages import Presence
from fairwire.wording import say


async def host(lobby: Lobby, folder: Callable[[], Path]) -> None:
    """Serve until cancelled. The `folder` is asked for only once all else has worked."""
    records, where = lobby.records, lobby.records.where
    server = Server(lobby, where.host, where.public_url(), where.tls())
    async with AsyncExitStack() as stack:
        processes = await stack.enter_async_context(Processes())
        try:
            broker = await start_broker(processes, records.broker_port)
        except BrokerError:
            broker = await start_broker(processes)
        lobby.broker, records.broker_port = Access((broker,)), broker.port
        await stack.enter_async_context(_watching_presence(lobby))
        port = await stack.enter_async_context(server.listening(where.port, where.shown_host()))
        records.where = replace(where, port=port)
        stack.push_async_callback(lobby.close)
        lobby.open(folder())
        _announce(lobby, server, where)
        await asyncio.Event().wait()


def _watching_presence(lobby: Lobby) -> Link:
    def see(name: str, presence: Presence | None) -> None:
        (lobby.programs.add if presence else lobby.programs.discard)(name)
        lobby.on_change()

    link = Link(f"lobby~{new_token()}", MqttConnection(lobby.broker.nodes))
    link.watch_presence(see)
    return link


def _announce(lobby: Lobby, server: Server, where: Where) -> None:
    records = lobby.records
    if server.url.startswith("http:") and not is_loopback(urlsplit(server.url).hostname or ""):
        say(
            "warning: this is plain HTTP, so anyone on the network can read the moves and "
            "take over "
            "a link; pass --certificate and --key, or put it behind a proxy with --url"
        )
    say(f"host: {server.link(records.host_token)}")
    if records.class_token:
        say(f"class: {server.link(records.class_token)}")
    for name, person in () if records.class_token else records.people.items():
        say(f"{name}: {server.link(person.token)}")
    say("Open the host's link, and give each of the others only their own.")
    if is_loopback(where.host) and not where.url:
        say("These links work on this computer only. For phones, start it with --host 0.0.0.0.")
    say(f"Records are in {lobby.folder}. Ctrl-C stops, and `fairwire host --resume` goes on.")
