"""An allocation that a user wants judged: names to shares, or a whole result."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

from fairwire.errors import InputError, located, unknown
from fairwire.formats.documents import parse
from fairwire.formats.scenario import Scenario, resource_in
from fairwire.formats.text import Path, read_text
from fairwire.model.arrays import as_mapping
from fairwire.model.fields import rows
from fairwire.model.languages import speller
from fairwire.model.names import clean_name
from fairwire.model.numbers import TOLERANCE, exact, finite
from fairwire.protocols.resource import Besides
from fairwire.protocols.result import Result
from fairwire.wording import printable, shown

_KEYS = ("allocation", "payments", "fractions", "unit")

Source = Result | Path | Mapping[Any, Any]


def read_allocation(source: Source, scenario: Scenario) -> tuple[dict[str, Any], Besides]:
    """Every share, and any parts and payments. A player who is not named gets nothing."""
    if isinstance(source, Result):
        source = source.to_dict()
    path = source if isinstance(source, str | bytes | PathLike) else None
    with located("allocation" if path is None else printable(str(path))):
        given, more = as_mapping(source) if path is None else parse(read_text(path)), {}
        if isinstance(given, Mapping) and isinstance(given.get("allocation"), Mapping):
            given, more = given["allocation"], dict(given)
        if not isinstance(given, Mapping) or not (given or more.get("fractions")):
            raise InputError("expected a table from players' names to their shares")
        if "payments" not in more and (
            odd := [
                key
                for key in more
                if str(key).casefold().startswith(("pay", "frac", "transfer")) and key not in _KEYS
            ]
        ):
            raise unknown("key", min(map(str, odd)), sorted(_KEYS))
        names = [player.name for player in scenario.players]
        shares = _by_name(given, names, "player", "shares")
        for name, share in shares.items():
            share = sorted(share) if isinstance(share, set | frozenset) else share
            shares[name] = rows(share, f"the share of {name}")
        checked = resource_in(scenario).checked({name: shares.get(name, ()) for name in names})
        with located("payments"):
            stated = _by_name(more.get("payments") or {}, names, "player", "payments").items()
            payments = {name: float(exact(paid, f"that of {name}")) for name, paid in stated}
        with located("fractions"):
            fractions = _fractions(more.get("fractions") or {}, checked, scenario.goods or ())
        unit = abs(finite(more["unit"], "unit")) if more.get("unit") else None
        paying = payments if unit or any(payments.values()) else {}
        return checked, Besides(fractions, paying, unit, more.get("protocol") == "rent")


def _by_name(given: object, names: Sequence[str], noun: str, what: str) -> dict[str, Any]:
    if not isinstance(given := as_mapping(given), Mapping):
        raise InputError(f"expected a table by {noun}, not {shown(given)}")
    spell, found = speller(names, noun), {}
    for key, value in given.items():
        if (name := spell(clean_name(key))) in found:
            raise InputError(f"{name} has two {what}")
        found[name] = value
    return found


def _fractions(
    given: object, shares: dict[str, Any], goods: Sequence[str]
) -> dict[str, dict[str, float]]:
    taken: dict[str, float] = (
        {good: 1 for share in shares.values() for good in share} if given else {}
    )
    fractions: dict[str, dict[str, float]] = {}
    for name, hers in _by_name(given, list(shares), "player", "entries").items():
        for good, stated in _by_name(hers, goods, "good", "parts").items():
            if not 0 <= (part := finite(stated, f"the part of {good}")) <= 1:
                raise InputError(
                    f"the part of {good} that {name} has must be from 0 to 1, not {part:g}"
                )
            taken[good] = taken.get(good, 0) + part
            if taken[good] > 1 + TOLERANCE:
                raise InputError(f"more than the whole of {good} is given")
            fractions.setdefault(name, {})[good] = part
    return fractions
