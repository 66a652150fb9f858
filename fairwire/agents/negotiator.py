"""One player in one negotiation: she looks for deals, proposes them, and weighs those of others."""

import asyncio
import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from fairwire.agents.deal_search import Move, Survey
from fairwire.agents.peers import Peers
from fairwire.agents.strategies import Crash
from fairwire.agents.strategy_runner import Consult
from fairwire.broker.link import Link
from fairwire.broker.retries import Reply
from fairwire.logs import log
from fairwire.model.goods.payments import SPLITS, payments_for
from fairwire.model.goods.rationality import RATIONALITIES
from fairwire.model.goods.valuations import Allocation
from fairwire.model.numbers import meant
from fairwire.protocols.messages import Answer, Error, Refusal
from fairwire.protocols.negotiation.deals import KINDS, Terms
from fairwire.protocols.negotiation.messages import Confirm, Entry, Poll, Propose, Report
from fairwire.protocols.negotiation.queries import Accept

_TRIES = 2  # a refusal may only mean that one side's view of the ledger was behind
_LAPSE = 1.0  # seconds after which an agreed deal is put again: a restarted referee forgets it


def check_playable(poll: Poll, player: str) -> None:
    if poll.rationality not in RATIONALITIES or poll.payments not in SPLITS:
        raise Refusal("unsupported", "I do not know that rationality, or those payments")
    if player not in poll.players:
        raise Refusal("malformed", "I am not among the players")


