"""Replaying a transcript: its answers, fed to the same coordinator, must give every line of it."""

import math
import sys
from collections import deque
from dataclasses import replace
from typing import Any

from fairwire.formats.transcript import Line, Transcript, heading
from fairwire.formats.transcript_writer import Writer
from fairwire.protocols.result import Result
from fairwire.protocols.verdicts import WORDING
from fairwire.referee import released_wording, second_wording
from fairwire.referee.recorded_seats import RecordedSeats, as_stored
from fairwire.referee.referee import Referee
from fairwire.referee.seats import Mismatch
from fairwire.wording import printable, shown

_UNCHECKED = {"seconds", "dropped"}  # time is not replayed, and nor is the network


class _Comparison(Writer):
    """Takes the place of the transcript's writer, and finds the first line that differs."""

    def __init__(self, transcript: Transcript) -> None:
        super().__init__(None, "", None, None)
        self._recorded = deque(
            each for each in transcript.lines if each.fields["event"] != "result"
        )
        self._early = not any("wording" in line.fields for line in transcript.lines)
        self.difference: str | None = None
        self._transcript = transcript
        transcript.asides.clear()

    def aside(self, event: str, **fields: object) -> None:
        if not self.difference:
            before = self._recorded[0].number if self._recorded else sys.maxsize
            self._transcript.asides.append(Line(before, {"event": event, **fields}))

    def write(self, event: str, **fields: object) -> None:
        line = self._recorded[0] if self._recorded else None
        # The earliest transcripts lack two things that only a report needs.
        if self._early and event == "halt" and line and "start" not in line.fields:
            del fields["start"]
        if self._early and event == "holdings" and not (line and line.fields["event"] == event):
            return
        if self.difference:
            return
        if line:
            self._recorded.popleft()
        produced = as_stored({"event": event, **fields})
        if line is None:
            self.difference = None if event == "result" else f"a {event} line is missing"
        elif event == "result" or line.fields["event"] != event:
            self.difference = (
                f"line {line.number} has the event {shown(line.fields['event'])}, "
                f"but what the answers lead to there is {shown(event)}"
            )
        elif key := _differing(line.fields, produced | {"at": line.fields.get("at")}):
            self.difference = (
                f"line {line.number} has {printable(key)} {shown(line.fields.get(key))}, "
                f"but the answers give {shown(produced.get(key))}"
            )


async def replay(transcript: Transcript, *, sceptical: bool = True) -> tuple[Result, Referee]:
    """The transcript's result, found again from its answers. Raises Mismatch if it is not."""
    seats, comparison = RecordedSeats(transcript, sceptical=sceptical), _Comparison(transcript)
    referee = Referee(transcript.plan, seats, comparison)
    found, recorded = await referee.play(), transcript.result
    results = [line for line in transcript.lines if line.fields["event"] == "result"]
    if recorded is None and found.status != "aborted" and comparison.difference:
        raise Mismatch(comparison.difference)
    if recorded is None:
        raise Mismatch(f"the run did not finish: {found.reason or 'no result is recorded'}")
    if recorded.status == "aborted":
        borne_out = (
            found.feasible is False
            and found.reason == recorded.reason
            and not comparison.difference
        )
        reason = printable(recorded.reason or "no reason given")
        raise Mismatch(f"the run was aborted: {reason}{'. Its answers bear that out' * borne_out}")
    if found.status == "aborted":
        raise Mismatch(str(found.reason))
    if line := seats.unused():
        raise Mismatch(f"line {line.number} belongs to no query of this run")
    if comparison.difference:
        raise Mismatch(comparison.difference)
    if extra := transcript.heading.fields.keys() - {*heading("", transcript.plan), "at"}:
        raise Mismatch(f"line {transcript.heading.number} has the unknown key {shown(min(extra))}")
    _check_results(transcript, results, found, referee)
    return replace(found, seconds=recorded.seconds), referee


