"""Whether a procedure's promises held, judged from how the players see the division."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from fairwire.protocols.explanations import explain
from fairwire.protocols.goods import double_round_robin
from fairwire.protocols.money.verdicts import money_verdicts
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result, Verdict
from fairwire.protocols.view import View
from fairwire.wording import counted, listed

# Of the sentences in a result, which a transcript records so that `verify` can check them. To
# change one after a release, raise this, and keep the old as `referee/released_wording.py` does.
WORDING = 3

FOR_CHORES = double_round_robin.PROCEDURE.name


def judged(
    plan: Plan, result: Result, views: Mapping[str, View], dishonest: Collection[str] = ()
) -> Result:
    """`result` with the envy table, and all that follows from it.

    A promise is owed only to honest players, so those at fault or known to be `dishonest` are
    not counted against it.
    """
    excused = {*dishonest, *(fault.player for fault in result.faults)}
    exact = {p: view for p, view in views.items() if not view.rough and view.standings is None}
    owed = {player: exact.get(player) for player in plan.players if player not in excused}
    seen = [views[player] for player in plan.players if player in views]
    numbered = [view for view in seen if view.standings is None]
    ordinal = [view for view in seen if view.standings is not None and view.player in owed]
    return replace(
        result,
        values={view.player: view.values for view in numbered},
        utilities={view.player: view.own for view in numbered},
        explanations={
            view.player: explain(plan.resource, view, result.allocation) for view in seen
        },
        promises=tuple(_verdicts(plan, result, owed, ordinal)),
    )


def _verdicts(
    plan: Plan, result: Result, owed: Mapping[str, View | None], ordinal: list[View]
) -> Iterator[Verdict]:
    promises, count = plan.promises, len(plan.players)
    who = "everyone" if len(owed) == count else "every honest player"
    views = [view for view in owed.values() if view]
    unseen = [player for player, view in owed.items() if not view]
    partial = [player for player, view in owed.items() if not view or len(view.values) < count]

    def floor(name: str, part: Callable[[str], Fraction]) -> Verdict:
        short = [view for view in views if not view.has(float(part(view.player)))]
        if plan.resource.entitlements:
            words = [
                f"{v.player} has {v.utility(v.player):.6g}, less than {part(v.player)}"
                for v in short
            ]
            return _verdict(name, words, "", unseen, f"{who} has at least their entitlement")
        words, due = (
            [f"{view.player} has {view.utility(view.player):.6g}" for view in short],
            part(plan.players[0]),
        )
        return _verdict(name, words, f", less than {due}", unseen, f"{who} has at least {due}")

    envies = [(view, other, excess) for view in views for other, excess in view.envied.items()]
    per_unit = ", per unit of entitlement" * bool(plan.resource.entitlements)

    if promises.proportional or result.among == "proportional":
        yield floor("proportional", lambda player: plan.resource.due(player, count))
    if least := promises.share:
        yield floor("minimum share", lambda player: least)
    if promises.envy_free or result.among in ("envy-free", "envy-free-efficient"):
        kept = f"{who} likes their own share best{per_unit}"
        kept += ", payments counted" * bool(result.unit)
        if left := [excess for view in views for excess in view.leanings.values()]:
            kept += (
                f"; rounding to whole units of {result.unit or 0:g} leaves envy of {max(left):.3g}"
            )
        yield _verdict("envy-free", _in_words(envies), "", partial, kept)
    if promises.ef1 or result.among in ("ef1", "efx"):
        lasting = [each for each in envies if each[0].is_ef1_towards(each[1]) is False]
        unsaid = [view.player for view, other, _ in envies if view.is_ef1_towards(other) is None]
        why = f"; it is promised for {promises.ef1} valuations" if promises.ef1 else ""
        if promises.ef1 and any(min(view.values.values()) < 0 for view, _, _ in lasting):
            why += f", and {FOR_CHORES} is for chores" * (plan.procedure.name != FOR_CHORES)
        kept = f"any envy{per_unit}{',' * bool(per_unit)} ends if a single item is taken away"
        if result.withheld is not None:
            kept += ", counting only the goods that the envious player was allowed to pick"
        told = {view.player for view in ordinal if len(view.standings or ()) == count - 1}
        unknown = [player for player in dict.fromkeys(partial + unsaid) if player not in told]
        yield _also_by(ordinal, _verdict("EF1", _in_words(lasting), why, unknown, kept), why)
    yield from money_verdicts(plan, result, owed)
    if promises.contiguous:
        scattered = [player for player, piece in result.allocation.items() if len(piece) > 1]
        detail = (
            f"not for {listed(scattered)}" if scattered else "every share is one unbroken piece"
        )
        yield Verdict("contiguous", not scattered, detail)
    if promises.cuts and result.cuts is not None:
        most = promises.cuts.most(count)
        detail = f"{counted(result.cuts, 'cut')}, where the promise is at most {most}"
        yield Verdict("cuts", result.cuts <= most, detail)
    if result.objective:
        verdict, names = _optimal(result), listed(view.player for view in ordinal)
        if ordinal and verdict.held:
            only = (
                f" as far as the choices of {names} go; by their preferences alone, it is "
                "possibly so"
            )
            verdict = replace(verdict, detail=verdict.detail + only)
        yield verdict


def _also_by(ordinal: list[View], ef1: Verdict, why: str) -> Verdict:
    """It holds only if it does so necessarily, for those who have no numbers."""

    def graded(grade: str) -> list[str]:
        standings = ((view.player, (view.standings or {}).items()) for view in ordinal)
        return [f"{p} envies {o}" for p, hers in standings for o, (_, it) in hers if it == grade]

    if ef1.held is not False and (broken := graded("not")):
        return Verdict("EF1", False, f"{listed(broken)} by more than one item{why}")
    if ef1.held and (doubts := graded("possibly")):
        open_ = f"their preferences leave open whether {listed(doubts)} by more than one item"
        return Verdict("EF1", None, f"possibly: {open_}")
    return ef1


def _in_words(envies: list[tuple[View, str, float]]) -> list[str]:
    return [
        f"{view.player} envies {other} by {excess:{'.3g' if excess < 100 else '.9g'}}"
        for view, other, excess in envies
    ]


def _optimal(result: Result) -> Verdict:
    if result.refuted:
        why = "the players reported that no deal is left, but by the scenario's values one is"
        return Verdict("optimal", False, why)
    return Verdict("optimal", result.optimal or None, _optimality(result))


def _optimality(result: Result) -> str:
    if result.stopped:
        among = " among those present" if result.faults else ""
        spent = (
            f"no {listed(result.exhausted).replace(' and ', ' or ')} deal is left{among}"
            if result.exhausted
            else ""
        )
        ending = "" if result.stopped == "no deal left" else f"stopped ({result.stopped})"
        found = "; ".join(filter(None, [ending, spent])) or "no kind of deal was exhausted"
        if result.optimal:
            goal = (
                "Pareto efficient"
                if result.objective == "pareto"
                else f"the {result.objective} optimum"
            )
            additive = ", and all values are additive" if len(result.exhausted or ()) == 1 else ""
            return f"by the players' reports, {found}{additive}, so this is {goal}"
        return f"{found}; optimality does not follow"
    if result.optimal:
        among = "" if result.among in ("all", None) else f" {result.among}"
        within = f", to a tolerance of {result.tolerance:g}" if result.tolerance else ""
        return f"proven: no{among} allocation is better by the {result.objective} objective{within}"
    gap = "" if result.gap is None else f", within {result.gap:.2%} of the bound"
    return f"not proven: the best that was found{gap}"


def _verdict(name: str, broken: list[str], why: str, unknown: list[str], kept: str) -> Verdict:
    if broken:
        return Verdict(name, False, listed(broken) + why)
    if unknown:
        return Verdict(name, None, f"the values of {listed(unknown)} are not known")
    return Verdict(name, True, kept)
