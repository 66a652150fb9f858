"""The agent under test, as the kit starts it, hears it and loses it."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import msgpack

from fairwire.broker import topics
from fairwire.broker.address import Address
from fairwire.broker.mqtt import MqttConnection
from fairwire.broker.relay import Relay
from fairwire.conformance.outcome import Failure
from fairwire.launcher.jobs import Command
from fairwire.launcher.processes import Child, Processes
from fairwire.wording import shown


def unpacked(payload: bytes) -> Any:
    """What a payload holds; the bytes themselves if it is not msgpack."""
    try:
        return msgpack.unpackb(payload)
    except (ValueError, TypeError):
        return payload


class Subject:
    def __init__(self, name: str, valuation: Any, broker: Address) -> None:
        self.name, self.valuation, self.broker = name, valuation, broker
        self.presences: list[Any] = []  # all that were published, None for each clearing
        self.mail: defaultdict[str, deque[Any]] = defaultdict(deque)  # by the topic it went to
        self.stderr: deque[str] = deque(maxlen=12)
        self.lines_heard = 0
        self.ended: str | None = None
        self.pid: int | None = None
        self.relay: Relay | None = None
        self._misnamed: str | None = None
        self._child: Child | None = None
        self._news = asyncio.Event()
        self.connection = MqttConnection(broker)
        self.connection.filters = {topics.ANYTHING_ON_PRESENCE, topics.outbox(name)}
        self.connection.on_message = self._hear

    @property
    def presence(self) -> Any:
        return next((each for each in reversed(self.presences) if each is not None), None)

    @property
    def supports(self) -> list[Any]:
        declared = self.presence.get("supports") if isinstance(self.presence, dict) else None
        return declared if isinstance(declared, list) else []

    async def start(
        self, processes: Processes, command: tuple[str, ...], relay: Relay, seconds: float
    ) -> None:
        """Start the agent, or start it afresh, and wait until it is present."""
        self.stop()
        self.stderr.clear()
        self.relay, self.ended, known = relay, None, len(self.presences)
        job = Command(self.name, relay.address, self.valuation.written(), command, ".", True)
        self._child = await processes.start(job)
        self._listening = asyncio.create_task(self._overhear(self._child))
        await self.arrival(seconds, known)

    def stop(self) -> None:
        if self._child:
            self._listening.cancel()
            self._child.end()

    async def arrival(self, seconds: float, known: int = 0) -> None:
        def present() -> bool:
            return any(each is not None for each in self.presences[known:])

        await self.until(lambda: present() or bool(self._misnamed), seconds)
        if present():
            return
        expected = f"a presence on {topics.presence(self.name)}"
        if self._misnamed:
            raise Failure(expected, f"one on {shown(self._misnamed)}", "the name's encoding (1.4)")
        if self.ended:
            raise Failure(expected, f"nothing: {self.ended}", "it fails at start; see its stderr")
        cause = "it is not running, or uses another name or broker"
        if self.relay:
            cause = (
                "it connected, but published no presence"
                if self.relay.connections
                else "it never connected; does it read FAIRWIRE_BROKER? If slow, raise --startup"
            )
        raise Failure(expected, f"nothing within {seconds:g} s", cause)

    async def until(self, condition: Callable[[], Any], seconds: float) -> Any:
        """The condition's value as soon as it is true, or time is up, or the agent has ended."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not (value := condition()) and not self.ended:
                    await self._news.wait()
                return value
        return condition()

    def _notify(self) -> None:
        news, self._news = self._news, asyncio.Event()
        news.set()

    def _hear(self, topic: str, payload: bytes) -> None:
        if topic == topics.presence(self.name):
            self.presences.append(unpacked(payload) if payload else None)
        elif "/inbox/" in topic:
            self.mail[topic].append(unpacked(payload))
        elif payload and self.relay and not topics.parse(topic):
            self._misnamed = topic
        self._notify()

    async def _overhear(self, child: Child) -> None:
        cause = "its process ended"
        while line := await child.hear():
            if line.startswith("|"):
                self.stderr.append(line[2:])
                self.lines_heard += 1
                self._notify()
            elif line.startswith("pid "):
                self.pid = int(line[4:])
            else:
                cause = line
        self.ended = cause
        self._notify()
