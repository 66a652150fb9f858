"""Making a failure small: shorter lists and rounder numbers, for as long as it still fails."""

import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import ValidationError

from fairwire.errors import InputError
from fairwire.model.languages import read_valuation
from fairwire.protocols.query import Query, adapter

T = TypeVar("T")

_MANY = 8  # entries of a list; if no fewer will do, their number is the cause


async def smallest(
    failing: T,
    smaller: Callable[[T], Iterator[T]],
    fails: Callable[[T], Awaitable[bool]],
    seconds: float,
) -> tuple[T, bool]:
    """With whether it is as small as it gets, which it is not if time ran out."""
    deadline = time.monotonic() + seconds
    while True:
        for candidate in smaller(failing):
            if time.monotonic() > deadline:
                return failing, False
            if await fails(candidate):
                failing = candidate
                break
        else:
            return failing, True


def shorter(entries: Any) -> Iterator[list[Any]]:
    """Without one half, then one quarter, and so on; of a long list, only its ends are tried."""
    size = len(entries)
    while size:
        starts = range(0, len(entries), size)
        for start in starts if len(starts) <= 2 * _MANY else (starts[-1], 0, starts[1]):
            yield [*entries[:start], *entries[start + size :]]
        size //= 2


def _rounded(given: Any, digits: int) -> Any:
    if isinstance(given, dict):
        return {key: _rounded(each, digits) for key, each in given.items()}
    if isinstance(given, list | tuple):
        return type(given)(_rounded(each, digits) for each in given)
    return float(f"{given:.{digits}g}") if isinstance(given, float) else given


def smaller_queries(query: Query[Any]) -> Iterator[Query[Any]]:
    for change in _changes(vars(query)):
        with suppress(ValidationError):
            candidate = adapter(type(query)).validate_python(vars(query) | change)
            if candidate != query and all(getattr(candidate, k, 1) for k in ("piece", "whole")):
                yield candidate


def _changes(fields: dict[str, Any]) -> Iterator[dict[str, Any]]:
    lists = {key: value for key, value in fields.items() if isinstance(value, tuple)}
    if comparisons := lists.get("comparisons"):  # these must stay in step with the bundles
        yield {"comparisons": ()}
        for other in range(len(comparisons)) if len(comparisons) > 2 else ():
            pair = (fields["own"], other)
            two = {key: [lists[key][at] for at in pair] for key in ("bundles", "comparisons")}
            yield two | {"own": 0, "goods": [good for each in two["bundles"] for good in each]}
        return
    if "own" in fields:  # her own bundle goes first, so that its index survives the cuts below
        bundles, own = lists["bundles"], fields["own"]
        yield {"bundles": (bundles[own], *bundles[:own], *bundles[own + 1 :]), "own": 0}
    for key, value in lists.items():
        yield from ({key: each} for each in shorter(value))
    for key in ("pieces", "bundles"):
        for at, inner in enumerate(outer := lists.get(key, ())[:_MANY]):
            rest = lists[key][at + 1 :]
            yield from ({key: (*outer[:at], each, *rest)} for each in shorter(inner))
    for key in ("parts", "count"):
        if key in fields:
            yield from ({key: fields[key] // 2}, {key: fields[key] - 1})
    for digits in (1, 2, 4):
        yield from ({key: _rounded(value, digits)} for key, value in fields.items())


def smaller_valuations(valuation: Any, query: Query[Any]) -> Iterator[Any]:
    written = valuation.written()
    for candidate in _simpler(written, repr(vars(query))):
        with suppress(InputError):
            read: Any = read_valuation(candidate)
            if read.written() != written:
                yield read


def _simpler(written: dict[str, Any], asked: str) -> Iterator[dict[str, Any]]:
    kind, (key, entries) = {"type": written["type"]}, list(written.items())[1]
    if "breaks" in written:
        breaks = written["breaks"]
        largest = sorted(entries)[-2:]
        if len(entries) > 2:
            yield kind | {key: [each for each in entries if each][:2]}
            yield kind | {key: largest}
        for step in (16, 4, 2):
            if len(kept := [*range(0, len(breaks) - 1, step), len(breaks) - 1]) < len(breaks):
                sums = [sum(entries[at : at + step]) for at in kept[:-1]]
                thinned = sums if key == "weights" else [entries[at] for at in kept]
                yield kind | {key: thinned, "breaks": [breaks[at] for at in kept]}
    elif isinstance(entries, dict):
        yield kind | {key: {good: v for good, v in entries.items() if repr(good) in asked}}
        yield from (kind | {key: dict(each)} for each in shorter(list(entries.items())))
    else:
        yield from (kind | {key: each} for each in shorter(entries))
    yield _rounded(written, 2)


def limit_shown(query: Query[Any]) -> str | None:
    """The cause, if the smallest query that fails is still a long one."""
    lists = [(key, value) for key, value in vars(query).items() if isinstance(value, tuple)]
    sizes = [len(value) for _, value in lists] + [getattr(query, "parts", 0)]
    sizes += [len(each) for key, value in lists if key in ("pieces", "bundles") for each in value]
    if (size := max(sizes)) <= _MANY:
        return None
    return f"it fails on a list of {size:,} and not on one of {size - 1:,}: a limit of its own"
