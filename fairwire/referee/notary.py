"""The referee as a notary. It proposes nothing, prefers no deal and hears no values.

A deal is entered when every party has herself confirmed the same terms, and none of them has dealt
since. Nothing is locked meanwhile, so a party who dies holds nobody up, and a deal fails only
because a rival got in first, which is progress. The end is known and not guessed: it comes when
every player has reported, against the present ledger, that she has nothing left to propose.
"""

import asyncio
import time
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Protocol

from fairwire.broker.link import Link
from fairwire.broker.retries import Reply
from fairwire.errors import FairwireError, PlayerError
from fairwire.loops import happens
from fairwire.model.goods.payments import can_be_stated
from fairwire.protocols.messages import Answer, Error, Numbered
from fairwire.protocols.negotiation.deals import Closing, Ledger, Terms
from fairwire.protocols.negotiation.messages import Confirm, Entry, Poll, Report
from fairwire.protocols.negotiation.settings import Settings
from fairwire.protocols.result import Fault
from fairwire.referee.hold_ups import HoldUps
from fairwire.referee.progress import Progress
from fairwire.referee.seats import Record

_PAUSE = 0.25  # seconds between polls, which mend lost entries and reports, and find the absent
_MOST_OPEN = 256  # deals that one player may have confirmed ahead of the others


class Office(Protocol):
    """What a notary needs of the seats."""

    link: Link
    run: str
    addresses: Mapping[str, str]
    progress: Progress

    def next_id(self) -> int: ...
    def post(
        self, player: str, message: Numbered, timeout: float, done: Callable[[Reply | None], None]
    ) -> None: ...
    def fault(self, player: str, move: str, reply: Error | None) -> PlayerError: ...
    def check(self) -> None: ...


