"""Everything on the wire, as lines of JSON for whoever hunts a failure."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import msgpack

from fairwire.formats.text import Path, check_replaceable, write_bytes

_LONGEST = 20_000  # bytes of a payload that is written out


def unpacked(payload: bytes) -> Any:
    """What a payload holds; the bytes themselves if it is not msgpack."""
    try:
        return msgpack.unpackb(payload)
    except (ValueError, TypeError, OverflowError):
        return payload


class Trace:
    def __init__(self, write: Callable[[str], object] | None = None) -> None:
        self._write, self._began = write, time.monotonic()

    def __call__(self, case: str, sender: str, topic: str, payload: bytes) -> None:
        if not self._write:
            return
        at = round(time.monotonic() - self._began, 4)
        line = {"at": at, "case": case, "from": sender, "topic": topic, "bytes": len(payload)}
        try:
            message = unpacked(payload) if len(payload) <= _LONGEST else payload
            text = json.dumps(line | {"message": message}, allow_nan=False)
        except (TypeError, ValueError, RecursionError):
            text = json.dumps(line | {"hex": payload[:200].hex()})
        self._write(text + "\n")


@contextmanager
def traced_to(path: Path | None) -> Iterator[Trace]:
    if path is None:
        yield Trace()
        return
    check_replaceable(path, b'{"at"')
    write_bytes(path, b"")  # which says why, if it cannot be written
    with open(path, "w", encoding="utf-8") as file:
        yield Trace(file.write)
