"""A tournament's entrants, and the starting of their agents, here or on a machine of their own."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fairwire.agents.standalone import stay_online
from fairwire.agents.strategies import Declined, Strategy
from fairwire.broker.access import Access
from fairwire.broker.address import Address
from fairwire.errors import FairwireError
from fairwire.launcher import jobs
from fairwire.launcher.local_players import LocalPlayer
from fairwire.launcher.processes import Child, Processes
from fairwire.model.languages import read_valuation
from fairwire.protocols.entering import Enter
from fairwire.wording import counted, say


@dataclass(frozen=True)
class Entrant:
    """A strategy is given by name, and loaded in her own processes, where it can harm nobody."""

    name: str
    strategy: Any = None
    command: tuple[str, ...] = ()

    @property
    def remote(self) -> bool:
        return self.strategy is None and not self.command

    async def start(
        self, processes: Processes, seat: LocalPlayer, alias: str, broker: Sequence[Address]
    ) -> Child:
        local = LocalPlayer(seat.name, seat.valuation, self.strategy, seat.seed, self.command)
        return await processes.start(jobs.job_for(local, alias, broker))


class _Second(Strategy):
    """Stands for a remote entrant, and starts her agents when the tournament asks."""

    supports = (Enter.needs,)

    def __init__(self, name: str, entrant: Entrant, processes: Processes, access: Access) -> None:
        self.name, self._entrant, self._processes, self._access = name, entrant, processes, access
        self._watches: set[asyncio.Task[None]] = set()
        self._told: set[str] = set()
        self._entered = False

    async def enter(self, query: Enter) -> None:
        if self._entered or not all(name.startswith(f"{self.name}~") for name in query.names):
            raise Declined("a second tournament, or one that names others' agents, was turned down")
        self._entered = True
        try:
            seats = [
                LocalPlayer(n, read_valuation(v))
                for n, v in zip(query.names, query.valuations, strict=True)
            ]
            children = [
                await self._entrant.start(self._processes, s, s.name, self._access.nodes)
                for s in seats
            ]
        except FairwireError as error:
            raise Declined(f"error: {error}") from None
        self._watches = {asyncio.create_task(self._watch(child)) for child in children}
        say(f"started {counted(len(children), 'agent')}, one for each valuation")

    async def _watch(self, child: Child) -> None:
        if (cause := await child.ended()) not in self._told:
            self._told.add(cause)
            say(f"an agent has ended: {cause}")

    def stop_watching(self) -> None:
        for watch in self._watches:
            watch.cancel()


async def take_part(name: str, entrant: Entrant, access: Access) -> None:
    """Play in one tournament that someone else holds."""
    async with Processes() as processes:
        second = _Second(name, entrant, processes, access)
        try:
            await stay_online(access, second, once=True, share_loop=True)
        finally:
            second.stop_watching()
