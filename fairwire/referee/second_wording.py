"""Checking a result in wording 2, which differs from today's in a few phrases."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fairwire.protocols.explanations import explain
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.protocols.view import View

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


def comparable(
    recorded: dict[str, Any], found: Result, plan: Plan, views: Mapping[str, View]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Both results in today's phrases, and without what they say of envy but for one item."""
    theirs, ours = dict(recorded.get("explanations", {})), {}
    for player, view in views.items():
        ours[player] = explain(plan.resource, replace(view, without={}), found.allocation)
        for item in view.without.values() if player in theirs else ():
            aside = f" (you would not, if it were not for {item})"
            theirs[player] = theirs[player].replace(aside, "")
    promises = [dict(each) for each in recorded.get("promises", ())]
    for each in promises:
        for then, now in _THEN_AND_NOW.get(each["promise"], {}).items():
            each["detail"] = each["detail"].replace(then, now)
    return (
        recorded | {"explanations": theirs, "promises": promises},
        replace(found, explanations=ours).to_dict(),
    )
