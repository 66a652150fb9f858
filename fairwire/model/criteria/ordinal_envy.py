"""Envy by what a preference really says.

A preference without numbers can be completed in many ways to one that compares any two bundles.
Something holds *necessarily* if it holds in every completion, *possibly* if it holds in some, and
otherwise *not*. Numbers compare everything, so they have one completion.
"""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from typing import Literal

from fairwire.model.goods.measures import worth
from fairwire.model.goods.ordinal import Ordinal
from fairwire.model.goods.valuations import GoodsValuation

Grade = Literal["necessarily", "possibly", "not"]
Ratio = Fraction | int
Held = Collection[str]

_GRADES: tuple[Grade, ...] = ("not", "possibly", "necessarily")
AS_TRUTH: dict[Grade | None, bool | None] = {
    "necessarily": True,
    "not": False,
    "possibly": None,
    None: None,
}


def weakest(grades: Iterable[Grade]) -> Grade:
    return min(grades, key=_GRADES.index, default="necessarily")


def at_least(valuation: GoodsValuation, one: Held, other: Held, ratio: Ratio = 1) -> bool:
    if isinstance(valuation, Ordinal):
        return valuation.at_least(one, other, ratio)
    return worth(valuation, one) >= ratio * worth(valuation, other)


def no_envy(valuation: GoodsValuation, own: Held, other: Held, ratio: Ratio = 1) -> Grade:
    """`ratio` is her entitlement over that of the other bundle's owner."""
    if at_least(valuation, own, other, ratio):
        return "necessarily"
    return "not" if at_least(valuation, other, own, 1 / Fraction(ratio)) else "possibly"


def _lessened(valuation: GoodsValuation, own: Held, other: Held) -> list[tuple[Held, Held]]:
    """The two bundles as they are, and with one item gone: a good of the other's, or her chore."""

    def less_one(bundle: Held) -> list[Held]:
        items = valuation.worth_removing(bundle) if isinstance(valuation, Ordinal) else set(bundle)
        held = list(bundle)
        return [held[:at] + held[at + 1 :] for at in map(held.index, items)]

    pairs = [(own, other), *((own, less) for less in less_one(other))]
    return pairs + [(less, other) for less in ([] if valuation.monotone else less_one(own))]


def ef1_towards(valuation: GoodsValuation, own: Held, other: Held, ratio: Ratio = 1) -> Grade:
    grades = (no_envy(valuation, *pair, ratio) for pair in _lessened(valuation, own, other))
    return max(grades, key=_GRADES.index)


def ef1(valuation: GoodsValuation, own: Held, others: Sequence[tuple[Held, Ratio]]) -> Grade:
    """Towards all at once. Where she has chores, what is possible for each may not be for all."""
    grades = [ef1_towards(valuation, own, *other) for other in others]
    if weakest(grades) != "possibly" or valuation.monotone:
        return weakest(grades)
    doubtful = {
        frozenset(o) for (o, _), grade in zip(others, grades, strict=True) if grade == "possibly"
    }
    ways = [
        [pair for pair in _lessened(valuation, own, other) if no_envy(valuation, *pair) != "not"]
        for other in doubtful
    ]
    return "possibly" if _can_all_hold(valuation, [], sorted(ways, key=len)) else "not"


def _can_all_hold(
    valuation: GoodsValuation, chosen: list[tuple[Held, Held]], ways: list[list[tuple[Held, Held]]]
) -> bool:
    """Whether some completion has, of one pair from each list, the first at least as good."""
    return not ways or any(
        not _contradicts(valuation, chosen, pair)
        and _can_all_hold(valuation, [*chosen, pair], ways[1:])
        for pair in ways[0]
    )


def _contradicts(
    valuation: GoodsValuation, chosen: list[tuple[Held, Held]], new: tuple[Held, Held]
) -> bool:
    """Whether a chain leads down from the new pair and back to it, with a strict step in it."""
    pairs = [new, *chosen]
    reached, left = {(0, False)}, [(0, False)]
    while left:
        at, strictly = left.pop()
        for to, (upper, _) in enumerate(pairs):
            if at_least(valuation, pairs[at][1], upper):
                step = to, strictly or not at_least(valuation, upper, pairs[at][1])
                left += [step] * (step not in reached)
                reached.add(step)
    return (0, True) in reached
