"""The closing audit: each player's question, and the view that her answer gives."""

from collections.abc import Mapping
from typing import Any

from fairwire.protocols.plan import Plan
from fairwire.protocols.query import Query
from fairwire.protocols.view import View


def audit_query(plan: Plan, allocation: Mapping[str, Any], player: str) -> Query[Any]:
    owners = plan.valued_by(player)
    shares = tuple(allocation[owner] for owner in owners)
    return plan.resource.audit_query(shares, owners.index(player))


def view_from(plan: Plan, player: str, answer: Any) -> View:
    return plan.resource.view(player, plan.valued_by(player), answer)


def true_view(plan: Plan, allocation: Mapping[str, Any], player: str, valuation: Any) -> View:
    return view_from(plan, player, audit_query(plan, allocation, player).honest(valuation))
