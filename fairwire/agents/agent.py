"""The agent: one player on a link, in any number of runs at once.

She takes a run's requests only from the referee who invited her to it, and those of a negotiation
also from its players. A repeated request gets the reply that it got before, without the strategy
being run again.
"""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable, Collection, Coroutine
from dataclasses import dataclass, field
from functools import partial
from inspect import isawaitable
from typing import Any

from fairwire.agents import hand
from fairwire.agents.claim import Claim
from fairwire.agents.loading import where_raised
from fairwire.agents.mind import Mind, complain
from fairwire.agents.negotiator import Negotiator
from fairwire.agents.strategies import Crash, Run, Silence
from fairwire.broker.connection import Connection
from fairwire.broker.link import Link
from fairwire.errors import FairwireError, listed, printable
from fairwire.logs import log
from fairwire.model.payments import SPLITS
from fairwire.model.rationality import RATIONALITIES
from fairwire.protocols.deals import Entry, Poll, Propose, Quote
from fairwire.protocols.entry_points import extended
from fairwire.protocols.messages import (
    Answer,
    Ask,
    End,
    Error,
    Invite,
    Message,
    News,
    Numbered,
    Presence,
)
from fairwire.protocols.sweep import Tick

# Forgetting is safe: a referee invites again when told that her run is unknown, and nobody repeats
# a request from more than a few rounds back.
_MOST_RUNS = 1000
_MOST_REPLIES = 64
_MOST_THOUGHTS = 256  # requests of one run that may wait for a slow strategy

# Seconds between reading a timed tick and responding, in which any newer ones replace it.
_CATCH_UP = 0.001


class _Refusal(Exception):
    """Its arguments are an error's code and detail."""


@dataclass
class _Run:
    referee: str
    about: Run
    replies: dict[str, dict[int, Answer | Error | None]] = field(default_factory=dict)
    tasks: set[asyncio.Task[None]] = field(default_factory=set)
    last_tick: int = -1
    unseen: Tick | None = None
    looking: bool = False
    negotiator: Negotiator | None = None
    broken: str | None = None  # why her search for deals failed

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        self.tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self.tasks.discard)


