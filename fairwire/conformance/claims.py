"""Whether a negotiator's word was true, by trying every way to share the goods out."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure
from fairwire.model.goods.rationality import RATIONALITIES
from fairwire.protocols.negotiation.deals import KINDS, Terms

Bundle = tuple[str, ...]
Worth = Callable[[str, Bundle], Fraction]  # of a bundle to a player

_DOUBT = Fraction(1, 10**9)  # a margin of less than this part of the values is left to the agent


def own_test(rationality: str, terms: Terms, me: str, worth: Worth) -> bool | None:
    """Whether the terms pass; None if it is too close to call in floats."""
    before, after = worth(me, terms.before[me]), worth(me, terms.after[me])
    lowest, pays = min(worth(*each) for each in terms.before.items()), Fraction(terms.payments[me])
    largest, whole = max(abs(before), abs(after)), before.denominator == after.denominator == 1
    doubt = 0 if whole and largest < 2**40 else _DOUBT * largest
    verdicts = {
        RATIONALITIES[rationality].accepts(before, after + nudge, pays, lowest)
        for nudge in (-doubt, doubt)
    }
    return verdicts.pop() if len(verdicts) == 1 else None


def check_exhaustion(
    report: Mapping[str, Any],
    rationality: str,
    bundles: Mapping[str, Bundle],
    me: str,
    worth: Worth,
) -> None:
    """`bundles` are in seat order."""
    worth = cache(worth)
    players, goods = list(bundles), [good for bundle in bundles.values() for good in bundle]
    for owners in product(players, repeat=len(goods)) if report["exhausted"] else ():
        new = {p: tuple(g for g, to in zip(goods, owners, strict=True) if to == p) for p in players}
        after = {p: bundle for p, bundle in new.items() if set(bundle) != set(bundles[p])}
        if me not in after:
            continue
        deal = Terms(0, {party: bundles[party] for party in after}, after, {})
        gift = deal.kind in ("one-good", "cluster")
        hers = set(after[me]) < set(bundles[me]) if gift else next(iter(after)) == me
        claimed = KINDS.index(deal.kind) < report["exhausted"]
        if hers and claimed and _is_worth_making(rationality, deal, worth):
            raise Failure(
                f"no claim that {deal.kind} deals are exhausted: one that leads from "
                f"{brief(deal.before)} to {brief(after)} is worth making",
                brief(report),
                symptom="a false claim",
            )


def _is_worth_making(rationality: str, deal: Terms, worth: Worth) -> bool:
    before, after = ([worth(*each) for each in side.items()] for side in (deal.before, deal.after))
    doubt = _DOUBT * max(map(abs, before + after))
    gains = [new - old for old, new in zip(before, after, strict=True)]
    if rationality == "equitable":
        return min(after) > min(before) + doubt
    return sum(gains) > doubt if rationality == "individual" else min(gains) > doubt
