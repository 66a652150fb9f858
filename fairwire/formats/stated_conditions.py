"""Gathering a scenario's entitlements and limits from its players, its goods and its options."""

from collections.abc import Mapping, Sequence
from typing import Any

from fairwire.errors import InputError, located
from fairwire.model.languages import speller
from fairwire.model.names import clean_name
from fairwire.protocols.conditions import OF_PLAYERS, whole_number
from fairwire.wording import shown


def gathered(
    players: Sequence[Any],
    goods: Sequence[str] | None,
    of_goods: Mapping[str, Any],
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """An option holds for every player or good that has no such limit of its own."""
    usual = {
        key: whole_number(options[key], f"option {key}", least)
        for key, least in (("at_least", 0), ("at_most", 0), ("seats", 1))
        if key in options
    }
    stated = dict(of_goods)
    for key in OF_PLAYERS:
        own = {p.name: value for p in players if not _is_default(key, value := getattr(p, key))}
        stated[key] = {p.name: usual[key] for p in players} | own if key in usual else own
    if "seats" in usual:
        with located("seats"):
            stated["seats"] = _seats_for_all(goods, stated, usual["seats"])
    if not isinstance(disposal := options.get("disposal", False), bool):
        raise InputError(f"option disposal must be true or false, not {shown(disposal)}")
    return stated | {"disposal": disposal}


def _is_default(key: str, value: object) -> bool:
    default = 1 if key == "entitlement" else ()
    return value is None or (type(value) is type(default) and value == default)


def _seats_for_all(goods: Sequence[str] | None, stated: Mapping[str, Any], usual: int) -> Any:
    if not goods:
        raise InputError("these are about goods, and this scenario divides a cake")
    seats, copies = stated["seats"] or {}, stated["copies"] or {}
    if not (isinstance(seats, Mapping) and isinstance(copies, Mapping)):
        return seats  # which is refused with its cause when it is read
    spell = speller(goods, "good")
    own = {spell(clean_name(good)) for good in (*seats, *copies)}
    return {good: usual for good in goods if good not in own} | dict(seats)