class Agent:
    def __init__(
        self,
        name: str,
        mind: Mind,
        connection: Connection,
        *,
        referees: Collection[str] = (),
        contested: bool = False,
    ) -> None:
        """She serves only `referees`, if any are named. A `contested` name may be in use."""
        self.link = Link(name, connection, Presence(mind.supports))
        self.link.on_message = self._receive
        self.on_ready: Callable[[], None] = lambda: None
        self.on_join: Callable[[str, Invite], None] = lambda referee, invite: None
        self.on_end: Callable[[End], None] = lambda end: None
        self._mind, self._referees = mind, referees
        self._claim = Claim(self.link, self.stop) if contested else None
        connection.on_defeat = self.stop
        self._farewells: set[asyncio.Task[None]] = set()
        if "negotiation" in mind.supports:  # now, so that no message ever causes an import
            extended(RATIONALITIES, "rationalities")
            extended(SPLITS, "payments")
        self._runs: dict[str, _Run] = {}
        self._stopped = asyncio.Event()
        self._failure: FairwireError | None = None

    async def serve(self) -> None:
        """Play until cancelled or stopped."""
        async with self.link:
            try:
                if self._claim:
                    await self._claim.stake()
                self.on_ready()
                await self._stopped.wait()
            finally:
                for run in list(self._runs):
                    self._forget(run)
                self._mind.close()
        if self._failure:
            raise self._failure

    def stop(self, failure: FairwireError | None = None) -> None:
        self._failure = failure
        self._stopped.set()

    def _receive(self, sender: str, message: Message) -> None:
        if self._stopped.is_set() or (self._claim and self._claim.concerns(message)):
            return
        run = self._runs.get(getattr(message, "run", ""))
        if isinstance(message, Ask | Invite | End | Poll | Propose):
            self._request(run, sender, message)
        elif run and isinstance(message, Tick) and sender == run.referee:
            self._glimpse(run, message)
        elif run and run.negotiator and isinstance(message, Entry) and sender == run.referee:
            run.negotiator.entry(message)
        elif run and run.negotiator and isinstance(message, Answer | Error):
            run.negotiator.peers.silent.discard(sender)
            # A peer who has not been polled yet will be soon, so the request stays open.
            if getattr(message, "code", None) != "unknown-run":
                run.negotiator.peers.courier.hear(sender, message)
        elif not isinstance(message, News):
            self.link.dropped["stale"] += 1

    def _request(self, run: _Run | None, sender: str, request: Numbered) -> None:
        try:
            self._admit(run, sender, request)
            if isinstance(request, Invite):
                self._join(sender, request)
            elif isinstance(request, End):
                self._leave(run, sender, request)
                return
            elif run and isinstance(request, Poll):
                self._negotiate(run, request)
            elif run and isinstance(request, Ask | Propose):
                self._answer_once(run, sender, request)
                return
            self.link.send(sender, Answer(request.run, request.id))
        except _Refusal as refusal:
            self.link.drop("refused", sender)
            self.link.send(sender, Error(request.run, request.id, *refusal.args))

    def _admit(self, run: _Run | None, sender: str, request: Numbered) -> None:
        among_peers = isinstance(getattr(request, "query", request), Quote | Propose)
        if run is None:
            if not isinstance(request, Invite | End):
                raise _Refusal("unknown-run", "invite me first")
        elif among_peers:
            if run.negotiator is None:
                raise _Refusal("unknown-run", "I have not been polled yet")
            if sender not in run.negotiator.bundles:
                raise _Refusal("refused", "you are not a player in this run")
            run.negotiator.peers.silent.discard(sender)
        elif sender != run.referee:
            raise _Refusal("refused", "you are not this run's referee")

    def _need(self, *capabilities: str) -> None:
        if lacking := [each for each in capabilities if each not in self._mind.supports]:
            raise _Refusal("unsupported", printable(f"I do not support {listed(lacking)}"))

    def _join(self, referee: str, invite: Invite) -> None:
        if self._referees and referee not in self._referees:
            raise _Refusal("refused", "you are not among the referees that I serve")
        self._need(*invite.needs)
        if invite.run in self._runs:
            return
        if len(self._runs) >= _MOST_RUNS:
            ((busiest, _),) = Counter(run.referee for run in self._runs.values()).most_common(1)
            self._forget(next(name for name, run in self._runs.items() if run.referee == busiest))
        self._runs[invite.run] = _Run(referee, Run(invite.run, invite.protocol, invite.players))
        if {"knives", "negotiation"} & set(invite.needs):
            self.link.follow(invite.run, referee)
        log("joined", player=self.link.name, run=invite.run, referee=referee)
        self.on_join(referee, invite)

    def _leave(self, run: _Run | None, referee: str, end: End) -> None:
        def answer() -> None:
            self.link.send(referee, Answer(end.run, end.id))
            if run:
                self.on_end(end)

        async def reflect(lesson: Awaitable[object]) -> None:
            try:
                await lesson
            except (Exception, Crash) as error:
                self._survives(error)
            answer()  # only now, so that what she learnt is there for the referee's next run

        if run:
            self._forget(end.run)
        if lesson := run and self._mind.ended(run.about, end.share):
            self._farewells.add(task := asyncio.create_task(reflect(lesson)))
            task.add_done_callback(self._farewells.discard)
        else:
            answer()

    def _forget(self, name: str) -> None:
        run = self._runs.pop(name)
        self.link.unfollow(name, run.referee)
        for task in run.tasks:
            task.cancel()
        if run.negotiator:
            run.negotiator.peers.courier.clear()

    def _answer_once(self, run: _Run, sender: str, request: Ask | Propose) -> None:
        replies = run.replies.setdefault(sender, {})
        if request.id in replies:
            if earlier := replies[request.id]:
                self.link.send(sender, earlier)
            return
        if isinstance(request, Ask):
            self._need(request.query.needs)
        if len(run.tasks) >= _MOST_THOUGHTS:
            self.link.drop("flood", sender)
            return
        if len(replies) >= _MOST_REPLIES:
            del replies[next(iter(replies))]
        replies[request.id] = None  # while she thinks

        def reply(message: Answer | Error) -> None:
            self.link.send(sender, message)
            if request.id in replies:
                replies[request.id] = message

        def fail(error: BaseException) -> None:
            if self._survives(error):
                reply(Error(request.run, request.id, "failed", type(error).__name__))

        async def later(answer: Awaitable[object]) -> None:
            try:
                reply(Answer(request.run, request.id, await answer))
            except (Exception, Crash) as error:
                fail(error)

        try:
            if isinstance(request, Ask):
                answer = self._mind.answer(run.about, request.query)
            else:
                answer = run.negotiator and run.negotiator.consider(request.terms)
            if isawaitable(answer):
                run.start(later(answer))
            else:
                reply(Answer(request.run, request.id, answer))
        except (Exception, Crash) as error:
            fail(error)

    def _survives(self, error: BaseException) -> bool:
        """Whether a strategy's exception is one to report, and not a way to play dead."""
        if isinstance(error, Crash):
            self.stop(FairwireError("crashed at a query, as the strategy `crashing` does"))
        if isinstance(error, Crash | Silence):
            return False
        # Only the error's type goes on the wire, since its text may give her values away.
        complain(f"{self._mind.strategy.name}'s strategy raised {where_raised(error)}")
        return True

    def _glimpse(self, run: _Run, tick: Tick) -> None:
        """Only the newest tick is kept, so a player who was paused has no queue to work off."""
        if tick.number >= run.last_tick and "knives" in self._mind.supports:
            run.last_tick, run.unseen = tick.number, tick
            if not run.looking:
                run.looking = True
                run.start(self._look(run))

    async def _look(self, run: _Run) -> None:
        while run.unseen:
            await asyncio.sleep(0 if run.unseen.ack else _CATCH_UP)
            tick, run.unseen = run.unseen, None
            try:
                if response := await hand.respond(partial(self._mind.consult, run.about), tick):
                    self.link.send(run.referee, response)
            except (Exception, Crash) as error:  # the referee finds out at her next query
                self._survives(error)
        run.looking = False

    def _negotiate(self, run: _Run, poll: Poll) -> None:
        self._need("negotiation")
        if poll.rationality not in RATIONALITIES or poll.payments not in SPLITS:
            raise _Refusal("unsupported", "I do not know that rationality, or those payments")
        if self.link.name not in poll.players:
            raise _Refusal("malformed", "I am not among the players")
        if run.negotiator is None:
            run.negotiator = Negotiator(
                self.link, run.referee, partial(self._mind.consult, run.about), poll
            )
            run.start(self._search(run, run.negotiator))
        if run.broken:
            raise _Refusal("failed", run.broken)
        run.negotiator.poll(poll)

    async def _search(self, run: _Run, negotiator: Negotiator) -> None:
        try:
            await negotiator.search()
        except (Exception, Crash) as error:  # she will never report, so the next poll must say so
            self._survives(error)
            run.broken = type(error).__name__
