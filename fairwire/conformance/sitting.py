"""One agent process with one valuation, which takes cases one at a time.

A command gets a broker of its own for each sitting, so sittings cannot disturb each other but by
keeping the machine busy.
"""

import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from fairwire.broker.address import Address
from fairwire.broker.relay import Relay
from fairwire.conformance import causes, shrinking
from fairwire.conformance.case import Case
from fairwire.conformance.exam import Exam
from fairwire.conformance.excerpts import brief
from fairwire.conformance.generated.queries import probe
from fairwire.conformance.outcome import Failure, NotApplicable, Outcome
from fairwire.conformance.settings import Settings
from fairwire.conformance.specification import requirement
from fairwire.conformance.subject import Subject
from fairwire.launcher.jobs import Command
from fairwire.launcher.local import start_broker
from fairwire.launcher.processes import Processes
from fairwire.model.goods.ordinal import Ordinal
from fairwire.protocols.query import Query

_SHRINKING = 4.0  # seconds, for a query and again for the valuation


@dataclass(frozen=True)
class Paper:
    """Who sits, with what valuation, and for which cases."""

    name: str
    valuation: Any  # None if the agent has one that we do not know
    shape: Any  # what generated questions are made to fit
    cases: tuple[Case, ...]
    variant: int = 0
    optional: bool = False  # whether an agent need not take this language

    @property
    def language(self) -> str:
        return str(self.shape.written()["type"])


@dataclass
class Attempt:
    paper: Paper
    case: Case
    outcome: Outcome
    failure: Failure | None = None

    @property
    def is_about_its_query(self) -> bool:
        return bool(self.failure and self.failure.query) and self.case.clause[0] in "5678"

    @property
    def kind(self) -> str:
        """The same for failures that are to be told as one."""
        assert self.failure
        return self.failure.cause or self.failure.symptom or self.case.name


