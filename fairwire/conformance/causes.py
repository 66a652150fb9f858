"""The likely cause of a wrong answer, from the answer itself.

An agent that misreads its valuation is honest about another one. So the kit asks what some shares
are worth, tries each usual misreading, and blames the one that explains every figure.
"""

import math
import struct
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

from fairwire.conformance import honesty
from fairwire.conformance.outcome import Failure
from fairwire.errors import InputError, PlayerError
from fairwire.model.languages import read_valuation
from fairwire.protocols.cake.queries import Choose
from fairwire.protocols.goods.queries import Pick, Rank
from fairwire.protocols.query import Query

Written = dict[str, Any]

FLOAT32 = "it keeps numbers in 32-bit floats (float32), and needs doubles throughout"
NAMES = "it changes goods' names (lower case, accents or spaces), which must be kept as they are"
_SLIGHT = 1e-3


def _single(number: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", number))[0])
    except OverflowError:
        return math.inf


def misreading(valuation: Any, query: Query[Any], answer: Any) -> tuple[str, Any] | None:
    """The cause, and the valuation by which `answer` is honest, if it is not so by the true one."""
    if not honesty.flaw(query, answer, valuation):
        return None
    for cause, written in _misreadings(valuation.written()):
        with suppress(InputError):
            if not honesty.flaw(query, answer, misread := read_valuation(written)):
                return cause, misread
    return None


def _misreadings(true: Written) -> Iterator[tuple[str, Written]]:
    whole = "it reads the valuation's numbers as integers, and loses their fractions"
    yield whole, _mapped(true, math.trunc)
    yield whole, _mapped(true, round)
    yield FLOAT32, _mapped(true, _single)
    yield FLOAT32, _mapped(true, _single, breaks_too=True)
    yield "it takes negative values for 0", _mapped(true, lambda number: max(number, 0))
    yield "it drops the sign of negative values", _mapped(true, abs)
    if "breaks" in true:
        yield from _of_cake(true)
    elif values := true.get("values"):
        for order in (values.items(), reversed(values.items())):
            folded = {good.lower(): value for good, value in order}
            yield NAMES, true | {"values": {good: folded[good.lower()] for good in values}}
        yield NAMES, true | {"values": {g: v for g, v in values.items() if g == g.lower()}}
        yield NAMES, true | {"values": {g: v for g, v in values.items() if g.isascii()}}
        for most in _limits(len(values)):
            cause = f"it reads only the first {most} goods of its valuation"
            yield cause, true | {"values": dict(list(values.items())[:most])}
    else:
        (entries,) = (each for each in true.values() if isinstance(each, list))
        keys = {"explicit": "bundles", "xor": "bids", "or": "bids", "k-additive": "terms"}
        for language, key in keys.items():
            yield f"it reads {true['type']} as {language}", {"type": language, key: entries}
        cause = f"it does not read {true['type']}, and should then exit with status 2"
        yield cause, {"type": "additive", "values": {}}


def _of_cake(true: Written) -> Iterator[tuple[str, Written]]:
    breaks, key = true["breaks"], "weights" if "weights" in true else "densities"
    numbers, widths = true[key], [end - start for start, end in pairwise(true["breaks"])]
    yield "it ignores `breaks`, and makes the segments equal", {"type": true["type"], key: numbers}
    for most in _limits(len(numbers)):
        cause = f"it ignores the segments past the first {most}"
        yield cause, true | {key: [*numbers[:most], *[0] * (len(numbers) - most)]}
    steps = {"type": "piecewise-constant", "breaks": breaks}
    means = [(left + right) / 2 for left, right in pairwise(numbers)]
    cause = "it takes weights for densities, and a weight is what the whole segment is worth"
    if key == "densities":
        cause = "it reads a piecewise-linear valuation as steps"
        yield cause, steps | {"weights": numbers[:-1]}
    for heights in (numbers, numbers[1:], means):
        yield cause, steps | {"weights": [h * w for h, w in zip(heights, widths, strict=False)]}


def _limits(count: int) -> list[int]:
    return [most for most in (4, 8, 10, 16, 20, 32, 50, 64, 100, 128, 255, 256) if most < count]


def _mapped(given: Any, change: Callable[[float], float], *, breaks_too: bool = False) -> Any:
    if isinstance(given, dict):
        return {
            key: each
            if key == "breaks" and not breaks_too
            else _mapped(each, change, breaks_too=breaks_too)
            for key, each in given.items()
        }
    if isinstance(given, list | tuple):
        return [_mapped(each, change, breaks_too=breaks_too) for each in given]
    return change(given) if isinstance(given, int | float) else given


def of_answer(failure: Failure, valuation: Any, misread: tuple[str, Any] | None) -> str | None:
    if (query := failure.query) is None or not (failure.symptom or "").startswith(("dis", "ill")):
        return None
    try:
        answer = query.settle(failure.answer)
    except PlayerError:
        return _of_illegal(query, failure.answer)
    if misread and not honesty.flaw(query, answer, misread[1]):
        return misread[0]
    if isinstance(query, Rank) and len(set(answer)) > 2:
        mirrored = [max(answer) - level for level in answer]
        if not honesty.flaw(query, mirrored, valuation):
            return "its levels are the wrong way round: a better bundle must have a higher one"
    if (flaw := honesty.flaw(query, answer, valuation)) is None or flaw.size > _SLIGHT:
        return None
    if isinstance(query, Rank) and not flaw.size:
        return "it adds values up in binary floats; they are decimals, so 0.1 + 0.2 ties with 0.3"
    if flaw.choice:
        return "it takes values that are close for equal; a tie is within about 1e-13"
    long = [number for number in _numbers(answer) if number != round(number, 4)]
    halved = all((number * 2**20).is_integer() for number in long)  # as a few bisections give
    if not halved and all(_single(number) == number for number in long):
        return FLOAT32
    return "it is imprecise: too few bisections, rounding, or float32 on the way"


def _of_illegal(query: Query[Any], raw: Any) -> str | None:
    if isinstance(query, Pick) and isinstance(raw, str):
        return NAMES if _bare(raw) in map(_bare, query.goods) else None
    if raw is None and "list" in query.expects:
        return "its move returns nothing, or it sends nil for a list that is empty"
    if isinstance(query, Choose) and isinstance(raw, list | tuple):
        return "it sends the piece itself, and must send its place in the list, counting from 0"
    with suppress(PlayerError):
        query.settle(_whole(raw))
        return "it sends indices as floats, and they must be integers (2.1)"
    return None


def _bare(name: str) -> str:
    return "".join(unicodedata.normalize("NFKD", name).casefold().split())


def _whole(raw: Any) -> Any:
    return _mapped(raw, lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)


def _numbers(answer: Any) -> list[float]:
    found: list[float] = []

    def keep(number: float) -> float:
        found.extend([number] if isinstance(number, float) else [])
        return number

    _mapped(answer, keep)
    return found
