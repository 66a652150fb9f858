"""Between one person's page and the broker, under her name alone.

The page speaks the wire's messages as JSON, and this turns them into msgpack and back. The topics
are made here, so a page has no way to name another sender, or to read another inbox.
"""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import msgpack
from pydantic import ValidationError

from fairwire.broker import topics
from fairwire.broker.address import Address
from fairwire.broker.mqtt import MqttConnection
from fairwire.protocols.messages import LARGEST, Presence, RunId, encode
from fairwire.protocols.query import adapter

_MOST_FOLLOWED = 1100

Permit = Callable[[str, object], bool]  # whether she may trade a message of a type with that party


class Relay:
    def __init__(
        self, name: str, broker: Sequence[Address], permit: Permit, deliver: Callable[[str], None]
    ) -> None:
        self._name, self._permit, self._deliver = name, permit, deliver
        self._connection = connection = MqttConnection(broker, patience=30)
        connection.name, connection.will = name, topics.presence(name)
        connection.filters.add(topics.inbox(name))
        connection.on_message, connection.on_up = self._inward, self._announce
        self._presence = b""

    async def open(self, supports: object) -> None:
        self._presence = encode(adapter(Presence).validate_python({"supports": supports}))
        await self._connection.open()

    async def close(self) -> None:
        self._presence = b""
        self._announce()
        await self._connection.close()

    def outward(self, frame: dict[str, Any]) -> None:
        match frame:
            case {"to": str(to), "message": dict(message)} if self._permit(to, message.get("type")):
                with suppress(ValueError, OverflowError):
                    if len(payload := msgpack.packb(message)) <= LARGEST:
                        self._connection.publish(topics.inbox(to, self._name), payload)
            case {"follow": run, "referee": str(referee)} if self._permit(referee, "tick"):
                with suppress(ValidationError):
                    if len(self._connection.filters) < _MOST_FOLLOWED:
                        run = adapter(RunId).validate_python(run)
                        self._connection.subscribe(topics.broadcast(run, referee))
            case {"unfollow": str(run), "referee": str(referee)}:
                with suppress(ValueError):
                    self._connection.unsubscribe(topics.broadcast(run, referee))

    def _announce(self) -> None:
        self._connection.publish(topics.presence(self._name), self._presence, retain=True)

    def _inward(self, text: str, payload: bytes) -> None:
        if (topic := topics.parse(text)) is None or len(payload) > LARGEST:
            return
        with suppress(ValueError, TypeError, OverflowError, RecursionError):
            message = msgpack.unpackb(payload)
            if isinstance(message, dict) and self._permit(topic.sender, message.get("type")):
                frame = {"channel": topic.kind, "from": topic.sender, "message": message}
                self._deliver(json.dumps(frame, allow_nan=False, default=lambda _: None))
