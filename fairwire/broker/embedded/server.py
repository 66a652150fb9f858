"""Listening for clients."""

import asyncio
import os
from collections.abc import Callable

from fairwire.broker.address import Address
from fairwire.broker.embedded.sessions import Broker, Session
from fairwire.errors import BrokerError
from fairwire.open_files import allow_open_files

_MOST_CLIENTS = 1 << 17


async def serve(host: str, port: int, ready: Callable[[Address], None]) -> None:
    """Serve until cancelled. Port 0 picks a free one. This wants a process to itself."""
    allow_open_files(_MOST_CLIENTS)
    broker, loop = Broker(), asyncio.get_running_loop()
    try:
        server = await loop.create_server(lambda: Session(broker), host, port, backlog=4096)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise BrokerError(f"cannot listen at {Address(host, port)}: {cause}") from None
    try:
        ready(Address(host, server.sockets[0].getsockname()[1]))
        await broker.enforce_keep_alive()
    finally:
        server.close()
        for session in list(broker.sessions):
            session.hang_up()
