"""A link for someone who only looks, and who is really online."""

import asyncio
import secrets
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from urllib.parse import unquote

from fairwire.broker import topics
from fairwire.broker.access import find_broker
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.broker.retries import Reply, Requester
from fairwire.errors import BrokerError
from fairwire.formats.text import Path
from fairwire.protocols.messages import Answer, Echo, Error, Message, Ping, Presence, encode

_PATIENCE = 2.0  # seconds for an agent to show that she is there


def onlooker(broker: Path) -> Link:
    access = find_broker(broker)
    user = access.nodes[0].login.user  # a provisioned broker gives her no inbox by another name
    name = access.name or (unquote(user) if user else f"onlooker~{secrets.token_hex(4)}")
    return Link(name, MqttConnection(access.nodes))


class RollCall:
    """Passes a presence on once its agent has answered a ping.

    A presence can outlive its agent. A broker sends no last will for a party whom it has removed,
    and a node of a cluster sends none when it dies itself.
    """

    def __init__(self, link: Link, on_presence: Callable[[str, Presence | None], None]) -> None:
        self._requester, self._on_presence = Requester(link), on_presence
        self._ids = count(secrets.randbits(48))
        self.complete = asyncio.Event()
        self.complete.set()

    def see(self, name: str, presence: Presence | None) -> None:
        self._requester.give_up(name)
        if presence is None:
            self._on_presence(name, None)
        else:
            self.complete.clear()
            ping, done = Ping("roll-call", next(self._ids)), partial(self._heard, name, presence)
            self._requester.post(name, ping, _PATIENCE, done)

    def hear(self, sender: str, message: Message) -> None:
        if isinstance(message, Answer | Error):
            self._requester.hear(sender, message)

    def _heard(self, name: str, presence: Presence, reply: Reply | None) -> None:
        self._on_presence(name, presence if reply else None)
        if not self._requester.awaited:
            self.complete.set()


async def roll_call(broker: Path, names: Sequence[str] = ()) -> dict[str, tuple[str, ...]]:
    """Who is online, of all or of `names`, and what each supports."""
    seen: dict[str, Presence | None] = {}
    link = onlooker(broker)
    call = RollCall(link, seen.__setitem__)
    link.on_message = call.hear
    for name in names or [""]:
        link.watch_presence(call.see, of=name)
    async with link:
        await link.settle()
        await call.complete.wait()
    if link.refused:
        raise BrokerError(_unreadable(link))
    if not (seen or names):
        await _check_that_presences_show(onlooker(broker))
    return {name: presence.supports for name, presence in sorted(seen.items()) if presence}


async def _check_that_presences_show(link: Link) -> None:
    """That nobody is seen may be the broker's doing. So leave a mark there, and look for it."""
    own, connection, found = topics.presence(link.name), link.connection, set[str]()
    deliver, connection.will = connection.on_message, own

    def note(topic: str, payload: bytes) -> None:
        found.update([looking] if topic == own else ())
        deliver(topic, payload)

    connection.on_message, looking = note, ""
    async with link:
        connection.publish(own, encode(Echo(0)), retain=True)
        for looking in (own, topics.EVERY_PRESENCE):
            await link.settle()
            connection.subscribe(looking)
            await link.settle()
            connection.unsubscribe(looking)
        connection.publish(own, b"", retain=True)
        await link.settle()
    if own in found and topics.EVERY_PRESENCE not in found:
        raise BrokerError(
            f"the broker at {connection} sends nothing retained to a wildcard, as with RabbitMQ, "
            "so it cannot list who is online; ask for them by name: fairwire who ann bob"
        )
    if not found:
        raise BrokerError(f"{_unreadable(link)}, or it keeps no retained messages")


def _unreadable(link: Link) -> str:
    return (
        f"the broker at {link.connection} does not let this user read who is online "
        f"({topics.EVERY_PRESENCE})"
    )
