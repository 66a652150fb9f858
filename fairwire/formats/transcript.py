"""Transcripts: one JSON object a line, appended as a run goes.

The first line names the run. Then come its queries, answers and faults, and last its result.
"""

import json
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from pydantic_core import to_json

from fairwire.errors import FairwireError, InputError, located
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

# The fields that each kind of line must have. Lines of other kinds are passed over.
_FIELDS: dict[str, dict[str, type]] = {
    "run": {"run": str, "protocol": str, "players": list, "options": dict},
    "query": {"id": int, "player": str, "query": dict},
    "answer": {"id": int, "player": str, "value": object},
    "fault": {"id": int, "player": str, "kind": str, "detail": str},
    "absence": {"player": str, "kind": str, "detail": str},
    "halt": {"step": int, "knife": object, "caller": object},
    "result": {"result": dict},
}


Overhear = Callable[[Mapping[str, Any]], None]

_REPLAYED = ("query", "answer", "fault", "halt", "holdings", "solution", "closing")


class Writer:
    """Appends to a transcript. Lines reach the file at `flush`, before the next queries go out."""

    def __init__(
        self, file: BinaryIO | None, name: str, past: "Transcript | None", overhear: Overhear | None
    ) -> None:
        """A resumed run goes through its `past` again, and those lines are not written twice."""
        self._file, self._name, self.past = file, name, past
        self._overhear = overhear
        self._failure: FairwireError | None = None
        lines = [line.fields for line in past.lines] if past else []
        self._written = Counter(
            (line["event"], line.get("id")) for line in lines if line["event"] in _REPLAYED
        )
        self._lines: list[bytes] = []
        times = [at for line in lines if isinstance(at := line.get("at"), float | int)]
        self._began = time.monotonic() - max(times, default=0)

    def begin(self, run: str, plan: Plan) -> None:
        if not self.past:
            self.write(**heading(run, plan))
            self.flush()
        elif self._overhear:
            for line in (heading(run, plan), *(each.fields for each in self.past.lines)):
                self._overhear(line)

    def write(self, event: str, **fields: object) -> None:
        if self._written and self._written[key := (event, fields.get("id"))] > 0:
            self._written[key] -= 1
            return
        at = round(time.monotonic() - self._began, 6)
        self._lines.append(to_json(line := {"event": event, **fields, "at": at}) + b"\n")
        if self._overhear:
            self._overhear(line)

    def flush(self) -> None:
        """After one failure nothing more is written, so that the file has no gap."""
        data, self._lines = b"".join(self._lines), []
        try:
            while self._file and data and not self._failure:
                data = data[self._file.write(data) :]
        except OSError as error:
            self._failure = FairwireError(
                f"cannot write the transcript {self._name}: {error.strerror}; "
                "make room, and finish the run with --resume"
            )
        if self._failure:
            raise self._failure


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
    }


@contextmanager
def create(
    path: Path | None, overhear: Overhear | None = None, *, resume: bool = False
) -> Iterator[Writer | None]:
    """A transcript to write, if a path is given. An existing one is continued, or left alone."""
    if path is None:
        yield overhear and Writer(None, "", None, overhear)
        return
    name = printable(str(path))
    try:
        file = open(path, "a+b" if resume else "xb", buffering=0)  # noqa: SIM115
    except FileExistsError:
        raise InputError(
            f"{name} already exists; name another file, or let `run` or `referee` --resume it"
        ) from None
    except OSError as error:
        raise InputError(f"cannot create the transcript {name}: {error.strerror}") from None
    try:
        _lock(file, name)
        yield Writer(file, name, _past(file, path) if resume else None, overhear)
    finally:
        with suppress(OSError), file:  # `flush` has reported any error
            if (
                not resume and file.tell() == 0
            ):  # the run never began, so the name is free for the next try
                file.close()
                os.remove(path)


def _lock(file: BinaryIO, name: str) -> None:
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # a file system without locks
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{name} is being written by a referee who still runs") from None


def _past(file: BinaryIO, path: Path) -> "Transcript | None":
    """What is on file, after half a last line is taken off or a whole one is given its end."""
    with located(printable(str(path))):
        data = read_bytes(path, LARGEST)
    whole, _, tail = data.rpartition(b"\n")
    try:
        torn = not json.loads(tail or b"1")
    except (ValueError, RecursionError):
        torn = True
    opening = b'{"event":"run"'
    begun = whole or not (torn or not tail) or not opening.startswith(tail[: len(opening)])
    past = read(path) if begun else None  # first, so that no other kind of file is ever changed
    if not data.startswith(opening[: len(data)]):
        raise InputError(
            f"{printable(str(path))} was saved by another program; resume the original"
        )
    if torn:
        file.truncate(len(data) - len(tail))
    elif tail:
        file.write(b"\n")
    return past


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
        lines = list(_lines(_text(path)))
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
            plan = make_plan(
                head["protocol"], head["players"], head["options"], resource_of(goods), brought
            )
        transcript = Transcript(head["run"], plan, lines[1:])
        for line in transcript.lines:
            with located(f"line {line.number}"):
                if line.fields["event"] == "run":
                    raise InputError("a second run begins here; a transcript holds one")
                is_result = line.fields["event"] == "result"  # an aborted run may be resumed
                transcript.result = Result.from_dict(line.fields["result"]) if is_result else None
        return transcript


def _text(path: Path) -> str:
    data = read_bytes(path, LARGEST)
    if data.startswith(b'{"'):  # a crash may have torn its last character in two
        whole, end, tail = data.rpartition(b"\n")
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
        for key, kind in _FIELDS.get(fields["event"], {}).items():
            if key not in fields or not isinstance(fields[key], kind):
                raise InputError(f"line {number}: this {fields['event']} has no proper {key!r}")
        yield Line(number, fields)
