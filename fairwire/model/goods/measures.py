"""What a valuation says of copies and single goods, its size, and the same in other units."""

import copy
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import repeat

from fairwire.model.goods.valuations import (
    Additive,
    Explicit,
    GoodsValuation,
    Listed,
    WeightedGoals,
    Xor,
)


def worth(valuation: GoodsValuation, items: Collection[str]) -> Fraction:
    """Of a bundle with copies. Each after the first adds what that good alone is worth."""
    total = valuation.exact(goods := frozenset(items))
    for good, count in Counter(items).items() if len(goods) < len(items) else ():
        total += (count - 1) * alone(valuation, good) if count > 1 else 0
    return total


def alone(valuation: GoodsValuation, good: str) -> Fraction:
    return valuation.exact(frozenset([good])) - valuation.exact(frozenset())


def size(valuation: GoodsValuation, copies: Mapping[str, int]) -> Fraction:
    """How large a player's values are: all of them together, whatever their signs."""
    if isinstance(valuation, Additive):
        sizes = (abs(value) * copies.get(good, 1) for good, value in valuation._whole.items())
        return Fraction(sum(sizes), valuation._per)
    if isinstance(valuation, Explicit | Xor):
        return peak(valuation)
    return sum(map(abs, valuation.numbers), Fraction(0))


def peak(valuation: GoodsValuation) -> Fraction:
    """The largest of its numbers, whatever its sign."""
    if isinstance(valuation, Additive):
        return Fraction(max(map(abs, valuation._whole.values()), default=0), valuation._per)
    return max(map(abs, valuation.numbers), default=Fraction(0))


def favourite(valuation: GoodsValuation, bundle: Iterable[str], goods: Sequence[str]) -> str:
    """The first of `goods` that adds most to `bundle`."""
    if isinstance(valuation, Additive):
        values = list(map(valuation._whole.get, goods, repeat(0)))
        return goods[values.index(max(values))]
    held = frozenset(bundle)
    has = valuation.exact(held)

    def gain(good: str) -> Fraction:
        return alone(valuation, good) if good in held else valuation.exact(held | {good}) - has

    return max(goods, key=gain)


def scaled(valuation: GoodsValuation, factor: Fraction) -> GoodsValuation:
    """Every value times `factor`. The limits on what users write do not hold for the outcome."""
    if factor == 1:
        return valuation
    result = copy.copy(valuation)
    result.numbers = [number * factor for number in valuation.numbers]
    if isinstance(result, Additive):
        result._index()
    elif isinstance(result, Listed):
        result.entries = [(goods, value * factor) for goods, value in result.entries]
        if isinstance(result, Explicit):
            result._values = dict(result.entries)
    elif isinstance(result, WeightedGoals):
        result.goals = [(formula, weight * factor) for formula, weight in result.goals]
    return result
