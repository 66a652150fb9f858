"""One party's link to the others: messages by name, broadcasts and presence."""

from collections import Counter
from collections.abc import Callable
from typing import Self

from fairwire.broker import topics
from fairwire.broker.connection import Connection
from fairwire.logs import log
from fairwire.protocols.messages import Message, Presence, Unreadable, decode, encode


class Link:
    """With `presence`, the party is announced for as long as the link is open."""

    def __init__(self, name: str, connection: Connection, presence: Presence | None = None) -> None:
        self.name, self.connection = name, connection
        self.dropped: Counter[str] = Counter()
        self.on_message: Callable[[str, Message], None] = lambda sender, message: None
        self.on_unreadable: Callable[[str, str], None] = lambda sender, detail: None
        self._on_presence: Callable[[str, Presence | None], None] = lambda name, presence: None
        self._presence = presence
        connection.filters.add(topics.inbox(name))
        connection.will = topics.presence(name) if presence else None
        connection.on_message, connection.on_up = self._receive, self._announce

    async def __aenter__(self) -> Self:
        await self.connection.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        # After a clean disconnection the broker sends no last will, so send what it would have.
        if self._presence:
            self.connection.publish(topics.presence(self.name), b"", retain=True)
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

    def watch_presence(self, on_presence: Callable[[str, Presence | None], None]) -> None:
        self._on_presence = on_presence
        if topics.EVERY_PRESENCE not in self.connection.filters:
            self.connection.subscribe(topics.EVERY_PRESENCE)

    def _announce(self) -> None:
        if self._presence:
            self.connection.publish(topics.presence(self.name), encode(self._presence), retain=True)

    def _receive(self, text: str, payload: bytes) -> None:
        topic = topics.parse(text)
        if topic is None:
            self.dropped["foreign"] += 1
        elif topic.kind == "presence" and not payload:
            self._on_presence(topic.sender, None)
        elif (message := self._decode(topic, payload)) is not None:
            if topic.kind != "presence":
                self.on_message(topic.sender, message)
            elif isinstance(message, Presence):
                self._on_presence(topic.sender, message)

    def _decode(self, topic: topics.Topic, payload: bytes) -> Message | None:
        try:
            return decode(payload)
        except Unreadable as error:
            self.dropped["unreadable"] += 1
            log("dropped", to=self.name, sender=topic.sender, cause=str(error))
            if topic.kind == "inbox":
                self.on_unreadable(topic.sender, str(error))
                if error.reply:
                    self.send(topic.sender, error.reply)
            return None
