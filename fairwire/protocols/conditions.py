"""Entitlements and limits as scenarios and transcripts write them."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from fairwire.errors import InputError, located
from fairwire.model.arrays import as_mapping
from fairwire.model.fields import rows
from fairwire.model.goods.limits import Limits
from fairwire.model.goods.valuations import MOST_GOODS
from fairwire.model.languages import speller
from fairwire.model.names import clean_name
from fairwire.model.numbers import exact, finite
from fairwire.wording import shown

T = TypeVar("T")

OF_PLAYERS = ("entitlement", "at_least", "at_most", "forbidden", "budget")
LIMITS_OF_GOODS = ("copies", "seats", "clashes")
OF_GOODS = (*LIMITS_OF_GOODS, "divisible")

MOST_UNITS = 1_000_000  # copies and seats, in all
_WIDEST_ENTITLEMENTS = 10**9  # the largest over the smallest; past that, a cake's part is too thin


def whole_number(given: object, what: str, least: int = 0) -> int:
    if isinstance(given, str) and re.fullmatch(r"\s*\d{1,9}\s*", given):
        given = int(given)
    if not (number := finite(given, what)).is_integer() or not least <= number <= MOST_UNITS:
        raise InputError(
            f"{what} must be a whole number from {least} to {MOST_UNITS:,}, not {number:g}"
        )
    return int(number)


def entitlement(given: object) -> Fraction:
    """A number, or a fraction in quotes such as "1/3"."""
    if isinstance(given, str) and re.fullmatch(r"\s*\d{1,120}(/0*[1-9]\d{0,120})?\s*", given):
        given = Fraction(given)
    if (weight := exact(given, "entitlement")) <= 0:
        raise InputError(f"entitlement must be above 0, not {float(weight):g}")
    return weight


def read_entitlements(stated: Mapping[str, Any], players: Sequence[str]) -> dict[str, Fraction]:
    """For every player; or for none, if all are equal."""
    given = _by_player(stated, "entitlement", players, entitlement)
    weights = {player: given.get(player, Fraction(1)) for player in players} if given else {}
    if weights and max(weights.values()) > _WIDEST_ENTITLEMENTS * min(weights.values()):
        raise InputError(f"entitlements may differ by at most {_WIDEST_ENTITLEMENTS:,} times")
    return weights if len(set(weights.values())) > 1 else {}


def read_budgets(stated: Mapping[str, Any], players: Sequence[str]) -> dict[str, Fraction]:
    return _by_player(stated, "budget", players, lambda given: exact(given, "budget"))


def read_limits(stated: Mapping[str, Any], players: Sequence[str], goods: Sequence[str]) -> Limits:
    spell = speller(goods, "good")

    def names(given: object) -> tuple[str, ...]:
        given = sorted(given) if isinstance(given, set | frozenset) else given
        return tuple(dict.fromkeys(spell(clean_name(each)) for each in rows(given, "it")))

    def counts(key: str) -> dict[str, int]:
        with located(key):
            given = _mapping(stated, key, "goods")
            found = {spell(clean_name(g)): whole_number(n, shown(g), 1) for g, n in given.items()}
        return {good: count for good, count in found.items() if count > 1}

    def sizes(key: str) -> dict[str, int]:
        return _by_player(stated, key, players, lambda given: whole_number(given, "it"))

    copies, seats = counts("copies"), counts("seats")
    if both := copies.keys() & seats.keys():
        raise InputError(f"{min(both)} has both copies and seats; it can have only one of them")
    if len(goods) + sum(copies.values()) - len(copies) > MOST_GOODS:
        raise InputError(f"with their copies, the goods are more than the limit of {MOST_GOODS:,}")
    if sum(seats.values()) > MOST_UNITS:
        raise InputError(f"there are more seats than the limit of {MOST_UNITS:,}")
    with located("clashes"):
        lists = rows(stated.get("clashes", ()), "it")
        if any(isinstance(each, str) for each in lists):
            raise InputError('it must be a list of lists, such as [["algebra", "logic"]]')
        clashes = tuple(clash for clash in map(names, lists) if clash)
    least = {player: count for player, count in sizes("at_least").items() if count}
    barred = {p: bad for p, bad in _by_player(stated, "forbidden", players, names).items() if bad}
    return Limits(copies, seats, clashes, least, sizes("at_most"), barred)


def read_divisible(
    stated: Mapping[str, Any], goods: Sequence[str], limits: Limits
) -> tuple[str, ...]:
    with located("divisible"):
        given = stated.get("divisible", ())
        given = sorted(given) if isinstance(given, set | frozenset) else rows(given, "it")
        named = set(map(speller(goods, "good"), map(clean_name, given))) if given else set()
        if both := named & {*limits.copies, *limits.seats, *limits.lists_of}:
            raise InputError(f"{min(both)} cannot also have copies, seats or clashes")
    return tuple(good for good in goods if good in named)


def _mapping(stated: Mapping[str, Any], key: str, of: str) -> Mapping[Any, Any]:
    if not isinstance(given := as_mapping(stated.get(key, {})), Mapping):
        raise InputError(f"it must be a table from {of} to numbers, not {shown(given)}")
    return given


def _by_player(
    stated: Mapping[str, Any], key: str, players: Sequence[str], read: Callable[[Any], T]
) -> dict[str, T]:
    with located(key):
        given = _mapping(stated, key, "players")
        if strangers := given.keys() - set(players) if given else ():
            raise InputError(f"{shown(min(strangers))} is not a player")
    found = {}
    for player, value in given.items():
        with located(f"player {player!r}" + f": {key}" * (key not in ("entitlement", "budget"))):
            found[player] = read(value)
    return found
