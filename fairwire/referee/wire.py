"""Seats at the far end of a link: invitations, presence and deadlines."""

import asyncio
import math
import secrets
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import cast

from fairwire.broker.link import Link
from fairwire.broker.retries import Reply, Requester
from fairwire.errors import BrokerError, FairwireError, PlayerError
from fairwire.protocols.cake.sweep import Halt, Hand, KnifeOptions, Sweep
from fairwire.protocols.messages import (
    Answer,
    Ask,
    End,
    Error,
    Invite,
    LongReply,
    Message,
    Numbered,
    Presence,
)
from fairwire.protocols.negotiation.deals import Closing, Ledger
from fairwire.protocols.negotiation.messages import Confirm, Report
from fairwire.protocols.negotiation.settings import Settings
from fairwire.protocols.plan import Plan
from fairwire.protocols.query import ORDINAL
from fairwire.protocols.result import Result
from fairwire.referee.announcements import Announcer
from fairwire.referee.attendance import Attendance, Seat, Standing
from fairwire.referee.inquiry import BrokerInquiry
from fairwire.referee.knife import Knife
from fairwire.referee.notary import Notary
from fairwire.referee.progress import Progress
from fairwire.referee.seats import Aborted, Hear, Record, Request, Seats
from fairwire.wording import listed, printable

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
        *,
        resumed: bool = False,
    ) -> None:
        """`aliases` gives the name on the wire of any player who does not go by her own.

        Live agents may remember more of a `resumed` run than its transcript does. So its queries
        get ids that were never used, and a negotiation, of which agents keep the state, goes on
        under a run's id of its own, which brings them back to the recorded ledger.
        """
        if resumed and "negotiation" in plan.needs:
            run = f"{run[:50]}-{secrets.token_hex(4)}"
        self._first_id = 2**50 + secrets.randbits(49) if resumed else 0
        self.link, self.run, self._plan, self.progress = link, run, plan, progress
        self.attendance = Attendance(plan.players, aliases or {})
        seated = self.attendance.by_address
        self.addresses: Mapping[str, str] = {seat.player: at for at, seat in seated.items()}
        company = tuple(seated) if len(seated) <= _MOST_NAMED else ()
        self._invite = Invite(run, 0, plan.procedure.name, plan.needs, company)
        self._inquiry = BrokerInquiry(link, seated, plan.options.reconnect, progress.say, self.fail)
        self._requester = Requester(link, self._inquiry)
        self._requester.on_outage, self._requester.on_unsendable = self._outage, self.fail
        self.knife = Knife(run, partial(link.broadcast, run), progress)
        if resumed:
            self.knife.skip_ahead()
        self._announcer = Announcer(link, run, plan, self.addresses)
        self._notary: Notary | None = None
        # Polls and farewells are not recorded, so their ids keep clear of the queries'.
        self._ids = count(secrets.randbits(48) + 2**48)
        self._awaited = 0
        self._all_in: asyncio.Future[None] | None = None
        self._failure: FairwireError | None = None
        link.on_message, link.on_unreadable = self._receive, self._unreadable
        link.connection.on_defeat, link.on_warning = self.fail, progress.say
        link.watch_presence(self._presence)

    @property
    def dropped(self) -> dict[str, int]:
        return dict(self.link.dropped)

    @property
    def negotiating(self) -> bool:
        return self._notary is not None

    def bury(self, player: str, cause: str) -> None:
        """A player is known to be gone for good, so there is no need to wait for her."""
        self.attendance[player].lose(cause)
        self._requester.give_up(self.addresses[player])

    def excuse(self, player: str) -> None:
        """A player was at fault before the run was resumed, so she is not awaited."""
        if (seat := self.attendance[player]).standing is not Standing.JOINED:
            seat.standing = Standing.EXCUSED

    def fail(self, failure: FairwireError) -> None:
        self._failure = self._failure or failure
        if self._all_in and not self._all_in.done():
            self._all_in.set_exception(self._failure)

    async def gather(self) -> None:
        await self.link.check_names(self.attendance.by_address)
        await self._inquiry.nodes.pass_over_earlier()
        self._announcer.announce()
        wait = self._plan.options.timeout if self.forgiving else self._plan.options.wait
        for seat in self.attendance.seats(Standing.AWAITED, Standing.GONE):
            # A player whom we have just started will announce herself when she can be reached.
            absent = seat.starting and not seat.online
            joined = partial(self._join, seat)
            self.post(seat.player, self._invite, wait or math.inf, joined, absent=absent)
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
            ask = Ask(self.run, self._first_id + request.id, request.query)
            self.post(request.player, ask, timeout, partial(done, request))
        await self._replies()

    async def sweep(self, sweep: Sweep, absent: Collection[str]) -> Halt:
        tick = cast(KnifeOptions, self._plan.options).tick
        return await self.knife.move(
            sweep, tick, {*absent, *self.attendance.players(Standing.GONE)}
        )

    async def notarise(
        self, ledger: Ledger, kinds: int, absent: Collection[str], record: Record
    ) -> Closing:
        self._notary = Notary(
            self, ledger, kinds, cast(Settings, self._plan.options), absent, record
        )
        self._announcer.ledger = ledger
        self._announcer.announce()
        try:
            return await self._notary.preside()
        finally:
            self._notary, self._awaited = None, 0
            self._requester.clear()

    def next_id(self) -> int:
        return next(self._ids)

    def check(self) -> None:
        if self._failure:
            raise self._failure

    async def dismiss(self, result: Result) -> None:
        self._announcer.conclude(result)
        self._requester.clear()
        self._awaited, self._failure = 0, None
        if self.link.connection.up:
            at_fault = {fault.player for fault in result.faults}
            for seat in self.attendance.seats(Standing.JOINED):
                seat.standing = Standing.DISMISSED
                end = End(
                    self.run, self.next_id(), result.status, result.allocation.get(seat.player)
                )
                if seat.online is False or seat.player in at_fault:
                    self.link.send(seat.address, end)
                else:
                    self.post(seat.player, end, _FAREWELL, lambda reply: None)
            await self._farewells()
        self._requester.clear()

    async def _farewells(self) -> None:
        """Wait for as long as replies keep coming, since thousands are not all told at once."""
        left = math.inf
        while 0 < self._awaited < left:
            left = self._awaited
            with suppress(FairwireError, TimeoutError):
                async with asyncio.timeout(2 * _FAREWELL):
                    await self._replies()

    def post(
        self,
        player: str,
        message: Numbered,
        timeout: float,
        done: Callable[[Reply | None], None],
        *,
        absent: bool = False,
    ) -> None:
        def tally(reply: Reply | None) -> None:
            done(reply)
            self._awaited -= 1
            if not self._awaited and self._all_in and not self._all_in.done():
                self._all_in.set_result(None)

        if self.attendance[player].standing is Standing.GONE:
            done(None)
        else:
            self._awaited += 1
            self._requester.post(self.addresses[player], message, timeout, tally, absent=absent)

    async def _replies(self) -> None:
        self.check()
        if self._awaited:
            self._all_in = asyncio.get_running_loop().create_future()
            await self._all_in

    async def _report_missing(self) -> None:
        told = None
        while True:
            await asyncio.sleep(_NEWS)
            if (missing := self.attendance.players(Standing.AWAITED)) != told:
                for seat in self.attendance.seats(Standing.AWAITED):
                    if seat.hint:
                        self.progress.say(seat.hint)
                        seat.hint = None
                self.progress.waiting(told := missing)

    def _join(self, seat: Seat, reply: Reply | None) -> None:
        player = seat.player
        if isinstance(reply, Answer):
            seat.standing = Standing.JOINED
        elif self.forgiving:
            seat.lose("it did not join")
        elif reply:
            self.fail(Aborted(f"{player} will not join: {printable(reply.detail or reply.code)}"))
        elif seat.standing is Standing.GONE:
            self.fail(Aborted(f"{player} did not start: {seat.cause}"))
        else:
            missing, wait = self.attendance.players(Standing.AWAITED), self._plan.options.wait
            self.fail(Aborted(f"{listed(missing)} did not join within {wait:g} s"))

    def fault(self, player: str, move: str, reply: Error | None) -> PlayerError:
        return self.attendance[player].fault(move, reply, self._plan.options.timeout)

    def _receive(self, sender: str, message: Message) -> None:
        seat = self.attendance.by_address.get(sender)
        if seat is None:
            self.link.drop("stale", sender)
            return
        if getattr(message, "run", None) != self.run:  # no fine: it may be from before a resume
            self.link.dropped["stale"] += 1
            return
        seat.garbage, player = None, seat.player
        if isinstance(message, Hand):
            self.knife.hear(player, message)
        elif isinstance(message, Confirm | Report):
            if self._notary:
                self._notary.hear(player, message)
        elif isinstance(message, Error) and message.code == "unknown-run":
            self.link.send(sender, self._invite)  # she was restarted; the query stays open
        elif isinstance(message, LongReply):
            self._requester.expect(sender, message)
        elif isinstance(message, Answer | Error):
            self._requester.hear(sender, message)

    def _unreadable(self, sender: str, detail: str) -> None:
        if seat := self.attendance.by_address.get(sender):
            seat.garbage = detail

    def _presence(self, name: str, presence: Presence | None) -> None:
        if (seat := self.attendance.by_address.get(name)) is None:
            return
        joined = seat.standing is Standing.JOINED
        if joined and presence and seat.online is False:
            self.progress.say(f"{seat.player} is back")
        seat.online = presence is not None
        self.progress.presence(seat.player, presence is not None)
        if presence is None:
            if joined:
                self.progress.left(seat.player)
            return
        if lacking := [need for need in self._invite.needs if need not in presence.supports]:
            if not joined and not self.forgiving:
                needed = f"{listed(lacking)}, which {self._invite.protocol} needs"
                self.fail(Aborted(f"{seat.player} does not support {needed}"))
            return
        if (
            ORDINAL in presence.supports
            and not self.forgiving
            and (why := self._plan.against_ordinals)
        ):
            self.fail(Aborted(f"{seat.player} has preferences without numbers, and {why}"))
            return
        if joined:
            self.link.send(name, self._invite)
        self._requester.hurry(name)

    def _outage(self, seconds: float) -> None:
        if seconds > (limit := self._plan.options.reconnect):
            where = self.link.connection
            self.fail(
                BrokerError(f"lost the broker at {where}; it was not back within {limit:g} s")
            )
