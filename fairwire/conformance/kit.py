"""Running the cases against one agent.

What an agent supports depends on its valuation, so a command is started twice: with a cake's, and
with one of goods. The cases that every agent gets are run in the first sitting that it attends.
"""

import asyncio
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import AsyncExitStack
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

from fairwire.broker.address import Address
from fairwire.broker.relay import Relay
from fairwire.conformance.case import CASES, Case
from fairwire.conformance.cases import cake, goods
from fairwire.conformance.exam import Exam
from fairwire.conformance.outcome import Failure, NotApplicable, Outcome
from fairwire.conformance.specification import clauses
from fairwire.conformance.subject import Subject
from fairwire.errors import unknown
from fairwire.launcher.local import start_broker
from fairwire.launcher.processes import Processes

NAME = "zoë's agent (1)"  # so that a careless encoding shows at once
_AT_ONCE = 8
_SITTINGS = {"cake": cake.VALUATION, "goods": goods.VALUATION}


def every_case() -> list[Case]:
    return sorted(CASES.values(), key=lambda case: tuple(map(int, case.clause.split("."))))


def matching(patterns: Iterable[str]) -> set[str]:
    """A pattern is a case's name, a clause, a section, or a name with wildcards."""
    found = set()
    for pattern in patterns:
        forms = (pattern,) if pattern in CASES else (pattern, f"{pattern}-*", f"{pattern}.*")
        if not (names := {name for name in CASES if any(fnmatchcase(name, f) for f in forms)}):
            raise unknown("case", pattern, CASES)
        found |= names
    return found


def choose(only: Sequence[str] = (), exclude: Sequence[str] = ()) -> list[Case]:
    wanted = matching(only or ["*"]) - matching(exclude)
    return [case for case in every_case() if case.name in wanted]


@dataclass
class Kit:
    cases: list[Case]
    honest: bool = False
    known: frozenset[str] = frozenset()
    timeout: float = 2.0
    startup: float = 5.0
    on_outcome: Callable[[Outcome], None] = lambda outcome: None

    def __post_init__(self) -> None:
        self._outcomes: dict[str, Outcome] = {}

    async def examine_command(self, command: Sequence[str]) -> list[Outcome]:
        absences: dict[str, Outcome] = {}
        declared: list[Any] = []
        async with Processes() as processes:
            broker = await start_broker(processes)
            for kind, valuation in _SITTINGS.items():
                if not any(self._belongs(case, kind) for case in self._open()):
                    continue
                subject = Subject(f"{NAME} {kind}", valuation, broker)
                async with AsyncExitStack() as stack:
                    relay = await stack.enter_async_context(Relay(broker))
                    await subject.connection.open()
                    stack.push_async_callback(subject.connection.close)
                    stack.callback(subject.stop)

                    async def start(subject: Subject = subject, relay: Relay = relay) -> None:
                        await subject.start(processes, tuple(command), relay, self.startup)

                    try:
                        await start()
                    except Failure as failure:
                        absences[kind] = self._failed(CASES["1.1-presence"], subject, failure, ())
                        if subject.ended:
                            continue
                        break  # it would only keep us waiting again
                    declared += subject.supports
                    await self._sit(subject, kind, start)
        attended = bool(self._outcomes or declared)
        for kind, absence in absences.items():
            # Status 2 is how an agent says that it cannot use this kind of valuation.
            if not attended or kind in declared or not absence.came.endswith("status 2"):
                self._record(replace(absence, note=f"with a valuation of {kind}"))
                break
        return self._finish("it is not there" if not attended else "it does not declare {}")

    async def examine_running(self, name: str, broker: Address, valuation: Any) -> list[Outcome]:
        subject = Subject(name, valuation, broker)
        await subject.connection.open()
        try:
            await subject.arrival(self.startup)
            await self._sit(subject, None, None)
        except Failure as failure:
            self._record(self._failed(CASES["1.1-presence"], subject, failure, ()))
            return self._finish("it is not there")
        finally:
            await subject.connection.close()
        return self._finish("it does not declare {}")

    def _open(self) -> list[Case]:
        return [case for case in self.cases if case.name not in self._outcomes]

    @staticmethod
    def _belongs(case: Case, kind: str | None) -> bool:
        of_cake = case.needs in ("cake", "knives")
        return None in (kind, case.needs) or of_cake == (kind == "cake")

    async def _sit(self, subject: Subject, kind: str | None, restart: Any) -> None:
        cases = [
            case
            for case in self._open()
            if self._belongs(case, kind) and (case.needs is None or case.needs in subject.supports)
        ]
        room = asyncio.Semaphore(_AT_ONCE)

        async def in_company(case: Case) -> Outcome:
            async with room:
                return await self._try(case, subject, started=bool(restart))

        together = [case for case in cases if not case.alone]
        outcomes = await asyncio.gather(*map(in_company, together))
        for outcome in outcomes:
            # If the agent died, one case killed it, and each failure is tried alone to see which.
            if outcome.status != "failed" or not subject.ended:
                self._record(outcome)
        for case in (case for case in cases if case.name not in self._outcomes):
            try:
                if restart and (subject.ended or subject.presences[-1] is None):
                    await restart()
                outcome = await self._try(case, subject, started=bool(restart))
                if restart and outcome.status == "failed":
                    subject.ended = subject.ended or "it may be in any state"
            except Failure as failure:
                outcome = self._failed(case, subject, failure, ())
            self._record(outcome)

    async def _try(self, case: Case, subject: Subject, *, started: bool) -> Outcome:
        if case.honest and not self.honest:
            return Outcome(case.name, "skipped", note="only with --honest")
        if case.started and not started:
            return Outcome(case.name, "skipped", note="only for an agent that the kit starts")
        exam, began = Exam(subject, honest=self.honest, timeout=self.timeout), time.monotonic()
        heard = subject.lines_heard
        try:
            await case.check(exam)
            outcome = Outcome(case.name, "passed")
        except NotApplicable as reason:
            outcome = Outcome(case.name, "skipped", note=str(reason))
        except Failure as failure:
            if started:  # its output comes by another way than its reply, and may come later
                await subject.until(lambda: subject.lines_heard > heard, self.timeout / 4)
            outcome = self._failed(case, subject, failure, exam.sent)
        return replace(outcome, seconds=time.monotonic() - began)

    @staticmethod
    def _failed(case: Case, subject: Subject, failure: Failure, sent: Sequence[str]) -> Outcome:
        return Outcome(
            case.name,
            "failed",
            requirement=f"{case.clause} {clauses()[case.clause]}",
            sent=tuple(dict.fromkeys(sent))[-5:],
            expected=failure.expected,
            came=failure.came,
            cause=failure.cause or case.cause,
            stderr=tuple(subject.stderr),
        )

    def _record(self, outcome: Outcome) -> None:
        if outcome.case in self.known and outcome.status == "failed":
            outcome = replace(outcome, status="known")
        elif outcome.case in self.known and outcome.status == "passed":
            outcome = replace(outcome, note="passes, so take it off the known failures")
        self._outcomes[outcome.case] = outcome
        self.on_outcome(outcome)

    def _finish(self, why: str) -> list[Outcome]:
        for case in self._open():
            self._outcomes[case.name] = Outcome(case.name, "skipped", note=why.format(case.needs))
        return [self._outcomes[case.name] for case in every_case() if case.name in self._outcomes]
