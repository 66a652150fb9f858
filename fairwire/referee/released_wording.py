"""The sentences of a result as the first release worded them, which is wording 1.

`verify` checks a result's explanations and verdicts too, and released transcripts must go on
verifying when those are reworded or corrected. So this file is frozen, and shares no sentence with
today's code. Before the sentences of a later release change, freeze them beside it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.protocols.view import View
from fairwire.wording import counted, listed


def reworded(result: Result, plan: Plan, views: Mapping[str, View]) -> Result:
    details = dict(_details(result, plan, views))
    return replace(
        result,
        explanations={player: _explanation(result, view) for player, view in views.items()},
        promises=tuple(
            replace(each, detail=details[each.promise])
            for each in result.promises
            if each.promise in details
        ),
    )


def as_released(recorded: dict[str, Any]) -> dict[str, Any]:
    """A recorded result, with the two sentences that the earliest transcripts have otherwise."""

    def detail(text: str) -> str:
        unqualified = text.startswith("no ") and ", so this is " in text
        return "by the players' reports, " * unqualified + text.replace("s her own", "s their own")

    promises = [each | {"detail": detail(each["detail"])} for each in recorded.get("promises", ())]
    return recorded | {"promises": promises}


def _envies(view: View) -> dict[str, float]:
    excess = {owner: value - view.values[view.player] for owner, value in view.values.items()}
    return {owner: envy for owner, envy in excess.items() if envy > view.slack}


def _has(view: View, part: float) -> bool:
    return view.values[view.player] >= part * view.whole - view.slack


def _explanation(result: Result, view: View) -> str:
    def amount(value: float) -> str:
        return f"{value:.10g}" if result.goods else f"{100 * value:.4g}%"

    count, own = len(result.players), view.values[view.player]
    due, fair = view.whole / count, _has(view, 1 / count)
    compared = "at least" if fair else f"{amount(float(f'{due - own:.4g}'))} short of"
    words = f"Your share is worth {amount(own)} to you, {compared} 1/{count} of the whole"
    words += f" ({due:.6g})" if result.goods else ""
    envies = [
        f"{owner} by {amount(envy)}"
        + (f" (not without {view.without[owner]})" if owner in view.without else "")
        for owner, envy in sorted(_envies(view).items(), key=lambda each: -each[1])
    ]
    if envies:
        words += f", {'but' if fair else 'and'} you envy {listed(envies, 4)}"
    elif len(view.values) == count > 1:
        words += f", {'and' if fair else 'but'} you envy nobody"
    if paid := (result.payments or {}).get(view.player):
        words += f". Besides that, you {'pay' if paid > 0 else 'receive'} {abs(paid):.6g}"
    return f"{words}."


def _details(result: Result, plan: Plan, views: Mapping[str, View]) -> Iterator[tuple[str, str]]:
    promises, count = plan.promises, len(result.players)
    at_fault = {fault.player for fault in result.faults}
    owed = [player for player in result.players if player not in at_fault]
    seen = [views[player] for player in owed if player in views]
    who = "every honest player" if at_fault else "everyone"

    def detail(broken: list[str], why: str, least_known: int, kept: str) -> str:
        unknown = [p for p in owed if p not in views or len(views[p].values) < least_known]
        if broken:
            return listed(broken) + why
        return f"the values of {listed(unknown)} are not known" if unknown else kept

    for name, due in (("proportional", Fraction(1, count)), ("minimum share", promises.share or 0)):
        short = [
            f"{v.player} has {v.values[v.player]:.6g}" for v in seen if not _has(v, float(due))
        ]
        yield name, detail(short, f", less than {due}", 1, f"{who} has at least {due}")
    envies = [
        (f"{view.player} envies {other} by {excess:.3g}", other in view.without)
        for view in seen
        for other, excess in _envies(view).items()
    ]
    any_envy = [words for words, _ in envies]
    yield "envy-free", detail(any_envy, "", count, f"{who} likes their own share best")
    lasting = [words for words, forgiven in envies if not forgiven]
    why = f"; it is promised for {promises.ef1} valuations" if promises.ef1 else ""
    yield "EF1", detail(lasting, why, count, "any envy hangs on one item")
    apart = [player for player, piece in result.allocation.items() if len(piece) > 1]
    yield "contiguous", f"not for {listed(apart)}" if apart else "nobody's piece is in parts"
    if promises.cuts:
        yield "cuts", f"{counted(result.cuts or 0, 'cut')}, at most {promises.cuts.most(count)}"
    yield "optimal", _after_deals(result) if result.stopped else _after_a_solve(result)


def _after_deals(result: Result) -> str:
    parts = [] if result.stopped == "no deal left" else [f"stopped ({result.stopped})"]
    if kinds := result.exhausted:
        among = " among those present" if result.faults else ""
        parts.append(f"no {listed(kinds).replace(' and ', ' or ')} deal is left{among}")
    found = "; ".join(parts) or "no kind of deal was exhausted"
    if not result.optimal:
        return f"{found}; optimality does not follow"
    goal = "Pareto efficient" if result.objective == "pareto" else f"the {result.objective} optimum"
    additive = ", and all values are additive" if len(kinds or ()) == 1 else ""
    return f"by the players' reports, {found}{additive}, so this is {goal}"


def _after_a_solve(result: Result) -> str:
    if result.optimal:
        among = "" if result.among in ("all", None) else f" {result.among}"
        return f"proven: no{among} allocation is better by the {result.objective} objective"
    gap = "" if result.gap is None else f", within {result.gap:.2%} of the bound"
    return f"not proven: the best that was found{gap}"
