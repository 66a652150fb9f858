"""The referee: runs one coordinator, and lets only legal answers reach it.

A player who is silent or breaks a rule is at fault, and from then on a stand-in makes legal moves
for her. The procedures protect an honest player against any legal play, so a cheat hurts only
herself. Requests are numbered in the order in which the coordinator asks, never in the order in
which answers come, so the same answers always give the same run.
"""

import asyncio
import secrets
import time
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fairwire.errors import FairwireError, PlayerError
from fairwire.formats.transcript_writer import Writer
from fairwire.logs import log
from fairwire.model.cake.piece import Piece
from fairwire.protocols.audit import audit_query, view_from
from fairwire.protocols.cake.sweep import Halt, Sweep
from fairwire.protocols.delays import Delay, Delays
from fairwire.protocols.negotiation.deals import Closing, Ledger, Terms
from fairwire.protocols.plan import Plan
from fairwire.protocols.procedure import Table, Working
from fairwire.protocols.query import A, Query
from fairwire.protocols.result import Fault, Result, entitlements_in
from fairwire.protocols.verdicts import WORDING, judged
from fairwire.protocols.view import View
from fairwire.referee.seats import Aborted, Mismatch, Request, Seats
from fairwire.solver.problem import Problem, Solution, bundles_of

_ANNOUNCED = ("deal", "absence", "result")  # players act on these, so they must not be lost


def new_run() -> str:
    return secrets.token_hex(6)


