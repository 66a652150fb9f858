"""Parties in memory who talk with others on a real broker, all over one connection."""

from collections.abc import Callable

from fairwire.broker import topics
from fairwire.broker.memory import MemoryBroker, MemoryConnection


class Bridge(MemoryBroker):
    def __init__(self, send_out: Callable[[str, bytes], None]) -> None:
        """`send_out` gets all that is not for an inbox in here."""
        super().__init__()
        self._send_out = send_out
        self.inside: set[str] = set()

    def connection(self, name: str) -> MemoryConnection:
        self.inside.add(name)
        return super().connection(name)

    def route(self, topic: str, payload: bytes) -> None:
        super().route(topic, payload)
        parsed = topics.parse(topic)
        if not (parsed and parsed.kind == "inbox" and parsed.target in self.inside):
            self._send_out(topic, payload)

    def let_in(self, topic: str, payload: bytes) -> None:
        super().route(topic, payload)
