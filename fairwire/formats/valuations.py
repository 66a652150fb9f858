"""Valuations as scenarios and valuation files write them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from fairwire.errors import located, unknown
from fairwire.formats.documents import keyword, parse, table
from fairwire.formats.text import Path, read_text
from fairwire.model.cake import CakeValuation, PiecewiseConstant, PiecewiseLinear


class Language(NamedTuple):
    build: Callable[..., Any]
    required: str
    optional: tuple[str, ...] = ()


LANGUAGES = {
    "piecewise-constant": Language(PiecewiseConstant, "weights", ("breaks",)),
    "piecewise-linear": Language(PiecewiseLinear, "densities", ("breaks",)),
}


def read_valuation(given: object) -> CakeValuation:
    if isinstance(given, CakeValuation):
        return given
    if "type" not in (fields := table(given)):
        keys = {key for _, first, more in LANGUAGES.values() for key in ("type", first, *more)}
        table(given, keys, required=["type"])
    name = keyword(fields.pop("type")).replace("_", "-")
    if name not in LANGUAGES:
        raise unknown("valuation type", name, LANGUAGES)
    build, required, optional = LANGUAGES[name]
    valuation: CakeValuation = build(**table(fields, [required, *optional], [required]))
    return valuation


def load_valuation(path: Path) -> CakeValuation:
    with located(str(path)):
        return read_valuation(parse(read_text(path)))
