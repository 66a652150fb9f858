"""One run of a referee under test, among our own agents, whose messages a case may tamper with."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any, NamedTuple

import msgpack

from fairwire.agents.agent import Agent
from fairwire.agents.loading import make_strategy
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.broker import topics
from fairwire.broker.bridge import Bridge
from fairwire.broker.mqtt import MqttConnection
from fairwire.broker.relay import Relay
from fairwire.conformance import symptoms
from fairwire.conformance.excerpts import brief
from fairwire.conformance.generated.scenarios import goods_for, options_for
from fairwire.conformance.outcome import Failure
from fairwire.conformance.program import Program
from fairwire.conformance.settings import Settings
from fairwire.conformance.trace import unpacked
from fairwire.launcher.jobs import Command
from fairwire.launcher.local import start_broker
from fairwire.launcher.processes import Processes
from fairwire.protocols.messages import Presence, encode
from fairwire.protocols.plan import make_plan
from fairwire.protocols.procedure import Procedure
from fairwire.protocols.query import QUERIES
from fairwire.protocols.resources import resource_of

Fields = dict[str, Any]

_NAMES = ("zoë (1)~r1", "a/b+#%", "cy", "名前")
_GOODS = ("House", "house", "café table", "1", "lamp")


class Declined(Exception):
    """The referee does not play this protocol."""


class Heard(NamedTuple):
    """A message from the referee. `to` is empty for a broadcast."""

    to: str
    fields: Fields


class Stage(Program):
    def __init__(self, case: str, procedure: Procedure, settings: Settings) -> None:
        super().__init__()
        self._case, self.settings = case, settings
        self.players = _NAMES[: procedure.players or 3]
        goods = (
            None if "cake" in procedure.needs else goods_for(procedure, len(self.players), _GOODS)
        )
        options = options_for(procedure, {"timeout": settings.timeout, "max_deals": 10_000})
        self.scenario: Fields = {"protocol": procedure.name, "options": options}
        self.scenario["players"] = [{"name": player} for player in self.players]
        self.scenario |= {"goods": goods} if goods else {}
        self.plan = make_plan(procedure.name, self.players, options, resource_of(goods))
        rng = settings.rng(case)
        self.valuations = {p: self.plan.resource.random_valuation(rng) for p in self.players}
        self.strategies = dict.fromkeys(self.players, "honest")
        self.lacking: str | None = None  # a player who supports nothing that the run needs
        # What reaches a player, and what is sent in place of what she says.
        self.delivers: Callable[[str, Fields], bool] = lambda player, fields: True
        self.tampers: Callable[[str, Fields], Iterable[Fields | bytes]] = lambda p, fields: [fields]
        self.heard: list[Heard] = []
        self.joined: set[str] = set()
        self.blunder: Failure | None = None
        self.referee = f"referee~{secrets.token_hex(4)}"
        self._bridge = Bridge(self._send_out)

    @asynccontextmanager
    async def running(self, processes: Processes, command: tuple[str, ...]) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            broker = await start_broker(processes)
            relay = await stack.enter_async_context(Relay(broker))
            self._connection = MqttConnection(broker)
            self._connection.filters, self._connection.on_message = {"#"}, self._hear
            await self._connection.open()
            stack.push_async_callback(self._connection.close)
            for player, valuation in self.valuations.items():
                runner = StrategyRunner(
                    make_strategy(self.strategies[player], valuation, 0, player)
                )
                if player == self.lacking:
                    runner.supports = ("goods",) if "cake" in runner.supports else ("cake",)
                agent = Agent(player, runner, self._bridge.connection(player))
                stack.callback(asyncio.create_task(agent.serve()).cancel)
                presence = encode(Presence(runner.supports))
                self._connection.publish(topics.presence(player), presence, retain=True)
            stack.callback(self.stop)
            job = Command(self.referee, relay.address, None, command, ".", True, self.scenario)
            await self.launch(processes, job)
            await self.until(lambda: self.heard or self.blunder, self.settings.startup)
            if self.declined and not self.heard:
                raise Declined
            if not self.heard and not (self.lacking and relay.connections):
                cause = symptoms.of_greeting(relay.greeting) or (
                    "it does not read FAIRWIRE_BROKER and FAIRWIRE_SCENARIO, or is slow to start"
                )
                came = f"nothing: {self.ended}" if self.ended else "nothing"
                raise self.blunder or Failure("an invite", came, cause, silent=not self.ended)
            yield

    def sent(self, kind: str, to: str | None = None) -> list[Fields]:
        """Of one type, or `query` for any query."""
        kinds = QUERIES if kind == "query" else (kind,)
        return [f for who, f in self.heard if f["type"] in kinds and to in (None, who)]

    def say(self, player: str, message: Fields | bytes) -> None:
        payload = message if isinstance(message, bytes) else msgpack.packb(message)
        self._publish(topics.inbox(self.referee, player), payload)

    async def expect(self, what: str, condition: Callable[[], Any], timeouts: float = 5) -> Any:
        """The time counts from the referee's latest message of a new kind or id."""
        seconds = timeouts * self.settings.timeout
        for _ in range(20):
            news = self._news_so_far()
            found = await self.until(lambda: self.blunder or condition(), seconds)
            if self.ended and not found:  # what it sent last may still be on its way
                await asyncio.sleep(0.2)
                found = condition()
            if self.blunder:
                raise self.blunder
            if found:
                return found
            if self.ended or news == self._news_so_far():
                break
        came = f"nothing: {self.ended}" if self.ended else f"nothing within {seconds:g} s"
        raise Failure(what, came, silent=not self.ended)

    def _news_so_far(self) -> int:
        return len({(to, f["id"]) for to, f in self.heard if f["type"] in QUERIES})

    def _publish(self, topic: str, payload: bytes) -> None:
        self.settings.trace(self._case, "kit", topic, payload)
        self._connection.publish(topic, payload)

    def _send_out(self, topic: str, payload: bytes) -> None:
        if (parsed := topics.parse(topic)) and parsed.kind == "inbox":
            fields = unpacked(payload)
            for each in self.tampers(parsed.sender, fields):
                self.say(parsed.sender, each)
                invites = {invite["id"] for invite in self.sent("invite", parsed.sender)}
                if fields["type"] == "answer" and fields["id"] in invites:
                    self.joined.add(parsed.sender)

    def _hear(self, topic: str, payload: bytes) -> None:
        parsed = topics.parse(topic)
        if not (parsed and symptoms.is_well_spelt(topic)):
            cause = symptoms.of_topic(topic)
            self.blunder = self.blunder or Failure("topics as 1.4 spells them", repr(topic), cause)
        elif parsed.kind == "presence" or parsed.sender in (
            *self.players,
            "stranger",
            parsed.target,
        ):
            return
        elif unreadable := symptoms.of_payload(payload):
            self.blunder = self.blunder or unreadable
        else:
            self.referee, fields = parsed.sender, unpacked(payload)
            to = parsed.target if parsed.kind == "inbox" else ""
            if fields["type"] != "news":
                self._check(to, fields)
                self.heard.append(Heard(to, fields))
            if self.delivers(to, fields):
                self._bridge.let_in(topic, payload)
        self.settings.trace(self._case, "referee", topic, payload)
        self.notify()

    def _check(self, to: str, fields: Fields) -> None:
        """Duties that hold in every run."""
        if fields["type"] in QUERIES and (late := set(self.players) - self.joined - {self.lacking}):
            self._breaks(
                "no query before all have joined (10.1)", f"{fields['type']}, without {min(late)}"
            )
        if "id" in fields and fields["type"] not in ("answer", "error"):
            for who, earlier in self.heard:
                same = (
                    who == to
                    and earlier.get("id") == fields["id"]
                    and earlier["run"] == fields["run"]
                )
                if same and earlier["type"] not in ("answer", "error") and earlier != fields:
                    self._breaks(
                        "a new id for a new request (10.2)",
                        f"{brief(earlier)}, then {brief(fields)}",
                    )
        ticks = self.sent("tick") if fields["type"] == "tick" else []
        if ticks and fields["number"] <= ticks[-1]["number"] and fields not in ticks:
            self._breaks("ticks whose numbers rise (10.2)", brief(fields))

    def _breaks(self, expected: str, came: str) -> None:
        self.blunder = self.blunder or Failure(expected, came, symptom=expected)
