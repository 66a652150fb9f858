"""Replaying a transcript: its answers, fed to the same coordinator, must give its result."""

import json
from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar

from fairwire.errors import PlayerError
from fairwire.formats.transcript import Line, Transcript
from fairwire.protocols.cake.sweep import Halt, Sweep
from fairwire.protocols.negotiation.deals import Closing, Ledger, Terms
from fairwire.protocols.query import adapter
from fairwire.protocols.result import Result
from fairwire.referee.referee import Referee
from fairwire.referee.seats import Aborted, Hear, Mismatch, Record, Request, Seats
from fairwire.solver.problem import Problem, Solution
from fairwire.wording import printable, shown

# Time is not replayed, and the wording of a verdict or a reason may change between releases.
_UNCHECKED = {"seconds", "promises", "reason", "explanations", "dropped"}

T = TypeVar("T")


class RecordedSeats(Seats):
    def __init__(self, transcript: Transcript, *, sceptical: bool = True) -> None:
        self._sceptical = sceptical  # whether a claim of optimality is solved for again
        self._options: Any = transcript.plan.options
        self.queries: dict[int, Line] = {}
        self._replies: dict[int, Line] = {}
        self._events: dict[str, deque[Line]] = {
            event: deque(line for line in transcript.lines if line.fields["event"] == event)
            for event in ("halt", "solution", "deal", "closing")
        }
        for line in transcript.lines:
            event = line.fields["event"]
            if event in ("query", "answer", "fault"):
                lines = self.queries if event == "query" else self._replies
                if lines.setdefault(line.fields["id"], line) is not line:
                    raise Mismatch(f"line {line.number} repeats the id {line.fields['id']}")

    def unused(self) -> Line | None:
        lines = [*self.queries.values(), *self._replies.values(), *chain(*self._events.values())]
        return min(lines, key=lambda line: line.number, default=None)

    async def put(self, requests: Sequence[Request], hear: Hear) -> None:
        for request in requests:
            hear(request, self.recorded(request))

    async def sweep(self, sweep: Sweep, absent: Collection[str]) -> Halt:
        line = self._next("halt")
        step, caller = line.fields["step"], line.fields["caller"]
        on_track = sweep.first <= step <= sweep.last and line.fields["knife"] == sweep.position(
            step
        )
        if not on_track or (caller not in sweep.players and (caller, step) != (None, sweep.last)):
            raise Mismatch(f"line {line.number}: the knife cannot have halted like this")
        return Halt(step, caller)

    async def optimise(self, problem: Problem, seconds: float) -> Solution:
        """The recorded solution, since a search may break ties or run out of time differently."""
        line = self._next("solution")
        claimed = _read(Solution, line, line.fields)
        if claimed.allocation and not problem.admits(claimed.allocation):
            raise Mismatch(f"line {line.number} is not an allocation of the kind asked for")
        if self._sceptical and claimed.allocation and claimed.proven:
            again, key = await super().optimise(problem, seconds), problem.objective.key
            ours, theirs = (
                problem.utilities(each.allocation or claimed.allocation)
                for each in (again, claimed)
            )
            if key(ours) > key(theirs):
                raise Mismatch(f"line {line.number} is called optimal, but there is a better one")
            if not again.proven:
                raise Mismatch(f"line {line.number} is called optimal; time ran out to confirm it")
        return claimed

    async def notarise(
        self, ledger: Ledger, kinds: int, absent: Collection[str], record: Record
    ) -> Closing:
        self.enter_deals(ledger)
        line = self._next("closing")
        closing = _read(Closing, line, line.fields)
        named = {name for pair in closing.expired for name in pair} | {f[0] for f in closing.faults}
        overdue = closing.stopped == "no deal left" and len(ledger.deals) >= self._options.max_deals
        if overdue or closing.exhausted > kinds or not named <= ledger.bundles.keys():
            raise Mismatch(f"line {line.number}: the negotiation cannot have closed like this")
        closing.faults = [
            (p, printable(kind), printable(why, 1000)) for p, kind, why in closing.faults
        ]
        return closing

    def enter_deals(self, ledger: Ledger) -> None:
        while self.has("deal"):
            line = self._next("deal")
            terms = _read(Terms, line, line.fields.get("terms"))
            if objection := ledger.objection(terms):
                raise Mismatch(f"line {line.number}: the ledger cannot enter this: {objection}")
            ledger.enter(terms)

    def has(self, event: str) -> bool:
        return bool(self._events[event])

    def _next(self, event: str) -> Line:
        if not self._events[event]:
            raise Aborted(f"a {event} is not recorded")
        return self._events[event].popleft()

    def recorded(self, request: Request) -> object:
        """What the player replied; raises Aborted if the transcript stops short of it."""
        asked, reply = self.queries.pop(request.id, None), self._replies.pop(request.id, None)
        query = _plain(request.query.fields())
        if asked and (asked.fields["player"], asked.fields["query"]) != (request.player, query):
            raise Mismatch(
                f"line {asked.number} is not the query that the answers before it lead to, "
                f"which is {shown(query)} to {request.player}"
            )
        if not asked or not reply:
            raise Aborted(f"query {request.id}, to {request.player}, or its answer is not recorded")
        fields = reply.fields
        if fields["player"] != request.player:
            raise Mismatch(f"line {reply.number} is not from {request.player}, who was asked")
        if fields["event"] == "fault":
            return PlayerError(printable(fields["kind"]), printable(fields["detail"], 1000))
        try:
            return request.query.settle(fields["value"])
        except PlayerError as error:
            raise Mismatch(f"line {reply.number}: {request.player} {error}") from None


async def replay(transcript: Transcript, *, sceptical: bool = True) -> tuple[Result, Referee]:
    """The transcript's result, found again from its answers. Raises Mismatch if it is not."""
    referee = Referee(transcript.plan, seats := RecordedSeats(transcript, sceptical=sceptical))
    found, recorded = await referee.play(), transcript.result
    if recorded is None:
        raise Mismatch(f"the run did not finish: {found.reason or 'no result is recorded'}")
    if recorded.status == "aborted":
        raise Mismatch(f"the run was aborted: {printable(recorded.reason or 'no reason given')}")
    if found.status == "aborted":
        raise Mismatch(str(found.reason))
    if line := seats.unused():
        raise Mismatch(f"line {line.number} belongs to no query of this run")
    ours = _claims(found)
    for key, claim in _claims(recorded).items():
        if ours.get(key) != claim:
            raise Mismatch(
                f"the result has {key} {shown(claim)}, but the answers give {shown(ours.get(key))}"
            )
    return replace(found, seconds=recorded.seconds), referee


def _read(kind: type[T], line: Line, fields: object) -> T:
    try:
        found: T = adapter(kind).validate_python(fields)
    except ValueError:
        raise Mismatch(f"line {line.number} is not a proper {line.fields['event']}") from None
    return found


def _claims(result: Result) -> dict[str, Any]:
    claims = {key: value for key, value in result.to_dict().items() if key not in _UNCHECKED}
    return claims | {"promises": {each.promise: each.held for each in result.promises}}


def _plain(value: object) -> Any:
    return json.loads(json.dumps(value))