class Referee(Table[Any]):
    def __init__(self, plan: Plan, seats: Seats, transcript: Writer | None = None) -> None:
        super().__init__(plan.players, plan.resource.goods or (), plan.endowments, plan.options)
        self.resource = plan.resource
        self.views: dict[str, View] = {}  # what the players said in the audit
        self.plan, self._seats, self._transcript = plan, seats, transcript
        self.progress = seats.progress
        self._faults: dict[str, Fault] = {}
        self._delays: list[Delay] = []
        self._heard: dict[int, Any] = {}
        self._asked = self._rounds = 0

    async def play(self) -> Result:
        """The whole run. If it is cancelled, the transcript and the players are told first."""
        try:
            result = await self._divide_and_audit()
        except Mismatch:
            raise  # nothing is wrong with the run, but with its record
        except FairwireError as error:
            result = self._result("aborted", reason=str(error))
        except asyncio.CancelledError:
            await self._conclude(self._result("aborted", reason="interrupted"))
            raise
        return await self._conclude(result)

    async def ask_all(self, questions: Iterable[tuple[str, Query[A]]]) -> list[A]:
        answers = await self._round(questions)
        self._abort_if_asked()
        return answers

    @property
    def at_fault(self) -> Collection[str]:
        return self._faults

    def _abort_if_asked(self) -> None:
        if self._faults and self.options.on_fault == "abort":
            fault = next(iter(self._faults.values()))
            raise Aborted(f"{fault.player} {fault.detail}")

    async def notarise(self, ledger: Ledger, kinds: int) -> Closing:
        def record(what: Terms | Fault) -> None:
            if isinstance(what, Terms):
                self._record("deal", terms=vars(what))
            else:
                self._record("absence", **vars(what))

        closing = await self._seats.notarise(ledger, kinds, self._faults, record)
        self._record_with_delays("closing", **vars(closing))
        for player, kind, detail in closing.faults:
            self._faults.setdefault(player, Fault(player, kind, detail))
        self._abort_if_asked()
        return closing

    async def sweep(self, sweep: Sweep) -> Halt:
        halt = await self._seats.sweep(sweep, self._faults)
        track: dict[str, Any] = {"knife": sweep.position(halt.step), "start": sweep.start}
        self._record_with_delays("halt", **halt._asdict(), **track)
        return halt

    def show(self, bundles: Mapping[str, Iterable[str]], why: str) -> None:
        self._record("holdings", bundles=_sorted(bundles), why=why)

    def tell(self, what: str, why: str = "", taker: str | None = None, piece: Piece = ()) -> None:
        if self._transcript:
            self._transcript.aside("remark", what=what, why=why, taker=taker, piece=piece)

    async def optimise(self, problem: Problem) -> Solution:
        solution = await self._seats.optimise(problem, self.options.time_limit)
        found = bundles_of(solution.allocation) if solution.allocation else None
        parts = {"fractions": solution.fractions} if solution.fractions else {}
        self._record(
            "solution", allocation=found, proven=solution.proven, gap=solution.gap, **parts
        )
        return solution

    async def work_out(self, working: Working) -> Any:
        outcome = await self._seats.work_out(working)
        self._record("worked", what=working.name, outcome=outcome)
        return outcome

    def _record_with_delays(self, event: str, delays: Delays, **fields: object) -> None:
        self._delays += (Delay(*each) for each in delays)
        self._record(event, **fields, **({"delays": delays} if delays else {}))

    def _record(self, event: str, **fields: object) -> None:
        if self._transcript:
            self._transcript.write(event, **fields)
            self._transcript.flush(sync=event in _ANNOUNCED)

    async def _divide_and_audit(self) -> Result:
        await self._seats.gather()
        began = time.perf_counter()
        division = await self.plan.procedure.coordinator(self)
        played = self._result(
            "complete",
            **self.plan.resource.result_fields(division, self.players, self.cuts),
            seconds=time.perf_counter() - began,
        )
        await self._audit(played)
        audited = replace(
            played,
            status="degraded" if self._faults else "complete",
            faults=tuple(self._faults.values()),
            audit_queries=self._asked - played.queries,
            self_reported=tuple(self.views),
        )
        return judged(self.plan, audited, self.views)

    async def _audit(self, played: Result) -> None:
        if self.options.audit == "off":
            return
        answers = await self._round(
            (player, audit_query(self.plan, played, player)) for player in self.players
        )
        self.views = {
            player: view_from(self.plan, played, player, answer)
            for player, answer in zip(self.players, answers, strict=True)
            if player not in self._faults
        }

    async def _round(self, questions: Iterable[tuple[str, Query[A]]]) -> list[A]:
        answers: list[Any] = []
        places, requests = [], []
        for player, query in questions:
            if query.obvious or player in self._faults:
                answers.append(query.stand_in())
            else:
                self._asked += 1
                places.append(len(answers))
                requests.append(Request(self._asked, player, query))
                answers.append(None)
        if not requests:
            return answers
        self._rounds += 1
        if self._transcript:
            for number, player, query in requests:
                self._transcript.write("query", id=number, player=player, query=query.fields())
            self._transcript.flush()
        await self._seats.put(requests, self._hear)
        for place, (number, player, query) in zip(places, requests, strict=True):
            answer = self._heard.pop(number)
            if isinstance(answer, Fault):
                self._faults.setdefault(player, answer)
                answer = query.stand_in()
            answers[place] = answer
        return answers

    def _hear(self, request: Request, reply: object) -> None:
        number, player, query = request
        line: dict[str, Any]
        try:
            if isinstance(reply, PlayerError):
                raise reply
            self._heard[number] = answer = query.settle(reply)
            line = {"event": "answer", "id": number, "player": player, "value": answer}
        except PlayerError as error:
            self._heard[number] = fault = Fault(player, error.kind, error.detail)
            line = {"event": "fault", "id": number, **vars(fault)}
            log("fault", **vars(fault))
        if self._transcript:
            with suppress(FairwireError):  # the next line raises it again, where it can be handled
                self._record(**line)

    def _result(self, status: Any, **fields: Any) -> Result:
        return Result(
            protocol=self.plan.procedure.name,
            status=status,
            players=self.players,
            faults=tuple(self._faults.values()),
            queries=self._asked,
            rounds=self._rounds,
            goods=self.plan.resource.goods,
            delays=tuple(self._delays) or None,
            entitlements=entitlements_in(self.resource),
            dropped=self._seats.dropped or None,
            **self.notes,
            **fields,
        )

    async def _conclude(self, result: Result) -> Result:
        try:
            if self._transcript:
                self._record("result", result=result.to_dict(), wording=WORDING)
        except FairwireError as error:
            result = self._result("aborted", reason=result.reason or str(error))
        log("ended", status=result.status, queries=result.queries)
        await self._seats.dismiss(result)
        return result


def _sorted(bundles: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    return {player: sorted(bundle) for player, bundle in bundles.items()}
