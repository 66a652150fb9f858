"""One party's link to the others: messages by name, broadcasts and presence.

Whatever cannot be used is dropped and counted here, and a sender who floods is not even decoded.
"""

import asyncio
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from fairwire.broker import topics
from fairwire.broker.connection import Connection
from fairwire.logs import log
from fairwire.loops import happens
from fairwire.protocols.messages import Message, Presence, Unreadable, decode, encode

# What one sender may spend in a second. A message costs 1, and 1 more for each KiB; one that has to
# be dropped or refused costs 200. The fastest honest sender uses less than half of this.
BUDGET = 20_000
_FINE = 200


class Link:
    """With `presence`, the party is announced for as long as the link is open."""

    def __init__(self, name: str, connection: Connection, presence: Presence | None = None) -> None:
        self.name, self.connection, self.presence = name, connection, presence
        self.dropped: Counter[str] = Counter()
        self.heard_at = 0.0  # when anything last came, which shows that the link works
        self.on_message: Callable[[str, Message], None] = lambda sender, message: None
        self.on_unreadable: Callable[[str, str], None] = lambda sender, detail: None
        self._on_presence: Callable[[str, Presence | None], None] = lambda name, presence: None
        self._spent: Counter[str] = Counter()
        self._second = 0
        self._echoed = asyncio.Event()
        connection.name = name
        connection.filters.add(topics.inbox(name))
        connection.will = topics.presence(name) if presence else None
        connection.on_message, connection.on_up = self._receive, self.announce

    async def __aenter__(self) -> Self:
        self._clock = asyncio.get_running_loop().time
        await self.connection.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        # After a clean disconnection the broker sends no last will, so send what it would have.
        if self.presence:
            self.presence = None
            self.connection.publish(topics.presence(self.name), b"", retain=True)
            if self.connection.up:  # amqtt drops a message that a disconnection follows too closely
                await self.settle(0.5)
        await self.connection.close()

    def send(self, to: str, message: Message) -> None:
        log("send", sender=self.name, to=to, message=message)
        self.connection.publish(topics.inbox(to, self.name), encode(message))

    def broadcast(self, run: str, message: Message) -> None:
        self.connection.publish(topics.broadcast(run, self.name), encode(message))

    def follow(self, run: str, referee: str) -> None:
        self.connection.subscribe(topics.broadcast(run, referee))

    def unfollow(self, run: str, referee: str) -> None:
        self.connection.unsubscribe(topics.broadcast(run, referee))

    def watch_presence(
        self, on_presence: Callable[[str, Presence | None], None], of: str | None = None
    ) -> None:
        self._on_presence = on_presence
        if (
            topic := topics.presence(of) if of else topics.EVERY_PRESENCE
        ) not in self.connection.filters:
            self.connection.subscribe(topic)

    def announce(self) -> None:
        if self.presence:
            self.connection.publish(topics.presence(self.name), encode(self.presence), retain=True)

    def echo(self) -> None:
        """Send ourselves nothing, to learn whether anything gets through."""
        self.connection.publish(topics.inbox(self.name, self.name), b"")

    async def settle(self, seconds: float = 5) -> None:
        """Wait until what the broker has retained for our subscriptions has come."""
        self._echoed.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not self._echoed.is_set():
                    self.echo()
                    await happens(self._echoed, 0.3)

    def drop(self, why: str, sender: str) -> None:
        """Count a message against its sender."""
        self.dropped[why] += 1
        self._spent[sender] += _FINE

    def _receive(self, text: str, payload: bytes) -> None:
        self.heard_at = now = self._clock()
        if int(now) != self._second:
            self._second = int(now)
            self._spent.clear()
        if (topic := topics.parse(text)) is None:
            self.dropped["foreign"] += 1
        elif not payload and topic.kind == "presence":
            self._on_presence(topic.sender, None)
        elif not payload and topic.sender == self.name:
            self._echoed.set()
        elif self._spent[topic.sender] >= BUDGET:
            self.dropped["flood"] += 1
        elif (message := self._decode(topic, payload)) is not None:
            if topic.kind != "presence":
                self.on_message(topic.sender, message)
            elif isinstance(message, Presence):
                self._on_presence(topic.sender, message)

    def _decode(self, topic: topics.Topic, payload: bytes) -> Message | None:
        self._spent[topic.sender] += 1 + (len(payload) >> 10)
        try:
            return decode(payload)
        except Unreadable as error:
            self.drop("unreadable", topic.sender)
            log("dropped", to=self.name, sender=topic.sender, cause=str(error))
            if topic.kind == "inbox":
                self.on_unreadable(topic.sender, str(error))
                if error.reply:
                    self.send(topic.sender, error.reply)
            return None
