"""The bytes of MQTT 3.1.1, as far as a broker reads and writes them. This does no I/O."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

LARGEST = 16 << 20  # far past any message of ours, so that the kit can send one that is too large


class Kind(IntEnum):
    CONNECT = 1
    CONNACK = 2
    PUBLISH = 3
    PUBACK = 4
    PUBREC = 5
    PUBREL = 6
    PUBCOMP = 7
    SUBSCRIBE = 8
    SUBACK = 9
    UNSUBSCRIBE = 10
    UNSUBACK = 11
    PINGREQ = 12
    PINGRESP = 13
    DISCONNECT = 14


class Violation(Exception):
    """A client has broken the protocol, and the standard's answer to that is to hang up."""


class Publication(NamedTuple):
    topic: str
    payload: bytes
    retain: bool


def packet(kind: Kind, body: bytes = b"", flags: int = 0) -> bytes:
    head, size = bytearray([kind << 4 | flags]), len(body)
    while size > 127:
        size, low = divmod(size, 128)
        head.append(128 | low)
    head.append(size)
    return bytes(head) + body


def publish(topic: str, payload: bytes, *, retained: bool = False) -> bytes:
    name = topic.encode()
    return packet(Kind.PUBLISH, len(name).to_bytes(2) + name + payload, retained)


class Fields:
    """One packet's body, read from left to right."""

    __slots__ = ("_at", "_body")

    def __init__(self, body: bytes) -> None:
        self._body, self._at = body, 0

    def __bool__(self) -> bool:
        return self._at < len(self._body)

    def take(self, size: int) -> bytes:
        start, self._at = self._at, self._at + size
        if self._at > len(self._body):
            raise Violation("a packet is shorter than its fields")
        return self._body[start : self._at]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size))

    def data(self) -> bytes:
        return self.take(self.number(2))

    def text(self) -> str:
        try:
            return self.data().decode()
        except UnicodeDecodeError:
            raise Violation("text is not UTF-8") from None

    def topic(self) -> str:
        if not (topic := self.text()) or "+" in topic or "#" in topic or "\0" in topic:
            raise Violation("a topic is empty, or holds a wildcard")
        return topic

    def rest(self) -> bytes:
        return self._body[self._at :]


class Stream:
    """Whole packets, out of bytes that come in any portions."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[tuple[int, int, Fields]]:
        """The kind, flags and body of each packet that is now complete."""
        buffer = self._buffer
        buffer += data
        while found := _extent(buffer):
            start, end = found
            first, body = buffer[0], bytes(buffer[start:end])
            del buffer[:end]
            yield first >> 4, first & 15, Fields(body)


def _extent(buffer: bytearray) -> tuple[int, int] | None:
    """Where the first packet's body starts and ends, if all of it has come."""
    size = 0
    for place in range(1, min(len(buffer), 5)):
        size |= (buffer[place] & 127) << 7 * (place - 1)
        if size > LARGEST or (place == 4 and buffer[place] > 127):
            raise Violation("a packet is too large")
        if buffer[place] < 128:
            return (place + 1, place + 1 + size) if len(buffer) > place + size else None
    return None
