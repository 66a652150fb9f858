"""The closing audit: each player's question, and the view that her answer gives."""

from dataclasses import replace
from typing import Any

from fairwire.protocols.plan import Plan
from fairwire.protocols.query import Query
from fairwire.protocols.resource import Audit
from fairwire.protocols.result import Result
from fairwire.protocols.view import View


def audit_query(plan: Plan, result: Result, player: str) -> Query[Any]:
    return plan.resource.audit_query(_audit(plan, result, player))


def view_from(plan: Plan, result: Result, player: str, answer: Any) -> View:
    view = plan.resource.view(_audit(plan, result, player), answer)
    if result.unit is None and not any((result.payments or {}).values()):
        return view
    return replace(view, payments=result.payments or {}, rounding=result.unit or 0.0)


def true_view(plan: Plan, result: Result, player: str, valuation: Any) -> View:
    return view_from(plan, result, player, audit_query(plan, result, player).honest(valuation))


def _audit(plan: Plan, result: Result, player: str) -> Audit:
    owners = plan.valued_by(player)
    return Audit(
        player,
        result.allocation if owners is plan.players else {player: result.allocation[player]},
        len(plan.players),
        None if result.withheld is None else result.withheld.get(player, ()),
        result.fractions or {},
        result.tolerance,
        result.unit,
        plan.promises.efficient in ("goods", "ratios"),
    )
