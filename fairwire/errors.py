"""One family of errors, split by whose fault it is."""

import difflib
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from fairwire.wording import listed, shown


class FairwireError(Exception):
    """Anything that Fairwire reports in one sentence, without a traceback."""

    exit_status = 1


class InputError(FairwireError, ValueError):
    """A scenario, valuation, file or argument is wrong."""

    exit_status = 2


class PlayerError(FairwireError):
    """A player broke the rules. A run records this as a fault and, by default, goes on."""

    exit_status = 3

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(detail)
        self.kind = kind
        self.detail = detail


class BrokerError(FairwireError):
    """The broker cannot be started or reached."""


class NameTaken(FairwireError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"the name {name} is in use on this broker; stop the other, or take another"
        )


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextmanager
def plainly_if_uncaught() -> Iterator[None]:
    """For a call that is a script's whole job. An error of ours can still be caught.

    If it is not, the script ends as our commands do: with one sentence and our exit status.
    """
    try:
        yield
    except FairwireError as error:
        ours, usual = error, sys.excepthook

        def report(kind: type[BaseException], uncaught: BaseException, trace: Any) -> None:
            if uncaught is not ours or hasattr(sys, "ps1") or sys.flags.inspect:
                usual(kind, uncaught, trace)
                return
            print(f"error: {ours}", file=sys.stderr)
            sys.exit(ours.exit_status)

        sys.excepthook = report
        raise


def unknown(what: str, word: object, known: Iterable[str]) -> InputError:
    """The error for a word that is not among `known`, with the nearest one suggested."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(word)[:100], choices[:1000], n=1)
    if nearest:
        return InputError(f"unknown {what} {shown(word)}; did you mean {nearest[0]!r}?")
    return InputError(f"unknown {what} {shown(word)}; expected one of {listed(choices, 16)}")
