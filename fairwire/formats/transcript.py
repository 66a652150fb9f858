"""Transcripts: one JSON object a line, appended as a run goes.

The first line names the run. Then come its queries, answers and faults, and last its result.
"""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from pydantic_core import to_json

from fairwire.errors import FairwireError, InputError, located, printable, shown
from fairwire.formats.text import Path, read_text
from fairwire.model.written import rows
from fairwire.protocols.plan import Plan, make_plan
from fairwire.protocols.result import Result

FORMAT = 1
LARGEST = 1 << 30

# The fields that each kind of line must have. Lines of other kinds are passed over.
_FIELDS: dict[str, dict[str, type]] = {
    "run": {"run": str, "protocol": str, "players": list, "options": dict},
    "query": {"id": int, "player": str, "query": dict},
    "answer": {"id": int, "player": str, "value": object},
    "fault": {"id": int, "player": str, "kind": str, "detail": str},
    "halt": {"step": int, "knife": object, "caller": object},
    "result": {"result": dict},
}


class Writer:
    """Appends to a transcript. Lines reach the file at `flush`, before the next queries go out."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self._name = file, name
        self._lines: list[bytes] = []
        self._began = time.monotonic()

    def begin(self, run: str, plan: Plan) -> None:
        self.write(
            "run",
            format=FORMAT,
            run=run,
            protocol=plan.procedure.name,
            players=plan.players,
            goods=plan.goods,
            endowments=plan.endowments,
            options=plan.options.model_dump(),
        )
        self.flush()

    def write(self, event: str, **fields: object) -> None:
        at = round(time.monotonic() - self._began, 6)
        self._lines.append(to_json({"event": event, **fields, "at": at}) + b"\n")

    def flush(self) -> None:
        lines, self._lines = self._lines, []
        try:
            self._file.write(b"".join(lines))
            self._file.flush()
        except OSError as error:
            raise FairwireError(
                f"cannot write the transcript {self._name}: {error.strerror}"
            ) from None


@contextmanager
def create(path: Path | None) -> Iterator[Writer | None]:
    """A new transcript, if a path is given. An existing file is never overwritten."""
    if path is None:
        yield None
        return
    name = printable(str(path))
    try:
        file = open(path, "xb")  # noqa: SIM115
    except FileExistsError:
        raise InputError(f"{name} already exists; remove it, or name another file") from None
    except OSError as error:
        raise InputError(f"cannot create the transcript {name}: {error.strerror}") from None
    try:
        yield Writer(file, name)
    finally:
        with suppress(OSError), file:  # `flush` has reported any error
            if file.tell() == 0:  # the run never began, so the name is free for the next try
                file.close()
                os.remove(path)


@dataclass(frozen=True)
class Line:
    number: int
    fields: dict[str, Any]


@dataclass
class Transcript:
    run: str
    plan: Plan
    lines: list[Line] = field(default_factory=list)
    result: Result | None = None


def read(path: Path) -> Transcript:
    """A stored transcript. Half a last line, as a crash leaves it, is passed over."""
    with located(printable(str(path))):
        lines = list(_lines(read_text(path, LARGEST)))
        if not lines or lines[0].fields["event"] != "run":
            raise InputError("is not a transcript: its first line does not name a run")
        head = lines[0].fields
        if head.get("format") != FORMAT:
            raise InputError(
                f"has format {shown(head.get('format'))}, "
                f"and this version of Fairwire reads format {FORMAT}"
            )
        with located(f"line {lines[0].number}"):
            goods = None if head.get("goods") is None else rows(head["goods"], "goods")
            if not isinstance(brought := head.get("endowments", {}), dict):
                raise InputError("this run has no proper 'endowments'")
            plan = make_plan(head["protocol"], head["players"], head["options"], goods, brought)
        transcript = Transcript(head["run"], plan, lines[1:])
        for line in transcript.lines:
            with located(f"line {line.number}"):
                if line.fields["event"] == "run":
                    raise InputError("a second run begins here; a transcript holds one")
                if line.fields["event"] == "result":
                    transcript.result = Result.from_dict(line.fields["result"])
        return transcript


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
        for key, kind in _FIELDS.get(fields["event"], {}).items():
            if key not in fields or not isinstance(fields[key], kind):
                raise InputError(f"line {number}: this {fields['event']} has no proper {key!r}")
        yield Line(number, fields)
