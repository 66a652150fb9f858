"""Strategies and commands against each other, over many generated scenarios.

An agent holds one valuation for life. So a tournament draws a pool of tastes, and starts each
entrant once for each taste. A scenario seats some of the tastes, and is played once for each
rotation of the entrants, so that every entrant meets the very same seats and tastes.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from random import Random
from typing import Any

from fairwire.broker.access import Access
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.errors import InputError
from fairwire.experiments.entrants import Entrant
from fairwire.experiments.field import Field
from fairwire.launcher.local import start_broker
from fairwire.launcher.processes import MOST_PROCESSES, Processes
from fairwire.protocols.audit import true_view
from fairwire.protocols.catalogue import find
from fairwire.protocols.entering import MOST_TASTES
from fairwire.protocols.plan import Plan, make_plan
from fairwire.protocols.resources import kind_needing
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee, new_run
from fairwire.referee.seats import Hear, Request
from fairwire.referee.wire import WireSeats
from fairwire.wording import say

_DEFAULTS = {"timeout": 2, "tick": 0, "step": 0.05, "time_limit": 10, "audit": "off"}
_STRIKES = 3  # games in a row at fault, after which an entrant is not waited for any more


@dataclass
class Record:
    """An entrant's games: her share and envy by scenario, as parts of the whole."""

    shares: dict[int, list[float]] = field(default_factory=dict)
    scores: list[float] = field(default_factory=list)  # by game: her share, or 0 if at fault
    envies: list[float] = field(default_factory=list)
    faults: Counter[str] = field(default_factory=Counter)  # by kind
    causes: dict[str, str] = field(default_factory=dict)  # the first fault of each kind
    seconds: list[float] = field(default_factory=list)
    aborted: int = 0
    strikes: int = 0
    out: str | None = None  # why a stand-in plays all of her games


class _TimedSeats(WireSeats):
    forgiving = True
    on_answer: Callable[[str, float], None]

    async def put(self, requests: Sequence[Request], hear: Hear) -> None:
        def timed(request: Request, reply: object) -> None:
            if not isinstance(reply, Exception):
                self.on_answer(request.player, time.perf_counter() - began)
            hear(request, reply)

        began = time.perf_counter()
        await super().put(requests, timed)


class Tournament:
    def __init__(
        self,
        entrants: Sequence[Entrant],
        protocol: str,
        *,
        scenarios: int,
        players: int | None,
        tastes: int,
        options: Mapping[str, Any],
    ) -> None:
        procedure = find(protocol)
        seats = [f"seat {n}" for n in range(1, (players or procedure.players or 3) + 1)]
        resource = kind_needing(procedure.needs).sample()
        self.plan: Plan = make_plan(protocol, seats, {**_DEFAULTS, **options}, resource)
        most = MOST_PROCESSES // len(entrants)
        most = min(most, MOST_TASTES) if any(each.remote for each in entrants) else most
        if not len(seats) <= tastes <= most:
            raise InputError(f"--tastes must be from {len(seats)}, one for each seat, to {most}")
        self.entrants, self.scenarios = entrants, scenarios
        self.records = {entrant.name: Record() for entrant in entrants}
        self._rng = Random(self.plan.options.seed)
        self._tastes = [resource.random_valuation(self._rng) for _ in range(tastes)]

    async def play(self, on_game: Callable[[], None], broker: Access | None = None) -> None:
        async with AsyncExitStack() as stack:
            processes, run = await stack.enter_async_context(Processes()), new_run()
            nodes = broker.nodes if broker else (await start_broker(processes),)
            link = await stack.enter_async_context(Link(f"referee~{run}", MqttConnection(nodes)))
            self._field = Field(link, run, self.entrants, self._tastes, self.plan.options.seed)
            await self._field.assemble(stack, processes, nodes, self.plan.options.wait)
            self._excuse_the_absent()
            for number, lineup in self._games():
                self._score(number, lineup, await self._game(link, lineup))
                on_game()

    def _excuse_the_absent(self) -> None:
        for entrant in self.entrants:
            aliases = [self._field.alias(entrant, taste) for taste in range(len(self._tastes))]
            if all(alias in self._field.gone for alias in aliases):
                self.records[entrant.name].out = cause = self._field.gone[aliases[0]]
                say(f"warning: {entrant.name} did not start, and a stand-in plays: {cause}")
        if all(record.out for record in self.records.values()):
            raise InputError("no entrant has started")

    def _games(self) -> Iterator[tuple[int, dict[str, tuple[Entrant, int]]]]:
        for number in range(self.scenarios):
            tastes = self._rng.sample(range(len(self._tastes)), len(self.plan.players))
            order = self._rng.sample(self.entrants, len(self.entrants))
            for turn in range(len(order)):
                seated = ((order[(turn + at) % len(order)], t) for at, t in enumerate(tastes))
                yield number, dict(zip(self.plan.players, seated, strict=True))

    async def _game(self, link: Link, lineup: dict[str, tuple[Entrant, int]]) -> Result:
        aliases = {seat: self._field.alias(*who) for seat, who in lineup.items()}
        records = {seat: self.records[entrant.name] for seat, (entrant, _) in lineup.items()}
        seats = _TimedSeats(link, new_run(), self.plan, Progress(), aliases)

        def bury_the_dead(_: str = "") -> None:
            for seat, alias in aliases.items():
                if cause := records[seat].out or self._field.gone.get(alias):
                    seats.bury(seat, cause)

        self._field.on_gone = bury_the_dead
        seats.on_answer = lambda seat, seconds: records[seat].seconds.append(seconds)
        bury_the_dead()
        return await Referee(self.plan, seats).play()

    def _score(self, number: int, lineup: dict[str, tuple[Entrant, int]], result: Result) -> None:
        faults = {fault.player: fault for fault in result.faults}
        for seat, (entrant, taste) in lineup.items():
            record = self.records[entrant.name]
            if fault := faults.get(seat):
                record.faults[fault.kind] += 1
                gone = record.out or self._field.gone.get(self._field.alias(entrant, taste))
                record.causes.setdefault(fault.kind, gone or f"it {fault.detail}")
                record.strikes += fault.kind in ("timeout", "left")
                if record.strikes >= _STRIKES and not record.out:
                    record.out = gone or f"it {fault.detail}"
            elif result.status != "aborted" and record.seconds:
                record.strikes = 0
            if result.status == "aborted":
                record.aborted += 1
                record.scores += [0.0] * bool(fault)
                continue
            view = true_view(self.plan, result, seat, self._tastes[taste])
            net = view.own - (result.payments or {}).get(seat, 0)
            record.shares.setdefault(number, []).append(net / view.whole)
            record.scores.append(0.0 if fault else net / view.whole)
            record.envies.append(max(view.envied.values(), default=0) / view.whole)
