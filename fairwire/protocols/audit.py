"""The closing audit: each player's question, and the view that her answer gives."""

from typing import Any

from fairwire.protocols.plan import Plan
from fairwire.protocols.query import Query
from fairwire.protocols.resource import Audit
from fairwire.protocols.result import Result
from fairwire.protocols.view import View


def audit_query(plan: Plan, result: Result, player: str) -> Query[Any]:
    return plan.resource.audit_query(_audit(plan, result, player))


def view_from(plan: Plan, result: Result, player: str, answer: Any) -> View:
    return plan.resource.view(_audit(plan, result, player), answer)


def true_view(plan: Plan, result: Result, player: str, valuation: Any) -> View:
    audit = _audit(plan, result, player)
    return plan.resource.view(audit, plan.resource.audit_query(audit).honest(valuation))


def _audit(plan: Plan, result: Result, player: str) -> Audit:
    shares = {owner: result.allocation[owner] for owner in plan.valued_by(player)}
    withheld = None if result.withheld is None else result.withheld.get(player, ())
    return Audit(player, shares, len(plan.players), withheld)
