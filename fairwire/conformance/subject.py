"""The agent under test, as the kit hears it. Its messages are read by the referee's own code."""

from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any

from fairwire.broker import topics
from fairwire.broker.address import Address
from fairwire.broker.mqtt import MqttConnection
from fairwire.broker.relay import Relay
from fairwire.conformance import symptoms
from fairwire.conformance.outcome import Failure
from fairwire.conformance.program import Program
from fairwire.conformance.trace import Trace, unpacked
from fairwire.wording import shown


class Subject(Program):
    def __init__(self, name: str, valuation: Any, broker: Address, trace: Trace) -> None:
        super().__init__()
        self.name, self.valuation, self.broker, self._trace = name, valuation, broker, trace
        self.case = "start"
        self.presences: list[Any] = []  # all that were published, None for each clearing
        self.mail: defaultdict[str, deque[Any]] = defaultdict(deque)  # by the topic it went to
        self.blunder: Failure | None = None  # something of this case that nobody could read
        self.replies = 0  # while this rises, the agent is working off a queue
        self.answered: set[str] = set()  # the types of request that it has ever answered
        self.on_message: Callable[[str, bytes], None] = lambda topic, payload: None
        self.relay: Relay | None = None
        self.connection = MqttConnection(broker)
        self.connection.filters = {topics.presence(name), topics.outbox(name)}
        self.connection.on_message = self._hear

    @property
    def presence(self) -> Any:
        return next((each for each in reversed(self.presences) if each is not None), None)

    @property
    def supports(self) -> list[Any]:
        declared = self.presence.get("supports") if isinstance(self.presence, dict) else None
        return declared if isinstance(declared, list) else []

    def begin(self, case: str) -> None:
        self.case, self.blunder = case, None
        self.mail.clear()

    def publish(self, topic: str, payload: bytes) -> None:
        self._trace(self.case, "kit", topic, payload)
        self.connection.publish(topic, payload)

    async def arrival(self, seconds: float, known: int = 0) -> None:
        def present() -> bool:
            return any(each is not None for each in self.presences[known:])

        await self.until(lambda: present() or self.blunder, seconds)
        if self.blunder:
            raise self.blunder
        if present():
            return
        expected = f"a presence on {topics.presence(self.name)}"
        cause = self.relay and symptoms.of_greeting(self.relay.greeting)
        if self.ended:
            cause = cause or "it fails at start; see its stderr"
            raise Failure(expected, f"nothing: {self.ended}", cause)
        if not self.relay:
            cause = "it is not running, or uses another name or broker"
        elif not self.relay.connections:
            cause = "it never connected; does it read FAIRWIRE_BROKER? If slow, raise --startup"
            cause = "it never connected; see its stderr" if self.stderr else cause
        cause = cause or "it connected, but published no presence"
        raise Failure(expected, f"nothing within {seconds:g} s", cause, silent=True)

    def _hear(self, topic: str, payload: bytes) -> None:
        parsed = topics.parse(topic)
        if not symptoms.is_well_spelt(topic):
            came = f"a message on {shown(topic)}" if len(topic) < 60 else f"a message on {topic!r}"
            cause = symptoms.of_topic(topic)
            self.blunder = self.blunder or Failure("topics as 1.4 spells them", came, cause)
        elif not parsed or (parsed.sender != self.name and parsed.kind != "presence"):
            return  # our own
        elif parsed.sender != self.name:
            cause = "it changes its name, which is to be used as it is (1.4)"
            expected = f"a presence on {topics.presence(self.name)}"
            self.blunder = self.blunder or Failure(expected, f"one on {topic!r}", cause)
        elif parsed.kind == "presence":
            self.presences.append(unpacked(payload) if payload else None)
        elif unreadable := symptoms.of_payload(payload):
            self.blunder = self.blunder or unreadable
        else:
            self.mail[topic].append(message := unpacked(payload))
            self.replies += message["type"] in ("answer", "error", "hand")
        self._trace(self.case, "agent", topic, payload)
        self.on_message(topic, payload)
        self.notify()
