"""Valuations of bundles of indivisible goods.

Values are exact fractions, so a tie is a tie: 0.1 and 0.2 together are worth just what 0.3 is.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, repeat
from typing import Any, ClassVar, Self

from fairwire.errors import InputError, located
from fairwire.model.arrays import by_label, is_frame, is_series
from fairwire.model.fields import rows, table
from fairwire.model.goods import formulas
from fairwire.model.goods.packing import best_packing
from fairwire.model.names import clean_name, distinct_names
from fairwire.model.numbers import exact
from fairwire.wording import listed, shown

Bundle = frozenset[str]
Allocation = dict[str, Bundle]
Spell = Callable[[str], str]

MOST_GOODS = 20_000
MOST_TABULATED = 12


class GoodsValuation(ABC):
    """What bundles are worth to one player. A good that it does not mention is of no interest."""

    goods: tuple[str, ...]  # those that it mentions
    numbers: Sequence[Fraction]  # every value is a sum of some of these
    monotone: bool  # whether it is known that one more good never hurts

    @abstractmethod
    def exact(self, bundle: Bundle) -> Fraction: ...

    @abstractmethod
    def written(self) -> dict[str, Any]:
        """As a scenario writes it."""

    @abstractmethod
    def respelt(self, spell: Spell) -> Self:
        """The same valuation, with each good's name passed through `spell`."""

    def over(self, goods: Sequence[str]) -> "GoodsValuation":
        """This valuation in a language that can be written down, as far as `goods` go."""
        return self

    def value(self, bundle: Iterable[str | int]) -> float:
        """What a bundle is worth."""
        names = (good if isinstance(good, str) else clean_name(good) for good in bundle)
        return float(self.exact(frozenset(names)))

    def __repr__(self) -> str:
        _, content = self.written().values()
        return f"{type(self).__name__}({content!r})"


def plain(number: Fraction) -> int | float:
    small = number.denominator == 1 and abs(number) < 2**53
    return number.numerator if small else float(number)


_fraction = lru_cache(maxsize=4096)(Fraction)


def _value_of(good: str, value: object) -> Fraction:
    # Most are small whole numbers, or were checked before, and this spares them every check.
    if type(value) is int and abs(value) < 2**53:
        return _fraction(value)
    if type(value) is Fraction and abs(value.numerator) < 2**53 > value.denominator:
        return value
    return exact(value, f"the value of {shown(good)}")


