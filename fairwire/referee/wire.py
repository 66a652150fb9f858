"""Seats at the far end of a link: invitations, presence and deadlines."""

import asyncio
import math
import secrets
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import cast

from fairwire.broker.courier import Courier, Reply
from fairwire.broker.link import Link
from fairwire.errors import BrokerError, FairwireError, PlayerError, listed, printable
from fairwire.protocols.deals import Closing, Confirm, Ledger, Report
from fairwire.protocols.messages import Answer, Ask, End, Error, Invite, Message, Numbered, Presence
from fairwire.protocols.negotiation import Settings
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.protocols.sweep import Halt, Hand, KnifeOptions, Sweep
from fairwire.referee.herald import Herald
from fairwire.referee.knife import Knife
from fairwire.referee.notary import Notary
from fairwire.referee.progress import Progress
from fairwire.referee.seats import Aborted, Hear, Record, Request, Seats

_FAREWELL = 1.0  # seconds to keep telling a player the end; the division does not depend on it
_MOST_NAMED = 64  # past this, n invitations of n names each would dwarf the run itself
_NEWS = 0.5  # seconds between looks at who is still missing


class WireSeats(Seats):
    forgiving = False  # whether the run begins without a player who cannot or will not join

    def __init__(
        self,
        link: Link,
        run: str,
        plan: Plan,
        progress: Progress,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        """`aliases` gives the name on the wire of any player who does not go by her own."""
        self.link, self.run, self._plan, self.progress = link, run, plan, progress
        self.addresses: Mapping[str, str] = {
            name: (aliases or {}).get(name, name) for name in plan.players
        }
        self._seated = {address: name for name, address in self.addresses.items()}
        company = tuple(self._seated) if len(self._seated) <= _MOST_NAMED else ()
        self._invite = Invite(run, 0, plan.procedure.name, plan.needs, company)
        self._courier = Courier(link)
        self._courier.on_outage = self._outage
        self.knife = Knife(run, partial(link.broadcast, run), progress)
        self._herald = Herald(link, run, plan, self.addresses)
        self._notary: Notary | None = None
        # Polls and farewells are not recorded, so their ids keep clear of the queries'.
        self._ids = count(secrets.randbits(48) + 2**48)
        self.hints: dict[str, str] = {}  # what to say, once, about a player who is missing
        self.excused: set[str] = set()  # at fault before the run was resumed, so not awaited
        self._joined: set[str] = set()
        self._offline: set[str] = set()
        self._dead: dict[str, str] = {}
        self._garbage: dict[str, str] = {}
        self._awaited = 0
        self._all_in: asyncio.Future[None] | None = None
        self._failure: FairwireError | None = None
        link.on_message, link.on_unreadable = self._receive, self._unreadable
        link.connection.on_defeat = self.fail
        link.watch_presence(self._presence)

    @property
    def dropped(self) -> dict[str, int]:
        return dict(self.link.dropped)

    def bury(self, player: str, cause: str) -> None:
        """A player is known to be gone for good, so there is no need to wait for her."""
        self._dead[player] = cause
        self._courier.give_up(self.addresses[player])

    def fail(self, failure: FairwireError) -> None:
        self._failure = self._failure or failure
        if self._all_in and not self._all_in.done():
            self._all_in.set_exception(self._failure)

    async def gather(self) -> None:
        self._herald.announce()
        wait = self._plan.options.timeout if self.forgiving else self._plan.options.wait
        for player in self._missing():
            self.post(player, self._invite, wait or math.inf, partial(self._join, player))
        news = asyncio.create_task(self._report_missing())
        try:
            await self._replies()
        finally:
            news.cancel()

    async def put(self, requests: Sequence[Request], hear: Hear) -> None:
        def done(request: Request, reply: Reply | None) -> None:
            hear(
                request,
                reply.value
                if isinstance(reply, Answer)
                else self.fault(request.player, request.query.type, reply),
            )

        timeout = self._plan.options.timeout
        for request in requests:
            ask = Ask(self.run, request.id, request.query)
            self.post(request.player, ask, timeout, partial(done, request))
        await self._replies()

    async def sweep(self, sweep: Sweep, absent: Collection[str]) -> Halt:
        tick = cast(KnifeOptions, self._plan.options).tick
        return await self.knife.move(sweep, tick, {*absent, *self._dead})

    async def notarise(
        self, ledger: Ledger, kinds: int, absent: Collection[str], record: Record
    ) -> Closing:
        self._notary = Notary(
            self, ledger, kinds, cast(Settings, self._plan.options), absent, record
        )
        self._herald.ledger = ledger
        self._herald.announce()
        try:
            return await self._notary.preside()
        finally:
            self._notary, self._awaited = None, 0
            self._courier.clear()

    def next_id(self) -> int:
        return next(self._ids)

    def check(self) -> None:
        if self._failure:
            raise self._failure

    async def dismiss(self, result: Result) -> None:
        self._herald.conclude(result)
        self._courier.clear()
        self._awaited, self._failure = 0, None
        if self.link.connection.up:
            absent = self._offline | {fault.player for fault in result.faults}
            present, self._joined = self._joined, set()
            for player in present:
                share = result.allocation.get(player)
                end = End(self.run, self.next_id(), result.status, share)
                if player in absent:
                    self.link.send(self.addresses[player], end)
                else:
                    self.post(player, end, _FAREWELL, lambda reply: None)
            with suppress(FairwireError, TimeoutError):
                async with asyncio.timeout(2 * _FAREWELL):
                    await self._replies()
        self._courier.clear()

    def post(
        self,
        player: str,
        message: Numbered,
        timeout: float,
        done: Callable[[Reply | None], None],
    ) -> None:
        def tally(reply: Reply | None) -> None:
            done(reply)
            self._awaited -= 1
            if not self._awaited and self._all_in and not self._all_in.done():
                self._all_in.set_result(None)

        if player in self._dead:
            done(None)
        else:
            self._awaited += 1
            self._courier.post(self.addresses[player], message, timeout, tally)

    async def _replies(self) -> None:
        self.check()
        if self._awaited:
            self._all_in = asyncio.get_running_loop().create_future()
            await self._all_in

    def _missing(self) -> list[str]:
        awaited = (player for player in self._plan.players if player not in self.excused)
        return [player for player in awaited if player not in self._joined]

    async def _report_missing(self) -> None:
        told = None
        while True:
            await asyncio.sleep(_NEWS)
            if (missing := self._missing()) != told:
                for player in filter(self.hints.__contains__, missing):
                    self.progress.say(self.hints.pop(player))
                self.progress.waiting(told := missing)

    def _join(self, player: str, reply: Reply | None) -> None:
        if isinstance(reply, Answer):
            self._joined.add(player)
        elif self.forgiving:
            self._dead.setdefault(player, "it did not join")
        elif reply:
            self.fail(Aborted(f"{player} will not join: {printable(reply.detail or reply.code)}"))
        elif player in self._dead:
            self.fail(Aborted(f"{player} did not start: {self._dead[player]}"))
        else:
            wait = self._plan.options.wait
            self.fail(Aborted(f"{listed(self._missing())} did not join within {wait:g} s"))

    def fault(self, player: str, move: str, reply: Error | None) -> PlayerError:
        if reply:
            said = printable(f"{reply.code}: {reply.detail}" if reply.detail else reply.code)
            return PlayerError("error", f"answered {move} with an error ({said})")
        if player in self._dead or player in self._offline:
            return PlayerError("left", f"left the run without answering {move}")
        if player in self._garbage:
            return PlayerError("malformed", f"sent a payload that is {self._garbage[player]}")
        timeout = self._plan.options.timeout
        return PlayerError("timeout", f"did not answer {move} within {timeout:g} s")

    def _receive(self, sender: str, message: Message) -> None:
        player = self._seated.get(sender)
        if player is None or getattr(message, "run", None) != self.run:
            self.link.drop("stale", sender)
            return
        self._garbage.pop(player, None)
        if isinstance(message, Hand):
            self.knife.hear(player, message)
        elif isinstance(message, Confirm | Report):
            if self._notary:
                self._notary.hear(player, message)
        elif isinstance(message, Error) and message.code == "unknown-run":
            self.link.send(sender, self._invite)  # she was restarted; the query stays open
        elif isinstance(message, Answer | Error):
            self._courier.hear(sender, message)

    def _unreadable(self, sender: str, detail: str) -> None:
        if sender in self._seated:
            self._garbage[self._seated[sender]] = f"unreadable ({detail})"

    def _presence(self, name: str, presence: Presence | None) -> None:
        player = self._seated.get(name)
        if player is None:
            return
        self.progress.presence(player, presence is not None)
        if presence is None:
            self._offline.add(player)
            if player in self._joined:
                self.progress.left(player)
            return
        self._offline.discard(player)
        if lacking := [need for need in self._invite.needs if need not in presence.supports]:
            if player not in self._joined and not self.forgiving:
                needed = f"{listed(lacking)}, which {self._invite.protocol} needs"
                self.fail(Aborted(f"{player} does not support {needed}"))
            return
        if player in self._joined:
            self.link.send(name, self._invite)
        self._courier.hurry(name)

    def _outage(self, seconds: float) -> None:
        if seconds > (limit := self._plan.options.reconnect):
            where = self.link.connection
            self.fail(
                BrokerError(f"lost the broker at {where}; it was not back within {limit:g} s")
            )
