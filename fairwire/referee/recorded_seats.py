"""Seats that answer from a transcript, and refuse what cannot have happened."""

from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar

from pydantic_core import from_json, to_json

from fairwire.errors import PlayerError
from fairwire.formats.transcript import Line, Transcript
from fairwire.protocols.cake.sweep import Halt, Sweep
from fairwire.protocols.delays import Delays
from fairwire.protocols.negotiation.deals import RAN_OUT, Closing, Ledger, Terms
from fairwire.protocols.procedure import Working
from fairwire.protocols.query import adapter
from fairwire.protocols.result import Fault
from fairwire.referee.seats import Aborted, Hear, Mismatch, Record, Request, Seats
from fairwire.referee.second_opinion import flaw_in, is_admitted
from fairwire.solver.problem import Problem, Solution, allocation_from
from fairwire.wording import printable, shown

T = TypeVar("T")

_EVENTS = {
    "halt": ["halt"],
    "solution": ["solution"],
    "worked": ["worked"],
    "deal": ["deal", "absence"],  # their order matters, since nobody deals once she is absent
    "closing": ["closing"],
}
_KINDS_OF_FAULT = ("timeout", "left", "malformed", "illegal", "error")


class RecordedSeats(Seats):
    def __init__(self, transcript: Transcript, *, sceptical: bool = True) -> None:
        self._sceptical = sceptical  # whether a claim of optimality is solved for again
        self._options: Any = transcript.plan.options
        self.queries: dict[int, Line] = {}
        self._replies: dict[int, Line] = {}
        self._events: dict[str, deque[Line]] = {
            event: deque(line for line in transcript.lines if line.fields["event"] in kinds)
            for event, kinds in _EVENTS.items()
        }
        self.absences: list[tuple[str, str, str]] = []  # from the negotiation, as far as it is read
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
        def arrival(request: Request) -> int:
            return line.number if (line := self._replies.get(request.id)) else 0

        for request in sorted(requests, key=arrival):
            hear(request, self.recorded(request))

    async def sweep(self, sweep: Sweep, absent: Collection[str]) -> Halt:
        line = self._next("halt")
        step, caller, _ = halt = _read(
            Halt, line, {k: v for k, v in line.fields.items() if k in Halt._fields}
        )
        on_track = sweep.first <= step <= sweep.last
        called = caller in sweep.players or (caller, step) == (None, sweep.last)
        named = {player for player, _ in halt.delays} <= set(sweep.players)
        if not (on_track and called and named and line.fields["knife"] == sweep.position(step)):
            raise Mismatch(f"line {line.number}: the knife cannot have halted like this")
        return halt._replace(delays=_printable(halt.delays))

    async def optimise(self, problem: Problem, seconds: float) -> Solution:
        """The recorded solution, since a search may break ties or run out of time differently."""
        line = self._next("solution")
        claimed = _read(Solution, line, line.fields)
        if claimed.allocation:
            claimed = replace(claimed, allocation=allocation_from(line.fields["allocation"]))
        if claimed.allocation and not is_admitted(claimed, problem):
            raise Mismatch(f"line {line.number} is not an allocation of the kind asked for")
        if self._sceptical and (flaw := await flaw_in(claimed, problem, seconds)):
            raise Mismatch(f"line {line.number} {flaw}")
        return claimed

    async def work_out(self, working: Working) -> Any:
        line = self._next("worked")
        outcome = _read(working.form, line, line.fields.get("outcome"))
        if flaw := working.flaw(outcome):
            raise Mismatch(f"line {line.number} {flaw}")
        return outcome

    async def notarise(
        self, ledger: Ledger, kinds: int, absent: Collection[str], record: Record
    ) -> Closing:
        self.enter_deals(ledger, absent, record)
        line = self._next("closing")
        closing = _read(Closing, line, line.fields)
        named = {name for pair in closing.expired for name in pair} | dict(closing.delays).keys()
        overdue = closing.stopped in RAN_OUT and len(ledger.deals) >= self._options.max_deals
        if overdue or closing.exhausted > kinds or not named <= ledger.bundles.keys():
            raise Mismatch(f"line {line.number}: the negotiation cannot have closed like this")
        if closing.faults != self.absences:
            raise Mismatch(f"line {line.number} does not list the absences that are recorded")
        return replace(closing, delays=_printable(closing.delays))

    def enter_deals(self, ledger: Ledger, absent: Collection[str], record: Record) -> None:
        present = ledger.bundles.keys() - set(absent)
        while self.has("deal"):
            line = self._next("deal")
            if line.fields["event"] == "absence":
                if (player := line.fields["player"]) not in present:
                    raise Mismatch(f"line {line.number}: {shown(player)} is not there to be absent")
                present.remove(player)
                error = _fault(line)
                self.absences.append((player, error.kind, error.detail))
                record(Fault(*self.absences[-1]))
                continue
            terms = _read(Terms, line, line.fields.get("terms"))
            away = "a party is absent" if terms.after.keys() - present else None
            if objection := ledger.objection(terms) or away:
                raise Mismatch(f"line {line.number}: the ledger cannot enter this: {objection}")
            ledger.enter(terms)
            record(terms)

    def has(self, event: str) -> bool:
        return bool(self._events[event])

    def _next(self, event: str) -> Line:
        if not self._events[event]:
            raise Aborted(f"a {event}{' line' * (event == 'worked')} is not recorded")
        return self._events[event].popleft()

    def recorded(self, request: Request) -> object:
        """What the player replied; raises Aborted if the transcript stops short of it."""
        asked, reply = self.queries.pop(request.id, None), self._replies.pop(request.id, None)
        query = as_stored(request.query.fields())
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
            return _fault(reply)
        try:
            return request.query.settle(fields["value"])
        except PlayerError as error:
            raise Mismatch(f"line {reply.number}: {request.player} {error}") from None


def _read(kind: type[T], line: Line, fields: object) -> T:
    try:
        found: T = adapter(kind).validate_python(fields)
    except ValueError:
        raise Mismatch(f"line {line.number} is not a proper {line.fields['event']}") from None
    return found


def _fault(line: Line) -> PlayerError:
    kind, detail = line.fields["kind"], line.fields["detail"]
    if kind not in _KINDS_OF_FAULT:
        raise Mismatch(f"line {line.number}: {shown(kind)} is no kind of fault")
    return PlayerError(kind, printable(detail, len(detail)))


def _printable(delays: Delays) -> Delays:
    return tuple((player, printable(detail, len(detail))) for player, detail in delays)


def as_stored(value: object) -> Any:
    """What `value` is once it has been written to a transcript, and read again."""
    return from_json(to_json(value))
