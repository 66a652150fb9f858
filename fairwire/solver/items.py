"""Copies as items of their own, so that the solver deals in plain sets.

A player's first copy of a good goes by the good's name, and her second, third and so on by a name
made from it. So two players may both hold "the second chair": each has two chairs.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NoReturn

from fairwire.model.goods.measures import alone, worth
from fairwire.model.goods.valuations import Bundle, GoodsValuation

_MARK = "\0"  # no name holds one


def nth(good: str, number: int) -> str:
    return good if number == 1 else f"{good}{_MARK}{number}"


def good_of(item: str) -> str:
    return item.partition(_MARK)[0]


def next_copy(item: str) -> str:
    good, _, number = item.partition(_MARK)
    return nth(good, int(number or 1) + 1)


def as_items(goods: Iterable[str]) -> Bundle:
    counts = Counter(goods).items()
    return frozenset(nth(good, n) for good, count in counts for n in range(1, count + 1))


def as_goods(items: Iterable[str]) -> list[str]:
    return sorted(map(good_of, items))


class WithCopies(GoodsValuation):
    """`inner`, and for each further copy the value in `extras`."""

    def __init__(self, inner: GoodsValuation, copies: Mapping[str, int]) -> None:
        values = {good: alone(inner, good) for good in copies}
        self.inner = inner
        self.extras = {
            nth(good, number): values[good]
            for good, count in copies.items()
            for number in range(2, count + 1)
        }
        self.goods = (*inner.goods, *(item for item, value in self.extras.items() if value))
        self.numbers = [*inner.numbers, *self.extras.values()]
        self.monotone = inner.monotone

    def exact(self, bundle: Bundle) -> Fraction:
        return worth(self.inner, [good_of(item) for item in bundle])

    def written(self) -> NoReturn:
        raise TypeError("this is the solver's own form of a valuation")

    def respelt(self, spell: Any) -> NoReturn:
        self.written()


def plain_form(valuation: GoodsValuation) -> GoodsValuation:
    return valuation.inner if isinstance(valuation, WithCopies) else valuation
