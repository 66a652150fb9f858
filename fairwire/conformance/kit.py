"""Running the cases against one agent.

An agent holds one valuation for life, so a command is started once for each, and these sittings go
on side by side. A busy machine must fail nobody, so afterwards each failure that is to be told is
tried again, on a fresh process and with nothing else going on. Failures with one cause or symptom
are told once.
"""

import asyncio
import os
from collections.abc import Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fairwire.broker.address import Address
from fairwire.conformance import papers
from fairwire.conformance.case import CASES, Case
from fairwire.conformance.outcome import Failure, Outcome
from fairwire.conformance.settings import Settings, by_clause
from fairwire.conformance.sitting import (
    Attempt,
    Paper,
    Sitting,
    sitting_of_command,
    sitting_of_running,
)
from fairwire.launcher.processes import Processes

_MANY_SILENCES = 3  # after which a sitting waits less; whatever is told gets its full time later
_MOST_SHRUNK = 4


def every_case() -> list[Case]:
    return sorted(CASES.values(), key=lambda case: by_clause(case.name))


@dataclass
class _Absence:
    attempt: Attempt
    declined: bool  # whether it said that it cannot use the valuation
    misspelt: bool  # whether it came, under a topic or with a payload that is wrong


class Kit:
    def __init__(self, cases: list[Case], settings: Settings) -> None:
        self._cases, self._settings = cases, settings
        self._outcomes: dict[str, Outcome] = {}
        self._attempts: list[Attempt] = []
        self._absences: list[_Absence] = []
        self._declared: set[str] = set()
        self._attended = False
        self._taken: set[tuple[str, int]] = set()  # cases, with the variant that they are sat in
        self._starting = asyncio.Semaphore(os.cpu_count() or 1)
        self._sit: Callable[[Paper], AbstractAsyncContextManager[Sitting]]

    async def examine_command(self, command: Sequence[str], valuation: Any = None) -> list[Outcome]:
        cases = self._applicable(valuation, started=True)
        if valuation is None:
            fixed, generated = papers.fixed(cases), papers.generated(cases, self._settings)
        else:
            fixed, generated = papers.given(cases, self._settings, papers.NAME, valuation), []
        async with Processes() as processes:
            self._sit = partial(
                sitting_of_command,
                settings=self._settings,
                processes=processes,
                command=tuple(command),
            )
            await self._side_by_side(fixed, generated)
            if valuation is None and self._absences and all(map(self._excuses, self._absences)):
                await self._call_the_roll()
            await self._conclude()
        return self._finish(valuation)

    async def examine_running(self, name: str, broker: Address, valuation: Any) -> list[Outcome]:
        self._sit = partial(sitting_of_running, settings=self._settings, broker=broker)
        for paper in papers.given(
            self._applicable(valuation, started=False), self._settings, name, valuation
        ):
            if not self._absences:
                await self._take(paper)
        await self._conclude()
        return self._finish(valuation)

    def _applicable(self, valuation: Any, *, started: bool) -> list[Case]:
        language = valuation and valuation.written()["type"]
        for case in self._cases:
            if case.honest and not self._settings.honest:
                self._skip(case, "only with --honest")
            elif case.thorough and not (self._settings.thorough or (language and case.language)):
                self._skip(case, "only with --thorough")
            elif case.started and not started:
                self._skip(case, "only for an agent that the kit starts")
        return [case for case in self._cases if case.name not in self._outcomes]

    async def _side_by_side(self, fixed: list[Paper], generated: list[Paper]) -> None:
        """The fixed ones start first, in order. If it cannot sit those, it gets no others."""
        room = asyncio.Semaphore(12)

        async def in_turn(paper: Paper) -> None:
            async with room:
                await self._take(paper)

        async with asyncio.TaskGroup() as sittings:
            for paper in fixed:
                if all((case.name, 0) in self._taken for case in paper.cases):
                    continue
                sittings.create_task(self._take(paper, begun := asyncio.Event()))
                await begun.wait()
                if self._is_hopeless():
                    return
            for paper in generated:
                sittings.create_task(in_turn(paper))

    async def _call_the_roll(self) -> None:
        """If it declined all that the chosen cases gave it, see whether it takes anything."""
        for paper in papers.fixed([CASES["1.1-presence"]]):
            if not self._attended and not self._is_hopeless():
                async with self._sit(paper) as sitting:
                    await self._admit(sitting)

    def _is_hopeless(self) -> bool:
        """Whether every further start would only keep us waiting, or show the same again."""
        failures = ((each.misspelt, each.attempt.failure) for each in self._absences)
        return not self._attended and any(bad or (f and f.silent) for bad, f in failures)

    async def _take(self, paper: Paper, begun: asyncio.Event | None = None) -> None:
        async with AsyncExitStack() as stack:
            async with self._starting:
                sitting = await stack.enter_async_context(self._sit(paper))
                cases = await self._admit(sitting)
            if begun:
                begun.set()
            attempts: list[Attempt] = []
            deaf = await sitting.answers_at_all() if cases else None
            for case in cases:
                silences = sum(bool(each.failure and each.failure.silent) for each in attempts)
                timeout = self._settings.timeout / (4 if silences >= _MANY_SILENCES else 1)
                if deaf and case.clause not in ("1.2", "1.3") and case.name != "1.1-presence":
                    attempts.append(sitting.failed(case, deaf))
                    continue
                attempts.append(attempt := await sitting.attempt(case, timeout))
                if not attempt.failure and not (case.language and self._settings.thorough):
                    self._record(attempt.outcome)
            if not deaf:
                await sitting.diagnose(attempts)
            self._attempts += attempts

    async def _admit(self, sitting: Sitting) -> list[Case]:
        """Start it, and return the cases that are its to take."""
        paper, subject = sitting.paper, sitting.subject
        try:
            await sitting.start()
        except Failure as failure:
            attempt = sitting.failed(CASES["1.1-presence"], failure)
            self._absences.append(_Absence(attempt, subject.declined, bool(subject.blunder)))
            return []
        self._attended = True
        for line in [each for each in subject.stderr if each.casefold().startswith("warning")]:
            self._settings.on_warning(line)
        self._declared |= {each for each in subject.supports if isinstance(each, str)}
        fitting = (case for case in paper.cases if case.needs in (None, *subject.supports))
        cases = [case for case in fitting if (case.name, paper.variant) not in self._taken]
        self._taken |= {(case.name, paper.variant) for case in cases}
        return cases

    async def _conclude(self) -> None:
        await self._reconsider_absences()
        failed = [each for each in self._attempts if each.failure]
        # A case about the very query that went wrong says more than one that merely used it.
        failed.sort(key=lambda each: (not each.is_about_its_query, by_clause(each.case.name)))
        told: dict[str, Outcome] = {}
        for attempt in failed:
            if attempt.case.name in self._outcomes:
                continue
            if attempt.kind not in told and attempt.case.name not in self._settings.known:
                kind, attempt = attempt.kind, await self._alone(attempt, len(told) < _MOST_SHRUNK)
                if attempt.failure:
                    told[kind] = told.setdefault(attempt.kind, attempt.outcome)
            if not attempt.failure:
                self._attempts.insert(0, attempt)
            elif (first := told.get(attempt.kind, attempt.outcome)) is attempt.outcome:
                self._record(first)
            else:
                self._record(replace(attempt.outcome, same_as=first.case, cause=first.cause))
        for attempt in sorted(self._attempts, key=lambda each: each.outcome.status != "passed"):
            if not attempt.failure and attempt.case.name not in self._outcomes:
                self._record(attempt.outcome)

    async def _reconsider_absences(self) -> None:
        """A start that failed among others gets another, unless nothing else was going on."""
        for absence in list(self._absences) if self._attended else ():
            failure, paper = absence.attempt.failure, absence.attempt.paper
            if failure and not absence.declined and (failure.silent or not paper.optional):
                self._absences.remove(absence)
                await self._take(paper)
        for absence in sorted(self._absences, key=lambda each: each.declined):
            attempt, paper = absence.attempt, absence.attempt.paper
            generated = paper.cases[0].language is not None
            if not self._attended or not (generated or self._excuses(absence)):
                note = f"with a valuation of type {paper.language}" if paper.valuation else ""
                self._record(replace(attempt.outcome, note=note))
                return
            for case in paper.cases if generated else ():
                if not self._excuses(absence):
                    outcome = replace(attempt.outcome, case=case.name)
                    self._attempts.append(Attempt(paper, case, outcome, attempt.failure))
                elif not any(name == case.name for name, _ in self._taken):
                    self._skip(case, f"it does not take a valuation of type {paper.language}")

    def _excuses(self, absence: _Absence) -> bool:
        """It may decline any valuation but the plainest of a kind that it has declared."""
        paper = absence.attempt.paper
        if paper.cases[0].language is None:
            return absence.declined and paper.cases[-1].family not in self._declared
        return not absence.misspelt and (paper.optional or absence.declined)

    async def _alone(self, first: Attempt, shrink: bool) -> Attempt:
        assert first.failure
        async with self._sit(first.paper) as sitting:
            try:
                await sitting.start()
            except Failure:
                return first
            if deaf := await sitting.answers_at_all():
                return sitting.failed(first.case, deaf)
            again = await sitting.attempt(first.case)
            if again.failure:
                await sitting.diagnose([again])
                return await sitting.shrunk(again) if shrink else again
        if first.failure.silent:
            note = "was too slow among other cases, and passed alone"
            return replace(again, outcome=replace(again.outcome, note=note))
        note = "did not fail again alone, so it depends on earlier cases or on chance"
        return replace(first, outcome=replace(first.outcome, note=note))

    def _skip(self, case: Case, why: str) -> None:
        self._outcomes.setdefault(case.name, Outcome(case.name, "skipped", note=why))

    def _record(self, outcome: Outcome) -> None:
        self._outcomes[outcome.case] = self._settings.final(outcome)

    def _finish(self, valuation: Any) -> list[Outcome]:
        for case in self._cases:
            if not self._attended and self._absences:
                self._skip(case, "it is not there")
            elif self._attended and case.needs not in self._declared:
                self._skip(case, f"it does not declare {case.needs}")
            else:
                self._skip(
                    case,
                    "they are for another type of valuation"
                    + " than --valuation" * bool(valuation),
                )
        return [self._outcomes[case.name] for case in every_case() if case.name in self._outcomes]
