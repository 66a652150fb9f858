"""A link for someone who only looks."""

import secrets

from fairwire.broker.access import find_broker
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.formats.text import Path
from fairwire.protocols.messages import Presence


def onlooker(broker: Path) -> Link:
    access = find_broker(broker)
    return Link(access.name or f"onlooker~{secrets.token_hex(4)}", MqttConnection(access.address))


async def roll_call(broker: Path) -> dict[str, tuple[str, ...]]:
    """Who is online, and what each supports."""
    seen: dict[str, Presence | None] = {}
    link = onlooker(broker)
    link.watch_presence(seen.__setitem__)
    async with link:
        await link.settle()
    return {name: presence.supports for name, presence in sorted(seen.items()) if presence}
