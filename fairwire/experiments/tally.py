"""How far a comparison has come, on standard error."""

import sys
import time

from fairwire.wording import counted, printable

_MOST_FAILURES = 5  # that are told; the rows have them all
_PAUSE = {True: 0.2, False: 10.0}  # seconds between two counts, by whether they overwrite


class Tally:
    def __init__(self, total: int, *, shown: bool) -> None:
        self._total, self._shown = total, shown
        self._done = self._failed = 0
        self._told: set[str] = set()
        self._began = self._last = time.monotonic()
        # A notebook's stream is no terminal, but it too goes back at a carriage return.
        self._overwrites = sys.stderr.isatty() or "ipykernel" in type(sys.stderr).__module__
        self._width = 0
        if self._overwrites:
            self._write(self._count())

    def add(self, what: str, failure: str | None) -> None:
        self._done += 1
        self._failed += failure is not None
        if failure:
            self.tell(f"{what} failed", failure)
        if time.monotonic() - self._last >= _PAUSE[self._overwrites]:
            self._write(self._count())

    def tell(self, what: str, cause: str) -> None:
        """At once, so that a misspelt name does not cost a night."""
        if cause not in self._told and len(self._told) < _MOST_FAILURES:
            self._told.add(cause)
            self._write(printable(f"{what}: {cause}", 500), stays=True)

    def close(self) -> None:
        self._write(self._count(), stays=True)

    def _count(self) -> str:
        failed = f", of which {self._failed:,} failed" * bool(self._failed)
        seconds = time.monotonic() - self._began
        return f"played {self._done:,} of {counted(self._total, 'run')} in {seconds:.1f} s{failed}"

    def _write(self, line: str, *, stays: bool = False) -> None:
        self._last = time.monotonic()
        if not self._shown:
            return
        if self._overwrites:
            line, self._width = f"\r{line.ljust(self._width)}", 0 if stays else len(line)
        print(line, end="\n" * (stays or not self._overwrites), file=sys.stderr, flush=True)
