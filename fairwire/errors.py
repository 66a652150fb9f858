"""One family of errors, split by whose fault it is, and the words that go into them."""

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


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


def unknown(what: str, word: object, known: Iterable[str]) -> InputError:
    """The error for a word that is not among `known`, with the nearest one suggested."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(word)[:100], choices[:1000], n=1)
    if nearest:
        return InputError(f"unknown {what} {shown(word)}; did you mean {nearest[0]!r}?")
    return InputError(f"unknown {what} {shown(word)}; expected one of {listed(choices, 16)}")


_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 70
_brief.maxlevel = 3


def shown(value: object) -> str:
    """Someone else's value, short and safe to print."""
    return printable(_brief.repr(value))


def printable(text: str, limit: int = 300) -> str:
    """Someone else's text, with nothing left in it that a terminal would obey."""
    clipped = text if len(text) <= limit else text[: limit - 1] + "…"
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in clipped)


def listed(names: Iterable[str], most: int = 8) -> str:
    """`ann, bob and cy`; or, past `most` names, `ann, bob and 40 more`."""
    words = list(names)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """`1 cut`, `2 cuts`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
