"""The embedded broker: amqtt, with no passwords, for one machine or a trusted network."""

import asyncio
import logging
import os
from collections.abc import Callable

from amqtt.broker import Broker
from amqtt.session import Session

from fairwire.broker.address import Address
from fairwire.errors import BrokerError

_CONFIG = {
    # We listen ourselves, to learn which port we got and to say plainly why we got none.
    "listeners": {"default": {"type": "external"}},
    "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
}


class _Broker(Broker):  # type: ignore[misc]
    async def _publish_retained_messages_for_subscription(
        self, subscription: tuple[str, int], session: Session
    ) -> None:
        # amqtt 0.12 sends a new client what is retained for everyone else's filters. While it waits
        # for that, another client's subscription breaks its loop, and the new client is dropped.
        if any(each is session for each, _ in self.subscriptions.get(subscription[0], ())):
            await super()._publish_retained_messages_for_subscription(subscription, session)


async def serve(host: str, port: int, ready: Callable[[Address], None]) -> None:
    """Serve until cancelled. Port 0 picks a free one. This wants a process to itself."""
    logging.disable()  # amqtt logs a traceback for every client that hangs up
    broker = _Broker(_CONFIG)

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
