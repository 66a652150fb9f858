"""Appending to a transcript as a run goes, and taking one up again after a crash."""

import errno
import json
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from pydantic_core import to_json

from fairwire.errors import FairwireError, InputError, located
from fairwire.formats.text import Path, read_bytes
from fairwire.formats.transcript import LARGEST, Transcript, heading, parse
from fairwire.protocols.plan import Plan
from fairwire.wording import printable

Overhear = Callable[[Mapping[str, Any]], None]


_REPLAYED = ("query", "answer", "fault", "halt", "holdings", "solution", "worked", "closing")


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
        if past and past.result and past.result.status != "aborted":
            self._written["result", None] = 1
        self._lines: list[bytes] = []
        self._entry_synced = False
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

    def aside(self, event: str, **fields: object) -> None:
        """A line for whoever overhears, which is not for the file."""
        if self._overhear and not self._written.total():
            self._overhear({"event": event, **fields})

    def flush(self, *, sync: bool = False) -> None:
        """With `sync`, all so far will outlive a power cut.

        After one failure nothing more is written, so that the file has no gap.
        """
        data, self._lines = b"".join(self._lines), []
        try:
            while self._file and data and not self._failure:
                data = data[self._file.write(data) :]
            if sync and self._file and not self._failure:
                self._sync(self._file)
        except OSError as error:
            self._failure = FairwireError(
                f"cannot write the transcript {self._name}: {error.strerror}; "
                "make room, and finish the run with --resume"
            )
        if self._failure:
            raise self._failure

    def _sync(self, file: BinaryIO) -> None:
        try:
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # a file system that cannot
                raise
        if self._entry_synced:
            return
        self._entry_synced = True  # a new file is lost whole unless its folder is synced too
        with suppress(OSError):
            folder = os.open(os.path.dirname(os.path.abspath(file.name)), os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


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
            # If the run never began, the name is free for the next try.
            if not resume and file.tell() == 0:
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
    size, opening = len(data), b'{"event":"run"'
    if data.startswith(opening) or not data.strip(b"\0"):
        data = data.partition(b"\0")[0]  # a power cut can leave zeros where lines were not synced
    whole, _, tail = data.rpartition(b"\n")
    try:
        torn = not json.loads(tail or b"1")
    except (ValueError, RecursionError):
        torn = True
    begun = whole or not (torn or not tail) or not opening.startswith(tail[: len(opening)])
    past = parse(data, path) if begun else None  # first, so that no other file is ever changed
    if not data.startswith(opening[: len(data)]):
        raise InputError(
            f"{printable(str(path))} was saved by another program; resume the original"
        )
    if (kept := len(data) - len(tail) * torn) < size:
        file.truncate(kept)
    if tail and not torn:
        file.write(b"\n")
    return past
