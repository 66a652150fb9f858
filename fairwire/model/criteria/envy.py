"""Envy and proportionality. `values[i][j]` is what j's share is worth to i."""

from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from fairwire.errors import unknown
from fairwire.model.criteria.vectors import Matrix, Vector, paired, square
from fairwire.model.goods.measures import worth
from fairwire.model.goods.valuations import Additive, GoodsValuation

Ratio = Fraction | int

_PAIRS: dict[str, Callable[[Any], Any]] = {
    "positive": lambda excess: max(excess, 0),
    "total": lambda excess: excess,
    "boolean": lambda excess: int(excess > 0),
}
_AGGREGATES: dict[str, Callable[[Iterable[Any]], Any]] = {
    "sum": sum,
    "max": lambda envies: max(envies, default=0),
}
DEGREES = list(product(_PAIRS, _AGGREGATES, _AGGREGATES))


def degree_of_envy(
    values: Matrix, pair: str = "positive", player: str = "max", society: str = "max"
) -> Any:
    """Envy between two (`positive`, `total` or `boolean`), then by `sum` or `max` twice over."""
    for word, known in ((pair, _PAIRS), (player, _AGGREGATES), (society, _AGGREGATES)):
        if word not in known:
            raise unknown("measure of envy", word, known)
    return _AGGREGATES[society](
        _AGGREGATES[player](_PAIRS[pair](value - row[i]) for j, value in enumerate(row) if j != i)
        for i, row in enumerate(square(values))
    )


def is_envy_free(values: Matrix, *, tolerance: float = 0) -> bool:
    """Whether everyone likes her own share at least as well as any other.

    The values of a cake are floats, so judge those with a `tolerance` of 1e-9.
    """
    return bool(degree_of_envy(values) <= tolerance)


def is_proportional(utilities: Vector, wholes: Vector, *, tolerance: float = 0) -> bool:
    """Whether everyone has 1/n of what all the goods together are worth to her."""
    pairs = paired(utilities, wholes, "wholes")
    return all((utility + tolerance) * len(pairs) >= whole for utility, whole in pairs)


def _envy_without(
    valuation: GoodsValuation, own: Collection[str], other: Collection[str], ratio: Ratio
) -> Iterator[tuple[str, Fraction]]:
    """Her envy if one item were gone: a good of the other's, or a chore of her own."""
    mine, theirs = worth(valuation, own), worth(valuation, other)

    def less(bundle: Collection[str], whole: Fraction, item: str) -> Fraction:
        if isinstance(valuation, Additive):
            return whole - valuation.values.get(item, 0)
        (rest := list(bundle)).remove(item)
        return worth(valuation, rest)

    for good in sorted(set(other)):
        yield good, ratio * less(other, theirs, good) - mine
    for chore in () if valuation.monotone else sorted(set(own)):
        yield chore, ratio * theirs - less(own, mine, chore)


def excess(
    valuation: GoodsValuation, own: Collection[str], other: Collection[str], ratio: Ratio = 1
) -> Fraction:
    """By how much she prefers the other bundle. `ratio` is her entitlement over its owner's."""
    return ratio * worth(valuation, other) - worth(valuation, own)


def culprit(
    valuation: GoodsValuation, own: Collection[str], other: Collection[str], ratio: Ratio = 1
) -> str | None:
    """An item without which she would not envy the other bundle, if there is one."""
    lessened = _envy_without(valuation, own, other, ratio)
    return next((item for item, envy in lessened if envy <= 0), None)


def is_ef1(
    valuation: GoodsValuation, own: Collection[str], other: Collection[str], ratio: Ratio = 1
) -> bool:
    envious = excess(valuation, own, other, ratio) > 0
    return not envious or culprit(valuation, own, other, ratio) is not None


def is_efx(
    valuation: GoodsValuation, own: Collection[str], other: Collection[str], ratio: Ratio = 1
) -> bool:
    """Whether some item's removal lessens her envy, and that of any such item ends it."""
    if (envy := excess(valuation, own, other, ratio)) <= 0:
        return True
    lessened = [left for _, left in _envy_without(valuation, own, other, ratio) if left < envy]
    return bool(lessened) and max(lessened) <= 0