def _check_results(
    transcript: Transcript, results: list[Line], found: Result, referee: Referee
) -> None:
    """A run has one result, after that of each time that it was aborted and then resumed."""
    finished: Line | None = None
    for line in results:
        if finished and not _resumed_by_the_first_release(finished, line):
            raise Mismatch(f"line {line.number} is a second result, and a run has one")
        if extra := line.fields.keys() - {"event", "result", "wording", "at"}:
            raise Mismatch(f"line {line.number} has the unknown key {shown(min(extra))}")
        if line.fields["result"]["status"] == "aborted":
            _check_abortion(line, found)
        elif any(each.fields["event"] != "result" for each in _after(transcript, line)):
            raise Mismatch(f"line {line.number} is a result, but the run goes on after it")
        else:
            _check_result(finished := line, found, referee)


def _after(transcript: Transcript, line: Line) -> list[Line]:
    return [each for each in transcript.lines if each.number > line.number]


def _resumed_by_the_first_release(earlier: Line, later: Line) -> bool:
    """It recorded the result again, a little later, when told to resume a finished run."""
    times = [line.fields.get("at") for line in (earlier, later)]
    numbers = [at for at in times if isinstance(at, int | float)]
    unmarked = "wording" not in earlier.fields | later.fields
    return unmarked and len(numbers) == 2 and numbers[0] < numbers[1]


def _check_abortion(line: Line, found: Result) -> None:
    stopped = Result.from_dict(line.fields["result"])
    claims = stopped.allocation, stopped.values, stopped.utilities, stopped.explanations
    same_run = (stopped.protocol, stopped.players) == (found.protocol, found.players)
    if any(claims) or stopped.promises or not same_run or not {*stopped.faults} <= {*found.faults}:
        raise Mismatch(f"line {line.number}: the run cannot have been aborted like this")


def _check_result(line: Line, found: Result, referee: Referee) -> None:
    recorded, wording = dict(line.fields["result"]), line.fields.get("wording", 1)
    if wording == 1:
        recorded = released_wording.as_released(recorded)
        ours = released_wording.reworded(found, referee.plan, referee.views).to_dict()
        ours = {key: value for key, value in ours.items() if key in recorded}
        if _same_money(recorded.get("payments"), ours.get("payments")):
            ours["payments"] = recorded["payments"]
    elif wording == 2:
        recorded, ours = second_wording.comparable(recorded, found, referee.plan, referee.views)
    elif wording == WORDING:
        ours = found.to_dict()
    else:
        raise Mismatch(f"line {line.number} is worded by a later release; upgrade to verify it")
    if key := _differing(recorded, ours | {key: recorded.get(key) for key in _UNCHECKED}):
        theirs, own = recorded.get(key), ours.get(key)
        while (
            isinstance(theirs, dict)
            and isinstance(own, dict)
            and (inner := _differing(theirs, own))
        ):
            key, theirs, own = f"{key}.{inner}", theirs.get(inner), own.get(inner)
        if isinstance(theirs, str) and isinstance(own, str):
            theirs, own = _from_where_they_differ(theirs, own)
        raise Mismatch(
            f"line {line.number}: the result has {printable(key)} {shown(theirs)}, "
            f"but the answers give {shown(own)}"
        )


def _same_money(recorded: dict[str, float] | None, ours: dict[str, float] | None) -> bool:
    """The first release rounded very unequal totals in another way."""
    if not recorded or not ours or recorded.keys() != ours.keys():
        return False
    rounding = math.ulp(math.fsum(map(abs, ours.values())))
    return all(abs(recorded[player] - paid) <= 4 * rounding for player, paid in ours.items())


def _differing(recorded: dict[str, Any], ours: dict[str, Any]) -> str | None:
    if recorded == ours:
        return None
    return next((key for key in recorded | ours if recorded.get(key) != ours.get(key)), None)


def _from_where_they_differ(one: str, other: str) -> tuple[str, str]:
    same = next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), 0)
    return (f"…{one[same - 10 :]}", f"…{other[same - 10 :]}") if same > 20 else (one, other)
