"""Running the duties against one referee, which is started afresh for each."""

import asyncio
import json
import os
import time
from collections.abc import Sequence
from dataclasses import replace

from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure, Outcome
from fairwire.conformance.referees.duties import DUTIES, Duty
from fairwire.conformance.referees.stage import Declined, Stage
from fairwire.conformance.settings import Settings, by_clause
from fairwire.conformance.specification import requirement
from fairwire.launcher.processes import Processes
from fairwire.protocols.catalogue import PROCEDURES


def every_duty() -> list[str]:
    return sorted(DUTIES, key=by_clause)


async def examine(
    command: Sequence[str], names: Sequence[str], settings: Settings
) -> list[Outcome]:
    async with Processes() as processes:
        return await _Examiner(processes, tuple(command), settings).examine(names)


class _Examiner:
    def __init__(self, processes: Processes, command: tuple[str, ...], settings: Settings) -> None:
        self._processes, self._command, self._settings = processes, command, settings
        self._room = asyncio.Semaphore(os.cpu_count() or 1)
        self._tried: dict[str, tuple[Outcome, Failure | None]] = {}

    async def examine(self, names: Sequence[str]) -> list[Outcome]:
        """The general duties are tried in the first protocol that it plays."""
        for protocol in PROCEDURES:
            plain, failure = await self._try(DUTIES[f"10.5-{protocol}"], protocol)
            if plain.status != "skipped":
                break
        else:
            failure = Failure("that it plays some protocol", "status 2 for every one")
            plain = replace(
                plain, status="failed", note="", expected=failure.expected, came=failure.came
            )
        if failure and failure.silent:
            plain, failure = await self._try(DUTIES[plain.case], protocol)
        if failure:  # if it cannot referee a plain run, the rest would only say so again
            why = f"{plain.case} must pass first"
            others = [Outcome(name, "skipped", note=why) for name in names if name != plain.case]
            return [self._settings.final(plain), *others]
        duties = [DUTIES[name] for name in names if name not in self._tried]
        await asyncio.gather(*(self._try(duty, duty.protocol or protocol) for duty in duties))
        told: dict[str, str] = {}
        outcomes = []
        for name in names:
            outcome, failure = self._tried[name]
            if failure and failure.silent:
                outcome, failure = await self._try(DUTIES[name], DUTIES[name].protocol or protocol)
            if failure and name not in self._settings.known:
                first = told.setdefault(failure.cause or failure.symptom or name, name)
                outcome = replace(outcome, same_as="" if first == name else first)
            outcomes.append(self._settings.final(outcome))
        return outcomes

    async def _try(self, duty: Duty, protocol: str) -> tuple[Outcome, Failure | None]:
        async with self._room:
            stage, began = Stage(duty.name, PROCEDURES[protocol], self._settings), time.monotonic()
            check, outcome, found = duty.prepare(stage), Outcome(duty.name, "passed"), None
            try:
                async with stage.running(self._processes, self._command):
                    await check(stage)
            except Declined:
                outcome = Outcome(duty.name, "skipped", note="it does not play the protocol")
            except Failure as failure:
                latest = (f"to {to or 'all'}: {brief(fields)}" for to, fields in stage.heard[-30:])
                found, outcome = (
                    failure,
                    Outcome(
                        duty.name,
                        "failed",
                        requirement=requirement(duty.name.partition("-")[0]),
                        given=json.dumps(stage.scenario, ensure_ascii=False),
                        sent=tuple(dict.fromkeys(latest))[-5:],
                        expected=failure.expected,
                        came=failure.came,
                        cause=failure.cause or duty.cause,
                        stderr=tuple(stage.stderr),
                    ),
                )
        self._tried[duty.name] = replace(outcome, seconds=time.monotonic() - began), found
        return self._tried[duty.name]
