"""Utilities as people hold them, made into lists of Python's own numbers.

A dict or a Series has a name on each number. Two such are matched by name, whatever their order.
"""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any

from fairwire.errors import InputError
from fairwire.model.arrays import as_frame, as_mapping, is_frame, is_missing, unboxed
from fairwire.wording import listed, shown

Vector = Iterable[Any]
Matrix = Iterable[Any]

_EXACT = {int, Fraction}


def vector(given: Any, what: str = "utilities") -> list[Any]:
    entries = _entries(given, what)
    numbers = list(entries.values()) if isinstance(entries, Mapping) else entries
    if set(map(type, numbers)) <= _EXACT:
        return numbers
    numbers = list(map(unboxed, numbers))
    for at, number in zip(_labels(entries), numbers, strict=True):
        if isinstance(number, str | bytes | Collection) or is_missing(number):
            raise InputError(f"{what} must be numbers, but that of {shown(at)} is {shown(number)}")
    return numbers


def some(given: Any, what: str = "utilities") -> list[Any]:
    if not (numbers := vector(given, what)):
        raise InputError(f"there are no {what}")
    return numbers


def paired(one: Any, other: Any, second_is: str = "utilities") -> list[tuple[Any, Any]]:
    first, second = _entries(one, "utilities"), _entries(other, second_is)
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        second = _in_order_of(first, second, "the second")
    if len(first) != len(second):
        raise InputError(f"one has {len(first):,} numbers, and the other {len(second):,}")
    return list(zip(vector(first), vector(second, second_is), strict=True))


def square(given: Any) -> list[list[Any]]:
    """A row for each player, with what each player's share is worth to her, in the same order."""
    if is_frame(given):
        frame = as_frame(given)
        if frame.labels is None and set(frame.columns) != set(range(len(frame.rows))):
            given = frame.rows  # the rows have no names to match
        else:
            rows = (dict(zip(frame.columns, row, strict=True)) for row in frame.rows)
            given = dict(zip(frame.labels or range(len(frame.rows)), rows, strict=True))
    table = _entries(given, "values")
    found = []
    for at in _labels(table):
        row = _entries(table[at], f"the row of {shown(at)}")
        if isinstance(table, Mapping) and isinstance(row, Mapping):
            row = _in_order_of(table, row, f"the row of {shown(at)}")
        if len(row) != len(table):
            raise InputError(
                f"values needs a row for each player and a column for each player's share, but it "
                f"has {len(table):,} rows, and that of {shown(at)} has {len(row):,} numbers"
            )
        found.append(vector(row, "values"))
    return found


def _entries(given: Any, what: str) -> list[Any] | Mapping[Any, Any]:
    if type(given) is list:
        return given
    given = unboxed(as_mapping(given))
    if isinstance(given, Mapping):
        return given
    if isinstance(given, str | bytes) or is_frame(given) or not isinstance(given, Iterable):
        kind = "a data frame" if is_frame(given) else shown(given)
        raise InputError(f"{what} must be a list, array, Series or dict, not {kind}")
    return list(given)


def _labels(entries: Collection[Any]) -> Iterable[Any]:
    return entries if isinstance(entries, Mapping) else range(len(entries))


def _in_order_of(names: Collection[Any], given: Mapping[Any, Any], what: str) -> dict[Any, Any]:
    """A result has "0" where a user's Series has 0."""
    by_text = {str(name): value for name, value in given.items()}
    if odd := sorted(by_text.keys() ^ set(map(str, names))):
        raise InputError(f"{what} is not for the same players: see {listed(map(shown, odd))}")
    return {name: by_text[str(name)] for name in names}
