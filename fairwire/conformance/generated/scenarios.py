"""A plan that suits a procedure, and is quickly played."""

from collections.abc import Mapping, Sequence
from typing import Any

from fairwire.protocols.plan import Plan, make_plan
from fairwire.protocols.procedure import Procedure
from fairwire.protocols.resources import resource_of

_BRISK = {"tick": 0, "step": 0.2, "max_deals": 8, "rent": 1200}


def options_for(procedure: Procedure, options: Mapping[str, Any]) -> dict[str, Any]:
    known = procedure.options.model_fields
    return {name: value for name, value in (_BRISK | dict(options)).items() if name in known}


def goods_for(
    procedure: Procedure, players: int, goods: Sequence[str] | None
) -> Sequence[str] | None:
    return goods[:players] if goods and procedure.promises.efficient == "rooms" else goods


def plan_of(
    procedure: Procedure,
    players: Sequence[str],
    goods: Sequence[str] | None,
    options: Mapping[str, Any],
) -> Plan:
    unequal = goods is None and "entitlement" in procedure.honours
    stated = (
        {"entitlement": {player: at for at, player in enumerate(players, 1)}} if unequal else {}
    )
    resource = resource_of(goods_for(procedure, len(players), goods), players, stated)
    return make_plan(procedure.name, players, options_for(procedure, options), resource)
