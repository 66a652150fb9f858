"""A bare link to a real broker, for speaking to a party directly."""

import asyncio
from contextlib import asynccontextmanager

from fairwire.broker.address import parse_url
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from rig.processes import PATIENCE


@asynccontextmanager
async def party(url, name, presence=None):
    """A bare link, whose messages collect in `link.inbox`."""
    link = Link(name, MqttConnection(parse_url(url)), presence)
    link.inbox = asyncio.Queue()
    link.on_message = lambda sender, message: link.inbox.put_nowait((sender, message))
    async with link:
        yield link


async def received(link):
    return (await asyncio.wait_for(link.inbox.get(), PATIENCE))[1]