class Negotiator:
    def __init__(self, link: Link, referee: str, consult: Consult, poll: Poll) -> None:
        self._link, self._me, self._referee, self._run = link, link.name, referee, poll.run
        self._consult, self._timeout = consult, poll.timeout
        self._rule, self._split = RATIONALITIES[poll.rationality], SPLITS[poll.payments]
        self.peers = Peers(link, poll.run, consult, poll.timeout)
        self.bundles: Allocation = {}
        self._ledger, self._kinds = -1, 1
        self._searched = self._exhausted = 0
        self._absent: set[str] = set()
        self._expired: dict[str, None] = {}
        self._failures: Counter[object] = Counter()
        self._news = asyncio.Event()
        self._clock = asyncio.get_running_loop().time
        self._polls, self._polled_at = 0, self._clock()
        self._agreed: Terms | None = None  # the deal whose entry she waits for
        self._refused: Terms | None = None  # the latest that the referee would not enter
        self._broken: str | None = None  # why her search for deals failed

    def poll(self, poll: Poll) -> None:
        if self._broken:
            raise Refusal("failed", self._broken)
        if poll.ledger > self._ledger:
            self._advance(
                poll.ledger, dict(zip(poll.players, map(frozenset, poll.bundles), strict=True))
            )
        if poll.ledger == self._ledger:
            self._kinds = max(self._kinds, poll.kinds)
        for player in set(poll.absent) - self._absent:
            self._absent.add(player)
            self.peers.requester.give_up(player)
        self._polls, self._polled_at = self._polls + 1, self._clock()
        self._news.set()
        self._report(self._awaited())

    def entry(self, entry: Entry) -> None:
        """After a gap, the next poll brings the ledger up to date."""
        if entry.ledger == self._ledger + 1 and entry.bundles.keys() <= self.bundles.keys():
            self._advance(entry.ledger, {p: frozenset(b) for p, b in entry.bundles.items()})

    def hear(self, sender: str, reply: Answer | Error) -> None:
        self.peers.silent.discard(sender)
        # A peer who has not been polled yet will be soon, so the request stays open.
        if getattr(reply, "code", None) != "unknown-run":
            self.peers.requester.hear(sender, reply)
        elif self._clock() - self._polled_at > _LAPSE:  # unless the referee is away
            self.peers.requester.begin_again(sender)

    async def consider(self, terms: Terms, proposer: str) -> bool:
        """Her own test, on her own values. If it passes, she confirms to the referee herself."""
        me = self._me
        if terms.flaw() or me not in terms.after or not terms.after.keys() <= self.bundles.keys():
            return False
        if terms.ledger <= self._ledger and frozenset(terms.before[me]) != self.bundles[me]:
            return False
        lowest = await self._lowest(terms) if self._rule.compares else None
        offer = Accept(self._rule, terms.before[me], terms.after[me], terms.payments[me], lowest)
        if accepted := await self._consult(offer):
            confirm = partial(Confirm, terms=terms, proposer=proposer)
            self.peers.request(self._referee, confirm).add_done_callback(
                partial(self._noted, terms)
            )
        return accepted

    def _noted(self, terms: Terms, reply: "asyncio.Future[Reply | None]") -> None:
        if not reply.cancelled() and isinstance(reply.result(), Error):
            self._refused = terms
            self._news.set()

    async def search(self, on_error: Callable[[BaseException], object]) -> None:
        try:
            await self._search()
        except (Exception, Crash) as error:  # she will never report, so the next poll must say so
            on_error(error)
            self._broken = type(error).__name__

    async def _search(self) -> None:
        """Try each kind of deal that is open, simplest first, and report when one runs out."""
        while True:
            await self._until(lambda: self._searched < self._kinds and self._me not in self._absent)
            ledger, level = self._ledger, self._searched
            present = {p: bundle for p, bundle in self.bundles.items() if p not in self._absent}
            survey = Survey(self._me, present, self._rule, self.peers.quotes)
            moves = await survey.moves(KINDS[level])
            for move in moves:
                await self._pursue(move)
            if ledger == self._ledger:
                self._searched += 1
                # A deal that was found and not made still exists.
                self._exhausted += self._exhausted == level and survey.complete and not moves
                self._report()

    def _advance(self, ledger: int, bundles: Allocation) -> None:
        self.bundles = self.bundles | bundles
        self._ledger, self._kinds, self._searched, self._exhausted = ledger, 1, 0, 0
        self._news.set()

    def _awaited(self) -> tuple[str, ...]:
        parties = [*self.peers.requester.awaited, *(self._agreed.after if self._agreed else ())]
        return tuple(sorted(set(parties) - {self._me, self._referee}))

    def _report(self, waiting: tuple[str, ...] = ()) -> None:
        if self._searched or self._expired or waiting:
            progress = self._ledger, self._searched, self._exhausted, tuple(self._expired)
            self._link.send(self._referee, Report(self._run, *progress, waiting))

    async def _until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            self._news.clear()
            await self._news.wait()

    async def _pursue(self, move: Move) -> None:
        """Propose a move on the bundles of the moment, until it is made, refused or pointless."""
        while terms := await self._terms_for(move):
            deal = frozenset(terms.before.items()), frozenset(terms.after.items())
            if self._failures[deal] >= _TRIES:
                return
            if not self._overtaken(terms):
                await self._see_through(terms)
                self._failures[deal] += 1

    async def _see_through(self, terms: Terms) -> None:
        def is_settled() -> bool:
            return self._overtaken(terms) or self._refused is terms

        for _ in range(math.ceil(self._timeout / _LAPSE)):
            if not await self._propose(terms):
                return
            self._agreed = terms
            with suppress(TimeoutError):
                async with asyncio.timeout(_LAPSE):
                    await self._until(is_settled)
            self._agreed, polls = None, self._polls
            # Time in which the referee is away is not held against the deal.
            await self._until(lambda: is_settled() or self._polls > polls)  # noqa: B023
            if is_settled():
                return

    async def _terms_for(self, move: Move) -> Terms | None:
        parties = [p for p in self.bundles if any(p in route for route in move.values())]
        if any(good not in self.bundles[giver] for good, (giver, _) in move.items()):
            return None
        if not (self._absent | self.peers.silent).isdisjoint(parties):
            return None
        ledger, before = self._ledger, {party: self.bundles[party] for party in parties}
        after = {
            party: bundle.difference(move) | {good for good in move if move[good][1] == party}
            for party, bundle in before.items()
        }
        rows = await asyncio.gather(*(self.peers.quotes(p, [before[p], after[p]]) for p in parties))
        quoted = {party: row for party, row in zip(parties, rows, strict=True) if row}
        if len(quoted) < len(parties) or not self._rule.merit(*zip(*quoted.values(), strict=True)):
            return None
        gains = {party: meant(new) - meant(old) for party, (old, new) in quoted.items()}
        free = dict.fromkeys(parties, 0.0)
        payments = payments_for(gains, self._me, self._split) if self._rule.money else free
        old, new = ({p: tuple(sorted(b)) for p, b in side.items()} for side in (before, after))
        return Terms(ledger, old, new, payments) if payments else None

    async def _propose(self, terms: Terms) -> bool:
        others = [party for party in terms.after if party != self._me]
        asking = (self.peers.request(party, partial(Propose, terms=terms)) for party in others)
        replies = dict(zip(others, await asyncio.gather(*asking), strict=True))
        for party in (party for party, reply in replies.items() if reply is None):
            log("proposal expired", proposer=self._me, party=party)
            self._expired[party] = None
            self._report()
        agreed = all(
            isinstance(reply, Answer) and reply.value is True for reply in replies.values()
        )
        return agreed and (self._me not in terms.after or await self.consider(terms, self._me))

    def _overtaken(self, terms: Terms) -> bool:
        return any(
            party in self._absent or self.bundles[party] != frozenset(bundle)
            for party, bundle in terms.before.items()
        )

    async def _lowest(self, terms: Terms) -> Fraction | None:
        """What the worst off of the other parties has, by her own word and not the proposer's."""
        others = [party for party in terms.before if party != self._me]
        asking = (self.peers.quotes(party, [frozenset(terms.before[party])]) for party in others)
        return min((meant(row[0]) for row in await asyncio.gather(*asking) if row), default=None)
