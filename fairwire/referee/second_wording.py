"""Checking a result in wording 2, which differs from today's in a few phrases."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fairwire.protocols.explanations import beside_her_due, explain
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.protocols.view import View
from fairwire.wording import sum_of_money

_THEN_AND_NOW = {
    "EF1": {
        "hangs on one item": "ends if a single item is taken away",
        "among the goods that were open to the envier": (
            "counting only the goods that the envious player was allowed to pick"
        ),
    },
    "contiguous": {"nobody's piece is in parts": "every share is one unbroken piece"},
    "cuts": {", at most ": ", where the promise is at most "},
}

_ENVY = re.compile(r"(?<= by )\d+(?:\.\d+)?(?:e[-+]\d+)?")  # it had three digits then


def comparable(
    recorded: dict[str, Any], found: Result, plan: Plan, views: Mapping[str, View]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Both results in today's phrases, and without what they say of envy but for one item."""
    theirs, ours = dict(recorded.get("explanations", {})), {}
    for player, view in views.items():
        ours[player] = explain(plan.resource, replace(view, without={}), found.allocation)
        if player not in theirs:
            continue
        for item in view.without.values():
            aside = f" (you would not, if it were not for {item})"
            theirs[player] = theirs[player].replace(aside, "")
        if view.standings is None and not view.rough:
            now = beside_her_due(plan.resource, view, len(plan.players))
            theirs[player] = theirs[player].replace(_opening(plan, view), now, 1)
    promises = [dict(each) for each in recorded.get("promises", ())]
    for each in promises:
        for then, now in _THEN_AND_NOW.get(each["promise"], {}).items():
            each["detail"] = each["detail"].replace(then, now)
    today = replace(found, explanations=ours).to_dict()
    for each in (*promises, *today["promises"]):
        each["detail"] = _ENVY.sub(lambda envy: f"{float(envy[0]):.3g}", each["detail"])
    return recorded | {"explanations": theirs, "promises": promises}, today


def _opening(plan: Plan, view: View) -> str:
    """What an explanation said before it came to envy."""
    part, amount = plan.resource.due(view.player, len(plan.players)), plan.resource.amount
    text, left = f"Your share is worth {amount(view.own)} to you", view.utility(view.player)
    if paid := view.payments.get(view.player):
        verb, net = "pay" if paid > 0 else "receive", amount(float(f"{left:.11g}"))
        text += f" and you {verb} {amount(abs(paid))}, which leaves {net}"
    short = float(f"{float(part) * view.to_share - left:.9g}")
    if not view.has(float(part)):
        text += f", {amount(short)} short of"
    else:
        text += ", within rounding of" if 0 < view.rounding / 1e6 < short else ", at least"
    if view.rounding:
        rent = " after the rent" * (view.whole - view.to_share > view.rounding / 2)
        due = sum_of_money(part * view.to_share).replace(",", "")
        return f"{text} {part} of the whole{rent} ({due})"
    figure = f" ({float(part * Fraction(view.to_share)):.9g})" if plan.resource.goods else ""
    return f"{text} {part.numerator}/{part.denominator} of the whole{figure}"
