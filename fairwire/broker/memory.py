"""A broker in memory, for playing without sockets and for trying out a bad network."""

import asyncio
from collections.abc import Callable, Iterable

from fairwire.broker.connection import Connection

# Given a topic, a payload and the receiver's name: the delay of each copy that arrives.
Weather = Callable[[str, bytes, str], Iterable[float]]


class MemoryBroker:
    """Knows the filters that Fairwire uses: a whole topic, or one whose last level is `+`."""

    def __init__(self, weather: Weather = lambda topic, payload, to: (0.0,)) -> None:
        self.weather = weather
        self.retained: dict[str, bytes] = {}
        self.listeners: dict[str, dict[MemoryConnection, None]] = {}

    def connection(self, name: str) -> "MemoryConnection":
        return MemoryConnection(self, name)

    def route(self, topic: str, payload: bytes) -> None:
        for pattern in _patterns(topic):
            for connection in self.listeners.get(pattern, ()):
                self.send(connection, topic, payload)

    def send(self, connection: "MemoryConnection", topic: str, payload: bytes) -> None:
        loop = asyncio.get_running_loop()
        for delay in self.weather(topic, payload, connection.label):
            if delay:
                loop.call_later(delay, connection.deliver, topic, payload)
            else:
                loop.call_soon(connection.deliver, topic, payload)


class MemoryConnection(Connection):
    def __init__(self, broker: MemoryBroker, name: str) -> None:
        super().__init__()
        self._broker, self.label = broker, name

    def __str__(self) -> str:
        return "memory"

    async def open(self) -> None:
        self.up = True
        for topic in sorted(self.filters):
            self.subscribe(topic)
        self.on_up()

    async def close(self) -> None:
        for topic in list(self.filters):
            self.unsubscribe(topic)
        self.up = False

    def deliver(self, topic: str, payload: bytes) -> None:
        if self.up:
            self.on_message(topic, payload)

    def publish(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        if not self.up:
            return
        if retain and payload:
            self._broker.retained[topic] = payload
        elif retain:
            self._broker.retained.pop(topic, None)
        self._broker.route(topic, payload)

    def subscribe(self, topic: str) -> None:
        self.filters.add(topic)
        if self.up:
            self._broker.listeners.setdefault(topic, {})[self] = None
            for kept, payload in self._broker.retained.items() if "presence" in topic else ():
                if topic in _patterns(kept):
                    self._broker.send(self, kept, payload)

    def unsubscribe(self, topic: str) -> None:
        self.filters.discard(topic)
        self._broker.listeners.get(topic, {}).pop(self, None)


def _patterns(topic: str) -> tuple[str, str]:
    return topic, topic.rpartition("/")[0] + "/+"
