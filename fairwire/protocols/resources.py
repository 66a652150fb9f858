"""Every kind of resource, and how a scenario, a result or a procedure names one."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from fairwire.errors import InputError
from fairwire.model.fields import table
from fairwire.protocols.cake.resource import Cake
from fairwire.protocols.conditions import (
    OF_GOODS,
    OF_PLAYERS,
    read_budgets,
    read_divisible,
    read_entitlements,
    read_limits,
)
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.resource import Resource

KINDS: tuple[type[Resource], ...] = (Cake, Goods)


def resource_of(
    goods: Iterable[str] | None,
    players: Sequence[str] = (),
    conditions: Mapping[str, Any] | None = None,
) -> Resource:
    """What a file divides, by its key `goods`. A file that lists none divides a cake."""
    stated = table(conditions or {}, [*OF_PLAYERS, *OF_GOODS, "disposal"])
    common: dict[str, Any] = {
        "entitlements": read_entitlements(stated, players),
        "budgets": read_budgets(stated, players),
    }
    if goods is None:
        if other := [key for key in stated if stated[key] and key not in ("entitlement", "budget")]:
            raise InputError(f"{other[0]} is about goods, and this scenario divides a cake")
        return Cake(**common)
    limits = read_limits(stated, players, names := tuple(goods))
    divisible, disposal = read_divisible(stated, names, limits), bool(stated.get("disposal"))
    return Goods(goods=names, limits=limits, disposal=disposal, divisible=divisible, **common)


def kind_needing(capabilities: Collection[str]) -> type[Resource]:
    """What a procedure divides, by what it needs of its players."""
    return next((kind for kind in KINDS if kind.capability in capabilities), Goods)
