"""The embedded broker: amqtt, with no passwords, for one machine or a trusted network."""

import asyncio
import logging
import os
from collections.abc import Callable

from fairwire.broker.address import Address
from fairwire.broker.amqtt_internals import MendedBroker
from fairwire.errors import BrokerError

_CONFIG = {
    # We listen ourselves, to learn which port we got and to say plainly why we got none.
    "listeners": {"default": {"type": "external"}},
    "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
}


async def serve(host: str, port: int, ready: Callable[[Address], None]) -> None:
    """Serve until cancelled. Port 0 picks a free one. This wants a process to itself."""
    logging.disable()  # amqtt logs a traceback for every client that hangs up
    broker = MendedBroker(_CONFIG)

    async def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            await broker.stream_connected(reader, writer, "default")
        finally:
            writer.close()

    await broker.start()
    try:
        server = await asyncio.start_server(accept, host, port, backlog=1024)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise BrokerError(f"cannot listen at {Address(host, port)}: {cause}") from None
    try:
        ready(Address(host, server.sockets[0].getsockname()[1]))
        await asyncio.Event().wait()
    finally:
        server.close()
