"""The promises that only procedures with bids make."""

import math
from collections.abc import Iterator, Mapping, Sequence

from fairwire.model.numbers import meant
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result, Verdict
from fairwire.protocols.view import View
from fairwire.wording import listed, sum_of_money


def money_verdicts(
    plan: Plan, result: Result, owed: Mapping[str, View | None]
) -> Iterator[Verdict]:
    promises, count = plan.promises, len(plan.players)
    views = [view for view in owed.values() if view and len(view.values) == count]
    checks = {"efficient": promises.efficient, "equitable": promises.equitable and "points"}
    for name, how in checks.items():
        if how and len(views) == count:
            flaw = _CHECKS[how](plan, result, views)
            yield Verdict(name, not flaw, flaw or _KEPT[how])
        elif how:
            why = (
                "it is promised only if all are honest"
                if len(owed) < count
                else "not all values are known"
            )
            yield Verdict(name, None, why)
    if promises.balanced:
        paid, due = (
            sum(map(meant, (result.payments or {}).values())),
            getattr(plan.options, "rent", 0),
        )
        balanced = math.isclose(paid, due, rel_tol=1e-15, abs_tol=(result.unit or 0) / 2)
        yield Verdict("balanced", balanced, f"the payments add up to {sum_of_money(paid)}")


def _slack(views: Sequence[View]) -> float:
    return 1e-12 * max(abs(value) for view in views for value in view.values.values())


def _rooms(plan: Plan, result: Result, views: Sequence[View]) -> str | None:
    from fairwire.solver.money.rooms import is_best  # numpy is slow to load

    best = is_best([list(view.values.values()) for view in views], _slack(views))
    return None if best else "the rooms would be worth more in other hands"


def _goods(plan: Plan, result: Result, views: Sequence[View]) -> str | None:
    slack = _slack(views)
    astray = [
        str(good)
        for view in views
        for good in dict.fromkeys(result.allocation[view.player])
        if max(other.singles[str(good)] for other in views) > view.singles[str(good)] + slack
    ]
    return f"another player values {listed(astray)} more" if astray else None


def _ratios(plan: Plan, result: Result, views: Sequence[View]) -> str | None:
    """Both could gain just if each holds some of a good that leans more to the other."""

    def leanings(view: View) -> list[float]:
        held = [
            *map(str, result.allocation[view.player]),
            *(result.fractions or {}).get(view.player, ()),
        ]
        pairs = ([each.singles[good] / (abs(each.whole) or 1) for each in views] for good in held)
        return [math.atan2(*pair) for pair in pairs if any(pair)]

    if not all(view.whole for view in views):
        return _goods(plan, result, views)
    least, most = (
        min(leanings(views[0]), default=math.inf),
        max(leanings(views[1]), default=-math.inf),
    )
    return "an exchange would be better for both" if least < most - 1e-12 else None


def _points(plan: Plan, result: Result, views: Sequence[View]) -> str | None:
    parts = [v.own / v.whole / plan.resource.due(v.player, len(views)) for v in views if v.whole]
    if not parts or math.isclose(min(parts), max(parts), rel_tol=1e-9):
        return None
    return listed(f"{view.player} has {view.own / view.whole:.2%}" for view in views)


_CHECKS = {"rooms": _rooms, "goods": _goods, "ratios": _ratios, "points": _points}
_KEPT = {
    "rooms": "no other assignment of the rooms is worth more",
    "goods": "each good is with someone who values it most",
    "ratios": "no other division is better for both",
    "points": "both have the same part of their own total, per unit of entitlement",
}
