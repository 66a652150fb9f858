"""Transcripts: one JSON object a line, appended as a run goes.

The first line names the run. Then come its queries, answers and faults, and last its result.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.text import Path, decode, read_bytes
from fairwire.model.fields import rows
from fairwire.model.names import distinct_names
from fairwire.protocols.catalogue import PROCEDURES, everything
from fairwire.protocols.plan import Plan, make_plan
from fairwire.protocols.resources import resource_of
from fairwire.protocols.result import Result
from fairwire.wording import printable, shown

FORMAT = 1
LARGEST = 1 << 30

# The fields that each kind of line must have. `verify` refuses a line of another kind.
_FIELDS: dict[str, dict[str, type]] = {
    "run": {"run": str, "protocol": str, "players": list, "options": dict},
    "query": {"id": int, "player": str, "query": dict},
    "answer": {"id": int, "player": str, "value": object},
    "fault": {"id": int, "player": str, "kind": str, "detail": str},
    "absence": {"player": str, "kind": str, "detail": str},
    "halt": {"step": int, "knife": object, "caller": object},
    "result": {"result": dict},
}


_VAST = re.compile(r"\d{40}|[eE]\+?\d{3}|NaN|Infinity")  # a quick look, before a thorough one


def heading(run: str, plan: Plan) -> dict[str, Any]:
    return {
        "event": "run",
        "format": FORMAT,
        "run": run,
        "protocol": plan.procedure.name,
        "players": plan.players,
        "goods": plan.resource.goods,
        "endowments": plan.endowments,
        "options": plan.options.model_dump(),
        **({"conditions": stated} if (stated := plan.resource.conditions()) else {}),
    }


@dataclass(frozen=True)
class Line:
    number: int
    fields: dict[str, Any]


@dataclass
class Transcript:
    run: str
    plan: Plan
    heading: Line
    lines: list[Line] = field(default_factory=list)
    result: Result | None = None
    asides: list[Line] = field(default_factory=list)  # from a replay; each goes before its number

    def for_a_report(self) -> list[dict[str, Any]]:
        lines = sorted([*self.asides, *self.lines], key=lambda line: line.number)
        return [
            heading(self.run, self.plan),
            *(x.fields for x in lines if x.fields["event"] != "result"),
        ]


def read(path: Path) -> Transcript:
    """A stored transcript. Half a last line, as a crash leaves it, is passed over."""
    with located(printable(str(path))):
        data = read_bytes(path, LARGEST)
    return parse(data, path)


def parse(data: bytes, path: Path) -> Transcript:
    with located(printable(str(path))):
        lines = list(_lines(_text(data)))
        if not lines or lines[0].fields["event"] != "run":
            raise InputError("is not a transcript: its first line does not name a run")
        head = lines[0].fields
        if head.get("format") != FORMAT:
            raise InputError(
                f"has format {shown(head.get('format'))}, "
                f"and this version of Fairwire reads format {FORMAT}"
            )
        with located(f"line {lines[0].number}"):
            if (goods := head.get("goods")) is not None:
                goods = distinct_names(rows(goods, "goods"), "goods")
            if not isinstance(brought := head.get("endowments", {}), dict):
                raise InputError("this run has no proper 'endowments'")
            if head["protocol"] not in PROCEDURES and head["protocol"] not in everything():
                raise InputError(f"needs the plug-in for the protocol {shown(head['protocol'])}")
            players = distinct_names(head["players"], "players")
            resource = resource_of(goods, players, head.get("conditions"))
            plan = make_plan(head["protocol"], players, head["options"], resource, brought)
        transcript = Transcript(head["run"], plan, lines[0], lines[1:])
        for line in transcript.lines:
            with located(f"line {line.number}"):
                if line.fields["event"] == "run":
                    raise InputError("a second run begins here; a transcript holds one")
                is_result = line.fields["event"] == "result"  # an aborted run may be resumed
                transcript.result = Result.from_dict(line.fields["result"]) if is_result else None
        return transcript


def _text(data: bytes) -> str:
    if data.startswith(b'{"'):  # a crash may have torn its last character in two
        whole, end, tail = data.rstrip(b"\0").rpartition(b"\n")
        data = whole + end + tail.decode(errors="ignore").encode()
    return decode(data)


def _lines(text: str) -> Iterator[Line]:
    texts = text.split("\n")
    for number, row in enumerate(texts, 1):
        if not row.strip():
            continue
        try:
            fields = json.loads(row)
        except (ValueError, RecursionError):
            if number == len(texts) > 1:
                return
            raise InputError(f"line {number} is not JSON, so this is no transcript") from None
        if not isinstance(fields, dict) or not isinstance(fields.get("event"), str):
            raise InputError(f"line {number} names no event, so this is no transcript")
        if _VAST.search(row) and not _is_finite(fields):
            raise InputError(f"line {number} holds a number that is too large, or is not a number")
        for key, kind in _FIELDS.get(fields["event"], {}).items():
            if key not in fields or not isinstance(fields[key], kind):
                raise InputError(f"line {number}: this {fields['event']} has no proper {key!r}")
        yield Line(number, fields)


def _is_finite(fields: object) -> bool:
    """Whether floats can hold every number in a line, with room to add them up."""
    left = [fields]
    while left:
        if isinstance(value := left.pop(), dict | list):
            left += value.values() if isinstance(value, dict) else value
        elif isinstance(value, int | float) and not abs(value) <= 1e300:
            return False
    return True
