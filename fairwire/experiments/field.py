"""The agents of a tournament: started, awaited, and known to be gone."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from typing import Any

from fairwire.broker.address import Address
from fairwire.broker.link import Link
from fairwire.broker.retries import Reply, Requester
from fairwire.experiments.entrants import Entrant
from fairwire.launcher.local_players import LocalPlayer
from fairwire.launcher.processes import Child, Processes
from fairwire.loops import happens
from fairwire.protocols.entering import Enter
from fairwire.protocols.messages import Answer, Ask, End, Error, Invite, Message, Numbered
from fairwire.wording import listed, printable, say

_STARTUP = 20.0


class Field:
    def __init__(
        self, link: Link, run: str, entrants: Sequence[Entrant], tastes: Sequence[Any], seed: int
    ) -> None:
        self._link, self._run, self._entrants = link, run, entrants
        self._tastes, self._seed = tastes, seed
        self.gone: dict[str, str] = {}  # by name on the wire, with the cause
        self.on_gone: Callable[[str], None] = lambda alias: None
        self._awaited = {self.alias(each, at) for each in entrants for at in range(len(tastes))}
        self._all_here = asyncio.Event()
        self._requester = Requester(link)

    def alias(self, entrant: Entrant, taste: int) -> str:
        who = entrant.name if entrant.remote else f"entrant{self._entrants.index(entrant) + 1}"
        return f"{who}~taste{taste + 1}~{self._run}"

    async def assemble(
        self,
        stack: AsyncExitStack,
        processes: Processes,
        broker: Sequence[Address],
        wait: float | None,
    ) -> None:
        """Remote entrants have `wait` seconds to come, or as long as it takes."""
        self._link.watch_presence(self._settle)
        self._link.on_message = self._receive
        for number, entrant in enumerate(self._entrants, 1):
            for at, taste in enumerate(self._tastes if not entrant.remote else ()):
                seat = LocalPlayer(f"entrant{number}-taste{at + 1}", taste, seed=self._seed)
                child = await entrant.start(
                    processes, seat, alias := self.alias(entrant, at), broker
                )
                stack.callback(asyncio.create_task(self._mourn(alias, child)).cancel)
        if remote := [each for each in self._entrants if each.remote]:
            say(f"waiting for {listed(each.name for each in remote)}, who each enter with:")
            say(f"  fairwire tournament --broker {self._link.connection} --enter NAME STRATEGY")
            stack.push_async_callback(self._dismiss, remote)
            await asyncio.gather(*(self._invite(each, wait or 1e9) for each in remote))
        if not await happens(self._all_here, wait or _STARTUP):
            for alias in list(self._awaited):
                self._lose(alias, "it never connected")

    async def _invite(self, entrant: Entrant, seconds: float) -> None:
        names = tuple(self.alias(entrant, at) for at in range(len(self._tastes)))
        reply = await self._call(
            entrant, Invite(self._run, 0, "tournament", (Enter.needs,)), seconds
        )
        if isinstance(reply, Answer):
            enter = Enter(names, tuple(taste.written() for taste in self._tastes))
            reply = await self._call(entrant, Ask(self._run, 1, enter), _STARTUP)
        if isinstance(reply, Answer):
            say(f"{entrant.name} has entered")
            return
        why = (
            f"it would not enter ({printable(reply.detail or reply.code)})"
            if reply
            else "it did not come"
        )
        for alias in names:
            self._lose(alias, why)

    async def _dismiss(self, remote: Sequence[Entrant]) -> None:
        self._link.on_message = self._receive
        await asyncio.gather(
            *(self._call(each, End(self._run, 2, "complete"), 1) for each in remote)
        )

    async def _call(self, entrant: Entrant, request: Numbered, seconds: float) -> Reply | None:
        reply: asyncio.Future[Reply | None] = asyncio.get_running_loop().create_future()
        self._requester.post(entrant.name, request, seconds, reply.set_result)
        return await asyncio.shield(reply)

    def _receive(self, sender: str, message: Message) -> None:
        if isinstance(message, Answer | Error):
            self._requester.hear(sender, message)

    async def _mourn(self, alias: str, child: Child) -> None:
        self._lose(alias, await child.ended())

    def _lose(self, alias: str, cause: str) -> None:
        self.gone[alias] = cause
        self._settle(alias)
        self.on_gone(alias)

    def _settle(self, alias: str, presence: object = True) -> None:
        if presence:
            self._awaited.discard(alias)
        if not self._awaited:
            self._all_here.set()
