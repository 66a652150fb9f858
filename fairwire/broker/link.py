"""One party's link to the others: messages by name, broadcasts and presence.

Whatever cannot be used is dropped and counted here, and a sender who floods is not even decoded.
"""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Self

from fairwire.broker import topics
from fairwire.broker.connection import Connection
from fairwire.broker.echoes import Echoes
from fairwire.broker.outbox import Outbox
from fairwire.errors import BrokerError
from fairwire.logs import log
from fairwire.protocols.messages import (
    BULKY,
    Answer,
    Echo,
    LongReply,
    Message,
    Ping,
    Presence,
    Unreadable,
    decode,
    encode,
)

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
        self.echoes = Echoes(self._send_echo)
        self.outbox = Outbox(connection, self.echoes)
        self.on_warning: Callable[[str], None] = lambda text: None
        self.refused: set[str] = set()  # filters that the broker does not let us subscribe to
        self._foreign = ""  # the latest topic that was not one of ours
        connection.name, connection.on_refusal = name, self._refused
        connection.filters.add(topics.inbox(name))
        connection.will = topics.presence(name) if presence else None
        connection.on_message, connection.on_up = self._receive, self.announce

    async def __aenter__(self) -> Self:
        self._clock = asyncio.get_running_loop().time
        await self.connection.open()
        try:
            await self.check_names([self.name])
        except BaseException:
            await self.__aexit__()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        # After a clean disconnection the broker sends no last will, so send what it would have.
        if self.presence:
            self.presence = None
            self.connection.publish(topics.presence(self.name), b"", retain=True)
            if self.connection.up:  # or the disconnection might overtake it
                await self.settle(0.5)
        await self.connection.close()

    def send(self, to: str, message: Message) -> int:
        """The message's size in bytes."""
        log("send", sender=self.name, to=to, message=message)
        topic, payload = topics.inbox(to, self.name), encode(message)
        if len(payload) <= BULKY:
            self.connection.publish(topic, payload)
        elif not self.outbox.holds(topic, payload):
            if isinstance(message, Answer):
                self.send(to, LongReply(message.run, message.id, len(payload)))
            self.outbox.publish(topic, payload)
        return len(payload)

    def broadcast(self, run: str, message: Message, *, dispensable: bool = False) -> int:
        """A `dispensable` message is not sent if one of its size has cost us a connection."""
        topic, payload = topics.broadcast(run, self.name), encode(message)
        if len(payload) <= BULKY:
            self.connection.publish(topic, payload)
        elif not self.outbox.holds(topic, payload) and not (
            dispensable and len(payload) >= self.outbox.fatal_size
        ):
            self.outbox.publish(topic, payload)
        return len(payload)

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

    def _send_echo(self, echo: Echo) -> None:
        self.connection.publish(topics.inbox(self.name, self.name), encode(echo))

    async def settle(self, seconds: float = 5) -> None:
        """Wait until what the broker has retained for our subscriptions has come."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self.echoes.round_trip()

    async def check_names(self, names: Iterable[str]) -> None:
        """Raise BrokerError if one of `names` has a dot, and this broker splits topics at dots."""
        if not (dotted := [name for name in names if "." in name]):
            return
        probe = topics.inbox(self.name, dotted[0])
        self.connection.subscribe(probe)
        await self.settle(2)  # on such a broker, the echo to a name with a dot comes as a stranger
        if probe not in self.refused and dotted[0] != self.name:  # NATS would hang up on it
            self.connection.publish(probe, encode(Echo(0)))
            await self.settle()
        self.connection.unsubscribe(probe)
        if probe in self.refused or self._foreign == probe.replace(".", "/"):
            raise BrokerError(topics.no_dots(self.connection, dotted[0]))

    def _refused(self, topic: str) -> None:
        if topic not in self.refused and "/inbox/" not in topic:
            what = "who is online" if "/presence/" in topic else "a run's broadcasts"
            self.on_warning(
                f"warning: the broker at {self.connection} does not let {self.name} read {what} "
                f"({topic}); runs still work, but may be slower"
            )
        self.refused.add(topic)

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
            self._foreign = text
        elif not payload and topic.kind == "presence":
            self._on_presence(topic.sender, None)
        elif not payload and topic.sender == self.name:
            pass  # the echo of a namesake who runs an earlier release
        elif self._spent[topic.sender] >= BUDGET and topic.sender != self.name:
            self.dropped["flood"] += 1
        elif (message := self._decode(topic, payload)) is not None:
            self._deliver(topic, message)

    def _deliver(self, topic: topics.Topic, message: Message) -> None:
        if topic.kind == "presence":
            if isinstance(message, Presence):
                self._on_presence(topic.sender, message)
        elif isinstance(message, Echo):
            if topic.sender == self.name:
                self.echoes.hear(message)
                self.outbox.review()
        elif isinstance(message, Ping) and topic.kind == "inbox":
            self.send(topic.sender, Answer(message.run, message.id))
        else:
            self.on_message(topic.sender, message)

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
