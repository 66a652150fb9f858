"""An allocation that a user wants judged: names to shares, or a whole result."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from fairwire.errors import InputError, listed, located, printable, shown
from fairwire.formats.documents import parse
from fairwire.formats.scenario import Scenario
from fairwire.formats.text import Path, read_text
from fairwire.model.languages import speller
from fairwire.model.names import clean_name
from fairwire.model.numbers import TOLERANCE, finite
from fairwire.model.piece import Interval, union
from fairwire.model.written import rows
from fairwire.protocols.result import Result

Source = Result | Path | Mapping[str, Any]


def read_allocation(source: Source, scenario: Scenario) -> dict[str, Any]:
    """A share for every player; one who is not named gets nothing."""
    if isinstance(source, Result):
        source = source.allocation
    with located("allocation" if isinstance(source, Mapping) else printable(str(source))):
        given = source if isinstance(source, Mapping) else parse(read_text(source))
        if isinstance(given, Mapping) and isinstance(given.get("allocation"), Mapping):
            given = given["allocation"]
        if not isinstance(given, Mapping) or not given:
            raise InputError("expected a table from players' names to their shares")
        names = [player.name for player in scenario.players]
        spell, shares = speller(names, "player"), {}
        for key, share in given.items():
            if (name := spell(clean_name(key))) in shares:
                raise InputError(f"{name} has two shares")
            share = sorted(share) if isinstance(share, set | frozenset) else share
            shares[name] = rows(share, f"the share of {name}")
        everyone = {name: shares.get(name, ()) for name in names}
        return _pieces(everyone) if scenario.goods is None else _bundles(everyone, scenario.goods)


def _bundles(shares: dict[str, Any], goods: tuple[str, ...]) -> dict[str, Any]:
    spell, owners = speller(goods, "good"), dict[str, str]()
    for name, share in shares.items():
        for written in share:
            with located(f"the share of {name}"):
                good = spell(clean_name(written))
            if good in owners:
                raise InputError(f"{good} is given twice, to {listed([owners[good], name])}")
            owners[good] = name
    bundles: dict[str, list[str]] = {name: [] for name in shares}
    for good in filter(owners.__contains__, goods):
        bundles[owners[good]].append(good)
    return {name: tuple(bundle) for name, bundle in bundles.items()}


def _pieces(shares: dict[str, Any]) -> dict[str, Any]:
    pieces = {
        name: union(_interval(name, each) for each in share) for name, share in shares.items()
    }
    slices = sorted((interval, name) for name, piece in pieces.items() for interval in piece)
    for ((_, end), left), ((start, _), right) in pairwise(slices):
        if start < end - TOLERANCE:
            raise InputError(f"the pieces of {left} and {right} overlap after {start:g}")
    return pieces


def _interval(name: str, given: Any) -> Interval:
    if isinstance(given, list | tuple) and len(given) == 2:
        start, end = (finite(point, f"a point in the share of {name}") for point in given)
        if 0 <= start <= end <= 1:
            return start, end
    raise InputError(f"the share of {name} holds {shown(given)}, not a [start, end] within 0 and 1")
