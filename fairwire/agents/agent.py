"""The agent: one player on a link, who hands each message to the part of her that it is for."""

import asyncio
from collections.abc import Awaitable, Callable, Collection
from functools import partial
from inspect import iscoroutine

from fairwire.agents.admission import Admission, JoinedRun
from fairwire.agents.loading import where_raised
from fairwire.agents.negotiator import Negotiator, check_playable
from fairwire.agents.strategies import Crash, Declined, Silence
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.agents.ticks import TickResponder
from fairwire.agents.unique_name import NameGuard
from fairwire.agents.unknown_goods import goods_in, mismatch
from fairwire.broker.connection import Connection
from fairwire.broker.link import Link
from fairwire.errors import FairwireError
from fairwire.logs import log
from fairwire.model.goods.payments import SPLITS
from fairwire.model.goods.rationality import RATIONALITIES
from fairwire.protocols.cake.sweep import Tick
from fairwire.protocols.entry_points import extended
from fairwire.protocols.messages import (
    Answer,
    Ask,
    End,
    Error,
    Invite,
    LongReply,
    Message,
    News,
    Numbered,
    Presence,
    Refusal,
)
from fairwire.protocols.negotiation.messages import Entry, Poll, Propose
from fairwire.wording import say

_MOST_WAITING = 256  # requests of one run that may wait for a slow strategy


class Agent:
    def __init__(
        self,
        name: str,
        runner: StrategyRunner,
        connection: Connection,
        *,
        referees: Collection[str] = (),
        contested: bool = False,
    ) -> None:
        """She serves only `referees`, if any are named. A `contested` name may be in use."""
        self.link = Link(name, connection, Presence(runner.supports))
        self.link.on_message = self._receive
        self.on_ready: Callable[[], None] = lambda: None
        self.on_join: Callable[[str, Invite], None] = lambda referee, invite: None
        self.on_mismatch: Callable[[str], None] | None = None  # of her goods and a run's
        self.on_end: Callable[[End], None] = lambda end: None
        self._runner = runner
        self._admission = Admission(self.link, runner.supports, referees)
        self._name_guard = NameGuard(self.link, self.stop) if contested else None
        connection.on_defeat = self.stop
        self._farewells: set[asyncio.Task[None]] = set()
        if "negotiation" in runner.supports:  # now, so that no message ever causes an import
            extended(RATIONALITIES, "rationalities")
            extended(SPLITS, "payments")
        self._stopped = asyncio.Event()
        self._failure: FairwireError | None = None

    async def serve(self) -> None:
        """Play until cancelled or stopped."""
        async with self.link:
            try:
                if self._name_guard:
                    await self._name_guard.secure()
                self.on_ready()
                await self._stopped.wait()
            finally:
                for run in list(self._admission.runs):
                    self._admission.forget(run)
                self._runner.close()
        if self._failure:
            raise self._failure

    def stop(self, failure: FairwireError | None = None) -> None:
        self._failure = failure
        self._stopped.set()

    def _receive(self, sender: str, message: Message) -> None:
        if self._stopped.is_set() or (self._name_guard and self._name_guard.concerns(message)):
            return
        run = self._admission.runs.get(getattr(message, "run", ""))
        if isinstance(message, Ask | Invite | End | Poll | Propose):
            self._request(run, sender, message)
        elif run and isinstance(message, Tick) and sender == run.referee:
            self._tick(run, message)
        elif run and run.negotiator and isinstance(message, Entry) and sender == run.referee:
            run.negotiator.entry(message)
        elif run and run.negotiator and isinstance(message, Answer | Error):
            run.negotiator.hear(sender, message)
        elif not isinstance(message, News | LongReply):
            self.link.dropped["stale"] += 1

    def _request(self, run: JoinedRun | None, sender: str, request: Numbered) -> None:
        try:
            self._admission.admit(run, sender, request)
            if run and self.on_mismatch and sender == run.referee:
                self._check_goods(run, getattr(request, "query", request), self.on_mismatch)
            if isinstance(request, Invite):
                self._join(sender, request)
            elif isinstance(request, End):
                self._leave(run, sender, request)
                return
            elif run and isinstance(request, Poll):
                self._poll(run, request)
            elif run and isinstance(request, Ask | Propose):
                self._answer_once(run, sender, request)
                return
            self.link.send(sender, Answer(request.run, request.id))
        except Refusal as refusal:
            self.link.drop("refused", sender)
            self.link.send(sender, Error(request.run, request.id, *refusal.args))

    def _check_goods(self, run: JoinedRun, request: object, warn: Callable[[str], None]) -> None:
        """At the first request that names goods, and at the first that names them all."""
        goods, complete = goods_in(request)
        if goods and complete not in run.goods_checked:
            run.goods_checked.add(complete)
            if found := mismatch(self._runner.strategy.valuation, goods, complete=complete):
                run.goods_checked = {False, True}
                warn(found)

    def _join(self, referee: str, invite: Invite) -> None:
        if self._admission.join(referee, invite):
            log("joined", player=self.link.name, run=invite.run, referee=referee)
            self.on_join(referee, invite)

    def _leave(self, run: JoinedRun | None, referee: str, end: End) -> None:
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
            self._admission.forget(end.run)
        if lesson := run and self._runner.ended(run.about, end.share):
            self._farewells.add(task := asyncio.create_task(reflect(lesson)))
            task.add_done_callback(self._farewells.discard)
        else:
            answer()

    def _answer_once(self, run: JoinedRun, sender: str, request: Ask | Propose) -> None:
        if run.replies.knows(sender, request.id):
            if earlier := run.replies.reply_to(sender, request.id):
                self.link.send(sender, earlier)
            return
        if isinstance(request, Ask):
            self._admission.need(request.query.needs)
        if len(run.tasks) >= _MOST_WAITING:
            self.link.drop("flood", sender)
            return
        run.replies.expect(sender, request.id)

        def reply(message: Answer | Error) -> None:
            self.link.send(sender, message)
            run.replies.store(sender, message)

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
                answer = self._runner.answer(run.about, request.query)
            else:
                answer = run.negotiator and run.negotiator.consider(request.terms, sender)
            if iscoroutine(answer):  # which is never begun, if the run ends first
                run.start(later(answer)).add_done_callback(lambda _: answer.close())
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
        raised = f"{self._runner.strategy.name}'s strategy raised {where_raised(error)}"
        say(str(error) if isinstance(error, Declined) else raised)
        return True

    def _tick(self, run: JoinedRun, tick: Tick) -> None:
        if "knives" not in self._runner.supports:
            return
        if run.ticks is None:
            consult = partial(self._runner.consult, run.about)
            run.ticks = TickResponder(consult, partial(self.link.send, run.referee), self._survives)
            run.start(run.ticks.keep_responding())
        run.ticks.hear(tick)

    def _poll(self, run: JoinedRun, poll: Poll) -> None:
        self._admission.need("negotiation")
        check_playable(poll, self.link.name)
        if run.negotiator is None:
            consult = partial(self._runner.consult, run.about)
            run.negotiator = Negotiator(self.link, run.referee, consult, poll)
            run.start(run.negotiator.search(self._survives))
        run.negotiator.poll(poll)
