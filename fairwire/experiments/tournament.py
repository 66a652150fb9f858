"""Strategies and commands against each other, over many generated scenarios.

An agent holds one valuation for life. So a tournament draws a pool of tastes, and starts each
entrant once for each taste. A scenario seats some of the tastes, and is played once for each
rotation of the entrants, so that every entrant meets the very same seats and tastes.
"""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from random import Random
from typing import Any

from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.errors import InputError
from fairwire.launcher import jobs
from fairwire.launcher.local import start_broker
from fairwire.launcher.local_players import LocalPlayer
from fairwire.launcher.processes import MOST_PROCESSES, Child, Processes
from fairwire.protocols.audit import true_view
from fairwire.protocols.catalogue import find
from fairwire.protocols.plan import Plan, make_plan
from fairwire.protocols.resources import kind_needing
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee, new_run
from fairwire.referee.seats import Hear, Request
from fairwire.referee.wire import WireSeats

_DEFAULTS = {"timeout": 2, "tick": 0, "step": 0.05, "time_limit": 10, "audit": "off"}
_STARTUP = 20.0
_STRIKES = 3  # games in a row at fault, after which an entrant is not waited for any more


@dataclass(frozen=True)
class Entrant:
    name: str
    strategy: Any = None
    command: tuple[str, ...] = ()


@dataclass
class Record:
    """An entrant's games: her share and envy by scenario, as parts of the whole."""

    shares: dict[int, list[float]] = field(default_factory=dict)
    envies: list[float] = field(default_factory=list)
    faults: Counter[str] = field(default_factory=Counter)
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
        if not len(seats) <= tastes <= MOST_PROCESSES // len(entrants):
            most = MOST_PROCESSES // len(entrants)
            raise InputError(f"--tastes must be from {len(seats)}, one for each seat, to {most}")
        self.entrants, self.scenarios = entrants, scenarios
        self.records = {entrant.name: Record() for entrant in entrants}
        self._rng = Random(self.plan.options.seed)
        self._tastes = [resource.random_valuation(self._rng) for _ in range(tastes)]
        self._gone: dict[str, str] = {}
        self._seats: _TimedSeats | None = None

    async def play(self, on_game: Callable[[], None]) -> None:
        async with AsyncExitStack() as stack:
            processes = await stack.enter_async_context(Processes())
            broker = await start_broker(processes)
            link = await stack.enter_async_context(Link("referee", MqttConnection(broker)))
            awaited, all_here = set[str](), asyncio.Event()

            def settled(alias: str, _: object = None) -> None:
                awaited.discard(alias)
                if not awaited:
                    all_here.set()

            async def mourn(alias: str, child: Child) -> None:
                self._gone[alias] = await child.ended()
                settled(alias)
                for seat, address in self._seats.addresses.items() if self._seats else ():
                    if address == alias and self._seats:
                        self._seats.bury(seat, self._gone[alias])

            link.watch_presence(settled)
            ours = dict(self._local_players())
            awaited |= ours.keys()
            for alias, local in ours.items():
                child = await processes.start(jobs.job_for(local, alias, [broker]))
                stack.callback(asyncio.create_task(mourn(alias, child)).cancel)
            try:
                await asyncio.wait_for(all_here.wait(), self.plan.options.wait or _STARTUP)
            except TimeoutError:
                self._gone |= dict.fromkeys(awaited, "it never connected")
            for number, lineup in self._games():
                self._score(number, lineup, await self._game(link, lineup))
                on_game()

    def _alias(self, entrant: Entrant, taste: int) -> str:
        return f"entrant{self.entrants.index(entrant) + 1}-taste{taste + 1}"

    def _local_players(self) -> Iterator[tuple[str, LocalPlayer]]:
        for entrant in self.entrants:
            for taste, valuation in enumerate(self._tastes):
                alias, seed = self._alias(entrant, taste), self.plan.options.seed
                yield alias, LocalPlayer(alias, valuation, entrant.strategy, seed, entrant.command)

    def _games(self) -> Iterator[tuple[int, dict[str, tuple[Entrant, int]]]]:
        for number in range(self.scenarios):
            tastes = self._rng.sample(range(len(self._tastes)), len(self.plan.players))
            order = self._rng.sample(self.entrants, len(self.entrants))
            for turn in range(len(order)):
                seated = ((order[(turn + at) % len(order)], t) for at, t in enumerate(tastes))
                yield number, dict(zip(self.plan.players, seated, strict=True))

    async def _game(self, link: Link, lineup: dict[str, tuple[Entrant, int]]) -> Result:
        aliases = {seat: self._alias(*who) for seat, who in lineup.items()}
        records = {seat: self.records[entrant.name] for seat, (entrant, _) in lineup.items()}
        self._seats = seats = _TimedSeats(link, new_run(), self.plan, Progress(), aliases)
        seats.on_answer = lambda seat, seconds: records[seat].seconds.append(seconds)
        for seat, alias in aliases.items():
            if cause := records[seat].out or self._gone.get(alias):
                seats.bury(seat, cause)
        return await Referee(self.plan, seats).play()

    def _score(self, number: int, lineup: dict[str, tuple[Entrant, int]], result: Result) -> None:
        faults = {fault.player: fault for fault in result.faults}
        for seat, (entrant, taste) in lineup.items():
            record = self.records[entrant.name]
            if fault := faults.get(seat):
                record.faults[fault.kind] += 1
                record.strikes += fault.kind in ("timeout", "left")
                if record.strikes >= _STRIKES and not record.out:
                    record.out = self._gone.get(self._alias(entrant, taste), f"it {fault.detail}")
            elif result.status != "aborted" and record.seconds:
                record.strikes = 0
            if result.status == "aborted":
                record.aborted += 1
                continue
            view = true_view(self.plan, result, seat, self._tastes[taste])
            net = view.own - (result.payments or {}).get(seat, 0)
            record.shares.setdefault(number, []).append(net / view.whole)
            record.envies.append(max(view.envied.values(), default=0) / view.whole)
