"""How one player sees a division: the audit's question to her, and her answer in words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fairwire.errors import listed
from fairwire.model.numbers import TOLERANCE
from fairwire.protocols.cake_queries import Evaluate
from fairwire.protocols.goods_queries import Appraise
from fairwire.protocols.plan import Plan
from fairwire.protocols.query import Query


@dataclass(frozen=True)
class View:
    player: str
    values: dict[str, float]  # by owner
    whole: float = 1.0
    without: dict[str, str] = field(default_factory=dict)  # by owner, the item her envy hangs on
    slack: float = TOLERANCE

    @property
    def own(self) -> float:
        return self.values[self.player]

    @property
    def envied(self) -> dict[str, float]:
        excess = {owner: value - self.own for owner, value in self.values.items()}
        return {owner: envy for owner, envy in excess.items() if envy > self.slack}

    def agrees(self, other: "View") -> bool:
        pairs = zip(self.values.values(), other.values.values(), strict=True)
        return all(math.isclose(ours, theirs, abs_tol=TOLERANCE) for ours, theirs in pairs)

    def has(self, part: float) -> bool:
        return self.own >= part * self.whole - self.slack


def audit_query(plan: Plan, allocation: Mapping[str, Any], player: str) -> Query[Any]:
    owners = plan.valued_by(player)
    shares = tuple(allocation[owner] for owner in owners)
    if plan.goods is None:
        return Evaluate(shares)
    return Appraise(shares, owners.index(player), plan.goods)


def view_from(plan: Plan, player: str, answer: Any) -> View:
    owners = plan.valued_by(player)
    if plan.goods is None:
        return View(player, dict(zip(owners, answer, strict=True)))
    values = dict(zip(owners, answer["values"], strict=True))
    without = {owner: item for owner, item in zip(owners, answer["without"], strict=True) if item}
    # Values of goods are exact until they become floats, so only that one rounding is allowed for.
    return View(player, values, answer["whole"], without, 1e-15 * abs(values[player]))


def true_view(plan: Plan, allocation: Mapping[str, Any], player: str, valuation: Any) -> View:
    return view_from(plan, player, audit_query(plan, allocation, player).honest(valuation))


def explain(view: View, players: int, *, cake: bool) -> str:
    """Why the division is fair to this player, or exactly where it is not."""

    def amount(value: float) -> str:
        return f"{100 * value:.4g}%" if cake else f"{value:.10g}"

    due = view.whole / players
    fair = view.has(1 / players)
    compared = "at least" if fair else f"{amount(float(f'{due - view.own:.4g}'))} short of"
    words = f"Your share is worth {amount(view.own)} to you, {compared} 1/{players} of the whole"
    words += "" if cake else f" ({due:.6g})"
    if not view.envied:
        seen_all = len(view.values) == players > 1
        return f"{words}, {'and' if fair else 'but'} you envy nobody." if seen_all else f"{words}."
    envies = [
        f"{owner} by {amount(envy)}"
        + (f" (not without {view.without[owner]})" if owner in view.without else "")
        for owner, envy in sorted(view.envied.items(), key=lambda each: -each[1])
    ]
    return f"{words}, {'but' if fair else 'and'} you envy {listed(envies, 4)}."