class Notary:
    def __init__(
        self,
        office: Office,
        ledger: Ledger,
        kinds: int,
        options: Settings,
        absent: Collection[str],
        record: Record,
    ) -> None:
        self._office, self._ledger, self._options, self._record = office, ledger, options, record
        self._widest, self._kinds = kinds, 1
        self._names = {address: name for name, address in office.addresses.items()}
        self._absent = set(absent)
        # For each player, the deals that she has confirmed, and who she says proposed them.
        self._open: dict[str, dict[object, str | None]] = {player: {} for player in ledger.bundles}
        self._hold_ups = HoldUps(ledger)
        self._reports: dict[str, Report] = {}
        self._polled: set[str] = set()
        self._closing = Closing("no deal left")
        self._closed = asyncio.Event()
        self._failure: Exception | None = None
        self._clock = asyncio.get_running_loop().time
        self._opened_at = self._clock()
        self._deadline = time.monotonic() + options.time_limit

    async def preside(self) -> Closing:
        loop = asyncio.get_running_loop()
        time_up = loop.call_later(self._options.time_limit, self._close, "time limit")
        try:
            self._take_stock()
            while not self._closed.is_set():
                self._office.check()
                if loop.time() - self._opened_at > self._options.timeout:
                    self._widen(self._kinds + 1)  # one who never reports must not block the others
                for player in self._present():
                    if player not in self._polled:
                        self._poll(player)
                began = loop.time()
                await happens(self._closed, _PAUSE)
                if self._office.link.heard_at >= began:  # or it is the broker that we wait for
                    self._hold_ups.waited(loop.time() - began, self._unfinished(), self._present())
        except asyncio.CancelledError:
            if not self._office.progress.absorbs_interrupt():
                raise
            self._close("interrupted")
        finally:
            time_up.cancel()
            self._closed.set()
            self._office.progress.clear()
        if self._failure:
            raise self._failure
        return self._closing

    def hear(self, player: str, message: Confirm | Report) -> None:
        if self._closed.is_set() or player in self._absent:
            return
        if isinstance(message, Confirm):
            self._office.link.send(self._office.addresses[player], self._note(player, message))
        else:
            self._report(player, message)
        self._take_stock()

    def _note(self, player: str, confirm: Confirm) -> Answer | Error:
        terms = confirm.terms.renamed(lambda address: self._names.get(address, ""))
        objection = self._ledger.objection(terms)
        if objection == "stale":
            return Answer(confirm.run, confirm.id, False)
        if objection or player not in terms.after:
            return Error(confirm.run, confirm.id, "refused", objection or "you are not a party")
        if not can_be_stated(paid := self._ledger.paid_after(terms)):
            self._hold_ups.refused(player, paid)
            return Error(confirm.run, confirm.id, "refused", "the payments could not be added up")
        mine, key = self._open[player], terms.key()
        mine[key] = self._names.get(confirm.proposer or "")
        if len(mine) > _MOST_OPEN:
            del mine[next(iter(mine))]
        if all(key in self._open[party] for party in terms.after):
            self._hold_ups.entered({party: self._open[party][key] for party in terms.after})
            self._enter(terms)
        return Answer(confirm.run, confirm.id, True)

    def _recorded(self, what: Terms | Fault) -> bool:
        try:
            self._record(what)
        except FairwireError as error:
            self._failure = error
            self._closed.set()
        return not self._failure

    def _enter(self, terms: Terms) -> None:
        if not self._recorded(terms):  # first, so that nobody hears of a deal that a crash undoes
            return
        self._ledger.enter(terms)
        for party in terms.after:
            self._open[party].clear()
        self._reports.clear()
        self._kinds, self._opened_at = 1, self._clock()
        office, count = self._office, len(self._ledger.deals)
        public = terms.renamed(office.addresses.__getitem__)
        office.link.broadcast(office.run, Entry(office.run, count, public.after, public.payments))
        office.progress.deal(count)

    def _report(self, player: str, report: Report) -> None:
        for party in map(self._names.get, report.expired):
            if party and (player, party) not in self._closing.expired:
                self._closing.expired.append((player, party))
                self._office.progress.say(f"a proposal from {player} to {party} expired")
        earlier = self._reports.get(player)
        if report.ledger == len(self._ledger.deals) and (
            earlier is None or report.searched >= earlier.searched
        ):
            self._reports[player] = report

    def _take_stock(self) -> None:
        if len(self._ledger.deals) >= self._options.max_deals:
            self._close("deal limit")
        elif time.monotonic() > self._deadline:  # a virtual clock stands still while players think
            self._close("time limit")
        elif (searched := self._least(lambda report: report.searched)) >= self._widest:
            self._close("no deal left")
        elif searched >= self._kinds:
            self._widen(searched + 1)

    def _widen(self, kinds: int) -> None:
        self._opened_at = self._clock()
        if kinds <= self._widest:
            self._kinds = kinds
            for player in self._present():
                self._poll(player)

    def _least(self, measure: Callable[[Report], int]) -> int:
        reports = map(self._reports.get, self._present())
        return min((measure(report) if report else 0 for report in reports), default=self._widest)

    def _close(self, why: str) -> None:
        if not self._closed.is_set():
            exhausted = self._least(lambda report: min(report.exhausted, report.searched))
            self._closing.exhausted = min(exhausted, self._widest) if self._present() else 0
            if why == "no deal left" and self._closing.exhausted < self._widest:
                why = "no more proposals"
            self._closing.stopped = why  # type: ignore[assignment]
            self._closing.delays = self._hold_ups.delays(why, self._options.time_limit)
            self._closed.set()

    def _unfinished(self) -> dict[str, list[str]]:
        """Those who owe a report on the kinds that are open, and whom each says she waits for."""
        owing = {}
        for player in self._present():
            if not (report := self._reports.get(player)) or report.searched < self._kinds:
                others = map(self._names.get, report.waiting if report else ())
                owing[player] = [other for other in others if other and other != player]
        return owing

    def _present(self) -> list[str]:
        return [player for player in self._ledger.bundles if player not in self._absent]

    def _poll(self, player: str) -> None:
        office, options = self._office, self._options
        poll = Poll(
            office.run,
            office.next_id(),
            len(self._ledger.deals),
            tuple(office.addresses[each] for each in self._ledger.bundles),
            tuple(tuple(sorted(bundle)) for bundle in self._ledger.bundles.values()),
            tuple(office.addresses[each] for each in sorted(self._absent)),
            self._kinds,
            options.rationality,
            options.payments,
            options.timeout,
        )
        self._polled.add(player)
        office.post(player, poll, options.timeout, partial(self._answered, player))

    def _answered(self, player: str, reply: Reply | None) -> None:
        self._polled.discard(player)
        if isinstance(reply, Answer) or player in self._absent or self._closed.is_set():
            return
        fault = self._office.fault(player, "poll", reply)
        self._recorded(Fault(player, fault.kind, fault.detail))
        self._absent.add(player)
        self._open[player].clear()
        self._closing.faults.append((player, fault.kind, fault.detail))
        if self._options.on_fault == "abort":
            self._close("fault")
        self._take_stock()