class Additive(GoodsValuation):
    """A bundle is worth the sum of its goods' `values`.

    They are a dict or a Series from goods to numbers. A list or an array has them in the order of
    the scenario's `goods`; without those, the goods are named "0", "1" and so on.
    """

    by_place = False

    def __init__(self, values: Mapping[Any, float | Fraction] | Iterable[Any]) -> None:
        if (given := by_label(values)) is None:
            raise InputError(f"values must be a table from goods to numbers, not {shown(values)}")
        self.by_place = not (isinstance(values, Mapping) or is_series(values))
        self.goods = distinct_names(given, "goods")
        self.numbers = [_value_of(good, value) for good, value in given.items()]
        self._index()

    def _index(self) -> None:
        self.values = dict(zip(self.goods, self.numbers, strict=True))
        self.monotone = all(value.numerator >= 0 for value in self.numbers)
        # Whole numbers over one denominator add up many times faster than fractions.
        self._per = math.lcm(*(value.denominator for value in self.numbers))
        self._whole = {
            g: v.numerator * (self._per // v.denominator) for g, v in self.values.items()
        }

    def exact(self, bundle: Bundle) -> Fraction:
        return Fraction(sum(map(self._whole.get, bundle, repeat(0))), self._per)

    def in_grains(self, goods: Iterable[str]) -> tuple[list[int], Fraction]:
        """The values of `goods` as whole multiples of the largest grain that all of hers share."""
        whole, common = (
            list(map(self._whole.get, goods, repeat(0))),
            math.gcd(*self._whole.values()),
        )
        return [n // common for n in whole] if common > 1 else whole, Fraction(
            common or 1, self._per
        )

    def written(self) -> dict[str, Any]:
        return {"type": "additive", "values": {g: plain(v) for g, v in self.values.items()}}

    def respelt(self, spell: Spell) -> Self:
        goods = distinct_names(map(spell, self.goods), "goods")
        return type(self)(dict(zip(goods, self.numbers, strict=True)))

    def over(self, goods: Sequence[str]) -> GoodsValuation:
        if self.values.keys() <= set(goods):
            return self
        return Additive({good: self.values[good] for good in goods if good in self.values})


class Listed(GoodsValuation):
    """A language whose sentences are lists of bundles, each with a value."""

    language: ClassVar[str]
    key: ClassVar[str]

    def __init__(self, entries: Iterable[Any]) -> None:
        self.entries: list[tuple[Bundle, Fraction]] = []
        mentioned: dict[str, None] = {}
        for index, entry in enumerate(entries_in(entries, self.key)):
            with located(f"{self.key}[{index}]"):
                goods, value = _pair(entry, "goods", "value")
                goods = sorted(goods) if isinstance(goods, set | frozenset) else goods
                names = distinct_names(rows(goods, "goods"), "goods")
                self.entries.append((frozenset(names), exact(value, "the value")))
                mentioned |= dict.fromkeys(names)
        self.goods = tuple(mentioned)
        self.numbers = [value for _, value in self.entries]
        self.monotone = all(value >= 0 for value in self.numbers)

    def written(self) -> dict[str, Any]:
        entries = [{"goods": sorted(goods), "value": plain(value)} for goods, value in self.entries]
        return {"type": self.language, self.key: entries}

    def respelt(self, spell: Spell) -> Self:
        return type(self)((sorted(map(spell, goods)), value) for goods, value in self.entries)

    def over(self, goods: Sequence[str]) -> GoodsValuation:
        offered = frozenset(goods)
        if offered.issuperset(self.goods):
            return self
        return type(self)(entry for entry in self.entries if entry[0] <= offered)

    def inside(self, bundle: Bundle) -> list[tuple[Bundle, Fraction]]:
        return [entry for entry in self.entries if entry[0] <= bundle]


class Explicit(Listed):
    """Each of `bundles`, as (goods, value), has that value. Any other bundle is worth 0."""

    language, key = "explicit", "bundles"

    def __init__(self, bundles: Iterable[Any]) -> None:
        super().__init__(bundles)
        self.monotone = False
        self._values: dict[Bundle, Fraction] = {}
        for goods, value in self.entries:
            if self._values.setdefault(goods, value) != value:
                raise InputError(
                    f"the bundle of {listed(sorted(goods)) or 'nothing'} has two values"
                )
        self.entries = list(self._values.items())

    def exact(self, bundle: Bundle) -> Fraction:
        return self._values.get(bundle, Fraction(0))


class Bids(Listed):
    """Bids leave a player free to throw goods away, so they cannot express a chore."""

    key = "bids"

    def __init__(self, bids: Iterable[Any]) -> None:
        super().__init__(bids)
        for index, value in enumerate(self.numbers):
            if value < 0:
                raise InputError(
                    f"bids[{index}] is negative, so it would never count; "
                    "write chores as additive, k-additive or weighted-goals"
                )

    @abstractmethod
    def winning(self, bundle: Bundle) -> list[tuple[Bundle, Fraction]]:
        """The bids that give a bundle its value."""

    def exact(self, bundle: Bundle) -> Fraction:
        return sum((value for _, value in self.winning(bundle)), Fraction(0))


class Xor(Bids):
    """A bundle is worth the best of the `bids`, as (goods, value), that lie inside it."""

    language = "xor"

    def winning(self, bundle: Bundle) -> list[tuple[Bundle, Fraction]]:
        bids = [bid for bid in self.inside(bundle) if bid[1]]
        return [max(bids, key=lambda bid: (bid[1], -len(bid[0])))] if bids else []


class Or(Bids):
    """A bundle is worth the best sum of disjoint `bids`, as (goods, value), inside it."""

    language = "or"

    def winning(self, bundle: Bundle) -> list[tuple[Bundle, Fraction]]:
        return best_packing([bid for bid in self.inside(bundle) if bid[1]])


class KAdditive(Listed):
    """A bundle is worth the sum of the `terms`, as (goods, value), that lie inside it."""

    language, key = "k-additive", "terms"

    def __init__(self, terms: Iterable[Any]) -> None:
        super().__init__(terms)

    def exact(self, bundle: Bundle) -> Fraction:
        return sum((value for _, value in self.inside(bundle)), Fraction(0))


class WeightedGoals(GoodsValuation):
    """A bundle is worth the sum of the `goals`, as (formula, weight), that it makes true."""

    def __init__(self, goals: Iterable[Any]) -> None:
        self.goals: list[tuple[formulas.Formula, Fraction]] = []
        self._texts: list[str] = []  # as given, since a rewritten formula may pass a limit
        for index, entry in enumerate(entries_in(goals, "goals")):
            with located(f"goals[{index}]"):
                text, weight = _pair(entry, "formula", "weight")
                self.goals.append((formulas.parse(text), exact(weight, "the weight")))
                self._texts.append(text)
        atoms = (good for formula, _ in self.goals for good in formulas.atoms(formula))
        self.goods = tuple(dict.fromkeys(atoms))
        self.numbers = [weight for _, weight in self.goals]
        self.monotone = all(w >= 0 and formulas.is_positive(f) for f, w in self.goals)

    def exact(self, bundle: Bundle) -> Fraction:
        return sum((w for formula, w in self.goals if formulas.holds(formula, bundle)), Fraction(0))

    def written(self) -> dict[str, Any]:
        goals = [
            {"formula": f, "weight": plain(w)}
            for f, w in zip(self._texts, self.numbers, strict=True)
        ]
        return {"type": "weighted-goals", "goals": goals}

    def respelt(self, spell: Spell) -> Self:
        return type(self)((formulas.write(f, spell), weight) for f, weight in self.goals)


class BundleFunction(GoodsValuation):
    """`function(bundle)` is a bundle's worth, where the bundle is a frozenset of names."""

    goods, numbers, monotone = (), (), False

    def __init__(self, function: Callable[[Bundle], float | Fraction]) -> None:
        self.function = function

    def exact(self, bundle: Bundle) -> Fraction:
        try:
            worth = self.function(bundle)
        except Exception as error:
            raise InputError(f"the function fails on {shown(sorted(bundle))}: {error!r}") from error
        return exact(worth, "the function's value")

    def value(self, bundle: Iterable[Any]) -> float:
        return float(self.exact(frozenset(bundle)))

    def of_labels(self, labels: Mapping[str, Any]) -> "BundleFunction":
        """For a function that knows some goods by numbers, of which `labels` has the names."""
        function = self.function
        return BundleFunction(lambda bundle: function(frozenset(labels.get(g, g) for g in bundle)))

    def over(self, goods: Sequence[str]) -> GoodsValuation:
        if len(goods) > MOST_TABULATED:
            raise InputError(
                f"a function can be optimised only by trying every bundle, so with at most "
                f"{MOST_TABULATED} goods; write it in one of the languages"
            )
        bundles = (frozenset(c) for n in range(len(goods) + 1) for c in combinations(goods, n))
        return Explicit((bundle, worth) for bundle in bundles if (worth := self.exact(bundle)))

    def written(self) -> dict[str, Any]:
        raise InputError("a function cannot be written down")

    def respelt(self, spell: Spell) -> Self:
        return self

    def __repr__(self) -> str:
        return f"BundleFunction({self.function!r})"


def entries_in(given: object, key: str) -> Iterable[Any]:
    if is_frame(given) or (is_series(given) and _holds_numbers(given)):
        raise InputError(
            f"{key} must be a list, and a Series of numbers or a data frame is none; for goods in "
            "the order of their ranks, pass ranks.sort_values().index"
        )
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{key} must be a list, not {shown(given)}")
    return given


def _holds_numbers(series: Any) -> bool:
    """Then its labels may be the goods, and to take its numbers for names would be a guess."""
    return getattr(series.dtype, "kind", "O") in "iuf"


def _pair(entry: object, first: str, second: str) -> tuple[Any, Any]:
    if isinstance(entry, tuple | list) and len(entry) == 2:
        return entry[0], entry[1]
    fields = table(entry, [first, second], [first, second])
    return fields[first], fields[second]