class Sitting:
    def __init__(
        self,
        paper: Paper,
        subject: Subject,
        settings: Settings,
        launch: Callable[[], Awaitable[None]] | None,
    ) -> None:
        self.paper, self.subject, self.settings, self._launch = paper, subject, settings, launch
        self._ends_runs = True  # until it is seen to fail at that

    async def start(self) -> None:
        """Start the agent, or start it afresh, and wait until it is present."""
        subject, known = self.subject, 0
        if self._launch:
            subject.stop()
            subject.ended = None
            await subject.until(lambda: not subject.presences or not subject.presences[-1], 0.3)
            known = len(subject.presences)
            subject.begin("start")
            subject.connection.subscribe("#")  # so that a topic that is wrong is seen too
            await self._launch()
        await subject.arrival(self.settings.startup, known)

    async def answers_at_all(self) -> Failure | None:
        """Why it does not even join a run, in which case nothing else is worth asking."""
        self.subject.begin("start")
        exam = self._exam("start")
        try:
            exam.referee.send(invite := exam.referee.invite())
            await exam.referee.reply(invite)
        except Failure as failure:
            if failure.silent:
                failure.cause = "it has not subscribed to its inbox, or replies on another topic"
            return failure
        finally:
            self.subject.connection.unsubscribe("#")
        await self._tidy_up(exam)
        return None

    async def attempt(self, case: Case, timeout: float | None = None) -> Attempt:
        subject, began = self.subject, time.monotonic()
        exam, heard = self._exam(case.name, timeout), subject.lines_heard
        try:
            await self._revive()
            subject.begin(case.name)
            exam = self._exam(case.name, timeout)
            await case.check(exam)
            if subject.blunder:
                raise subject.blunder
            attempt = Attempt(self.paper, case, Outcome(case.name, "passed", note=exam.note))
        except NotApplicable as reason:
            attempt = Attempt(self.paper, case, Outcome(case.name, "skipped", note=str(reason)))
        except Failure as failure:
            if self._launch and timeout is None:  # its output comes by another way, maybe later
                await subject.until(lambda: subject.lines_heard > heard, exam.timeout / 4)
            attempt = self.failed(case, failure, exam)
        await self._tidy_up(exam)
        if attempt.failure and attempt.failure.silent and await self.answers_at_all():
            subject.ended = subject.ended or (self._launch and "it hangs")
        attempt.outcome = replace(attempt.outcome, seconds=time.monotonic() - began)
        return attempt

    def failed(self, case: Case, failure: Failure, exam: Exam | None = None) -> Attempt:
        sent = [
            f"{role}: {brief(what)}" if role else f"({what})"
            for role, what in (exam.sent if exam else [])[-1 if failure.query else -8 :]
        ]
        crash = self.subject.ended and "it crashed; see its stderr"
        if self.subject.stderr and (failure.symptom or "").startswith("failed "):
            crash = crash or "it could not answer; see its stderr"
        valuation = self.subject.valuation
        matters = valuation and (failure.query or case.language or exam is None)
        outcome = Outcome(
            case.name,
            "failed",
            requirement=requirement(case.clause),
            given=brief(valuation.written()) if matters else "",
            sent=tuple(dict.fromkeys(sent))[-5:],
            expected=failure.expected,
            came=failure.came,
            cause=failure.cause or crash or case.cause,
            stderr=tuple(self.subject.stderr),
        )
        return Attempt(self.paper, case, outcome, failure)

    async def diagnose(self, attempts: list[Attempt]) -> None:
        """Put what the answers show in place of what is merely usual."""
        valuation, misread = self.subject.valuation, None
        if not (wrong := [each for each in attempts if each.failure and each.failure.query]):
            return
        if self.settings.honest and not isinstance(valuation, Ordinal):
            query = probe(self.paper.shape, self.settings.rng("probe"))
            if (failure := await self._asked(query)) and failure.answer is not None:
                with suppress(Exception):  # the answer may be of any shape
                    misread = causes.misreading(valuation, query, query.settle(failure.answer))
        for attempt in wrong:
            assert attempt.failure
            if cause := attempt.failure.cause or causes.of_answer(
                attempt.failure, valuation, misread
            ):
                attempt.failure.cause = cause
                attempt.outcome = replace(attempt.outcome, cause=cause)

    async def shrunk(self, attempt: Attempt) -> Attempt:
        """The same failure on a smaller query and, if the kit chose it, a smaller valuation."""
        first, subject, least = attempt.failure, self.subject, attempt
        if first is None or first.query is None or not attempt.case.language:
            return attempt

        async def fails(query: Query[Any]) -> bool:
            nonlocal least
            exam = self._exam(attempt.case.name)
            failure = await self._asked(query, exam)
            if same := failure and _sort_of(failure) == _sort_of(first):
                assert failure
                failure.cause = first.cause
                least = self.failed(attempt.case, failure, exam)
            return bool(same)

        async def fails_with(valuation: Any) -> bool:
            subject.valuation = valuation
            try:
                await self.start()
            except Failure:
                return False
            return await fails(query)

        smaller = shrinking.smaller_queries
        query, sure = await shrinking.smallest(first.query, smaller, fails, _SHRINKING)
        if self._launch and first.answer is not None:  # a crash or a silence takes long to repeat
            await shrinking.smallest(
                self.paper.valuation,
                lambda valuation: shrinking.smaller_valuations(valuation, query),
                fails_with,
                _SHRINKING,
            )
            subject.valuation, subject.ended = self.paper.valuation, "its valuation was changed"
        assert least.failure
        if sure and not first.cause and (limit := shrinking.limit_shown(query)):
            least.failure.cause, least.outcome = limit, replace(least.outcome, cause=limit)
        least.outcome = replace(least.outcome, seconds=attempt.outcome.seconds)
        return least

    async def _asked(self, query: Query[Any], exam: Exam | None = None) -> Failure | None:
        exam = exam or self._exam("probe")
        try:
            await self._revive()
            await exam.referee.join()
            await exam.referee.ask_each([query])
        except Failure as failure:
            return failure
        finally:
            await self._tidy_up(exam)
        return None

    def _exam(self, case: str, timeout: float | None = None) -> Exam:
        settings = replace(self.settings, timeout=timeout or self.settings.timeout)
        return Exam(
            self.subject, settings, settings.rng(case, self.paper.variant), self.paper.shape
        )

    async def _revive(self) -> None:
        if self._launch and (self.subject.ended or self.subject.presences[-1] is None):
            await self.start()
            self.subject.connection.unsubscribe("#")

    async def _tidy_up(self, exam: Exam) -> None:
        self.subject.blunder, sent = None, list(exam.sent)
        if self._ends_runs and not self.subject.ended:
            try:
                await exam.end_runs()
            except Failure:  # which is for clause 3.6 to report
                self._ends_runs = "end" in self.subject.answered
        exam.sent = sent


def _sort_of(failure: Failure) -> object:
    return failure.silent, failure.answer is None or failure.symptom


@asynccontextmanager
async def sitting_of_command(
    paper: Paper, settings: Settings, processes: Processes, command: tuple[str, ...]
) -> AsyncIterator[Sitting]:
    async def launch() -> None:
        written = subject.valuation.written()
        await subject.launch(
            processes, Command(paper.name, relay.address, written, command, ".", True)
        )

    subject = Subject(paper.name, paper.valuation, await start_broker(processes), settings.trace)
    async with AsyncExitStack() as stack:
        subject.relay = relay = await stack.enter_async_context(Relay(subject.broker))
        await subject.connection.open()
        stack.push_async_callback(subject.connection.close)
        stack.callback(subject.stop)
        yield Sitting(paper, subject, settings, launch)


@asynccontextmanager
async def sitting_of_running(
    paper: Paper, settings: Settings, broker: Address
) -> AsyncIterator[Sitting]:
    subject = Subject(paper.name, paper.valuation, broker, settings.trace)
    await subject.connection.open()
    try:
        yield Sitting(paper, subject, settings, None)
    finally:
        await subject.connection.close()
