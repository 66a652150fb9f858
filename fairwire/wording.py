"""Words for messages: someone else's text made safe to print, lists, counts and figures."""

import reprlib
import sys
import traceback
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Any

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


def first_few(words: Sequence[str], most: int = 40) -> str:
    """`a, b, c`; or, past `most` words, `a, b, …`."""
    return ", ".join(words[:most]) + ", …" * (len(words) > most)


def figure(value: Any) -> str:
    """A number, or a list of them, as a table shows it."""
    if isinstance(value, list | tuple):
        return first_few([figure(each) for each in value])
    return "?" if value is None else f"{value:.10g}" if abs(value) >= 1 else f"{value:.4g}"


def say(text: str) -> None:
    """A line for the user on standard error, which leaves standard output to results."""
    print(printable(text, 2000), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    """A Python warning that points at the user's own line, however deep in the library we are."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    ours = takewhile(lambda f: f.f_globals.get("__name__", "").startswith("fairwire."), frames)
    warnings.warn(text, stacklevel=len(list(ours)) + 1)


def with_counts(names: Iterable[str]) -> list[str]:
    """`chair` three times becomes `chair (3)`."""
    return [f"{name} ({count:,})" if count > 1 else name for name, count in Counter(names).items()]


def sum_of_money(amount: Any) -> str:
    """With cents if it has any, and with more digits only if it is smaller than one."""
    if float(amount).is_integer():
        return f"{float(amount) + 0:,.0f}"
    return f"{float(amount):,.2f}" if abs(amount) >= 0.01 else f"{float(amount):.3g}"


def with_parts(parts: Mapping[str, float]) -> list[str]:
    return [good if part == 1 else f"{100 * part:.4g}% of {good}" for good, part in parts.items()]
