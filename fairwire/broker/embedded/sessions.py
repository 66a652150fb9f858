"""What the broker does for each client.

Messages are taken at any QoS and passed on at QoS 0, which the standard allows and which is all
that Fairwire needs. So nothing is ever stored for a client, but the filters of one who asks for it.
"""

import asyncio
import secrets
from contextlib import suppress
from typing import cast

from fairwire.broker.embedded import packets
from fairwire.broker.embedded.packets import Fields, Kind, Publication, Violation, packet
from fairwire.broker.embedded.topic_tree import TopicTree, is_filter

_VERSIONS = {("MQTT", 4), ("MQIsdp", 3)}
_HANDSHAKE = 30.0  # seconds that a new connection has to say who it is
_MOST_QUEUED = 64 << 20  # bytes for a client who does not read; past that, her messages are lost
_MOST_REMEMBERED = 10_000  # sessions of clients who are away
_ACCEPTED, _OTHER_VERSION, _NO_ID, _REFUSED = 0, 1, 2, 128


class Broker:
    def __init__(self) -> None:
        self.tree: TopicTree[Session] = TopicTree()
        self.sessions: set[Session] = set()
        self.by_id: dict[str, Session] = {}
        self.remembered: dict[str, set[str]] = {}

    def route(self, message: Publication) -> None:
        if message.retain:
            self.tree.retain(message.topic, message.payload)
        if subscribers := self.tree.subscribers(message.topic):
            data = packets.publish(message.topic, message.payload)
            for session in subscribers:
                session.send(data)

    async def enforce_keep_alive(self) -> None:
        """Silence is counted in turns of this loop, so a broker that stood still drops nobody."""
        while True:
            await asyncio.sleep(0.5)
            for session in list(self.sessions):
                session.silence += 0.5
                if 0 < session.patience < session.silence:
                    session.hang_up()


class Session(asyncio.Protocol):
    def __init__(self, broker: Broker) -> None:
        self._broker, self._stream = broker, packets.Stream()
        self._id: str | None = None  # from when she is let in
        self._will: Publication | None = None
        self._lasting = False
        self._filters: set[str] = set()
        self._unreleased: set[bytes] = set()  # ids of messages at QoS 2, which may come again
        self.silence, self.patience = 0.0, _HANDSHAKE

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._broker.sessions.add(self)

    def connection_lost(self, error: Exception | None) -> None:
        self._end()

    def data_received(self, data: bytes) -> None:
        self.silence = 0.0
        try:
            for kind, flags, fields in self._stream.feed(data):
                if self not in self._broker.sessions:
                    return
                self._handle(kind, flags, fields)
        except Violation:
            self._transport.close()
            self._end()

    def send(self, data: bytes) -> None:
        transport = self._transport
        if not transport.is_closing() and transport.get_write_buffer_size() < _MOST_QUEUED:
            transport.write(data)

    def hang_up(self) -> None:
        self._transport.abort()
        self._end()

    def _handle(self, kind: int, flags: int, fields: Fields) -> None:
        if (kind == Kind.CONNECT) != (self._id is None):
            raise Violation("CONNECT must come first, and once")
        match kind:
            case Kind.PUBLISH:
                self._publish(flags, fields)
            case Kind.CONNECT:
                self._connect(fields)
            case Kind.SUBSCRIBE:
                self._subscribe(fields)
            case Kind.UNSUBSCRIBE:
                self._unsubscribe(fields)
            case Kind.PUBREL:
                self._unreleased.discard(number := fields.take(2))
                self.send(packet(Kind.PUBCOMP, number))
            case Kind.PINGREQ:
                self.send(packet(Kind.PINGRESP))
            case Kind.DISCONNECT:
                self._will = None
                self.hang_up()
            case _:
                raise Violation("a client may not send this")

    def _connect(self, fields: Fields) -> None:
        if (fields.text(), fields.number(1)) not in _VERSIONS:
            self._turn_away(_OTHER_VERSION)
        flags, keep_alive, name = fields.number(1), fields.number(2), fields.text()
        lasting, has_will, will_retained = not flags & 2, flags & 4, bool(flags & 32)
        will = Publication(fields.topic(), fields.data(), will_retained) if has_will else None
        if lasting and not name:
            self._turn_away(_NO_ID)
        if rival := self._broker.by_id.get(name):
            rival.hang_up()
        self._id, self._will, self._lasting = name or secrets.token_hex(12), will, lasting
        self._broker.by_id[self._id], self.patience = self, 1.5 * keep_alive
        earlier = self._broker.remembered.pop(self._id, None)
        self._filters = (earlier or set()) if lasting else set()
        for pattern in self._filters:
            self._broker.tree.subscribe(self, pattern)
        self.send(packet(Kind.CONNACK, bytes([lasting and earlier is not None, _ACCEPTED])))

    def _turn_away(self, code: int) -> None:
        self.send(packet(Kind.CONNACK, bytes([0, code])))
        raise Violation("turned away")

    def _publish(self, flags: int, fields: Fields) -> None:
        topic, quality = fields.topic(), flags >> 1 & 3
        if quality == 3:
            raise Violation("there is no QoS 3")
        if quality:
            number = fields.take(2)
            self.send(packet(Kind.PUBACK if quality == 1 else Kind.PUBREC, number))
            if quality == 2:
                if number in self._unreleased:
                    return
                self._unreleased.add(number)
        self._broker.route(Publication(topic, fields.rest(), bool(flags & 1)))

    def _subscribe(self, fields: Fields) -> None:
        number, patterns = fields.take(2), []
        while fields:
            patterns.append(fields.text())
            fields.take(1)  # the QoS that she would like
        codes = bytes(_ACCEPTED if is_filter(each) else _REFUSED for each in patterns)
        self.send(packet(Kind.SUBACK, number + codes))
        for pattern in filter(is_filter, patterns):
            self._filters.add(pattern)
            self._broker.tree.subscribe(self, pattern)
            for topic, payload in self._broker.tree.retained(pattern):
                self.send(packets.publish(topic, payload, retained=True))

    def _unsubscribe(self, fields: Fields) -> None:
        number = fields.take(2)
        while fields:
            with suppress(KeyError):
                self._filters.remove(pattern := fields.text())
                self._broker.tree.unsubscribe(self, pattern)
        self.send(packet(Kind.UNSUBACK, number))

    def _end(self) -> None:
        broker = self._broker
        if self not in broker.sessions:
            return
        broker.sessions.remove(self)
        for pattern in self._filters:
            broker.tree.unsubscribe(self, pattern)
        if self._id is not None:
            del broker.by_id[self._id]
            if self._lasting and len(broker.remembered) < _MOST_REMEMBERED:
                broker.remembered[self._id] = self._filters
        if self._will:
            broker.route(self._will)
