"""Preferences without numbers: rankings and prioritised goals, and what all such have in common.

Such a preference says of some pairs of bundles which is better, and may leave others open. Where
its player must decide all the same, she goes by its *extension*: a scoring that agrees with it
wherever it speaks. Those scores are invented, so asking for her value of anything is an error.
"""

from abc import abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, NoReturn, Self

from fairwire.errors import InputError, located, unknown
from fairwire.model.fields import keyword
from fairwire.model.goods import formulas
from fairwire.model.goods.valuations import (
    MOST_GOODS,
    Additive,
    Bundle,
    BundleFunction,
    GoodsValuation,
    Spell,
    entries_in,
)
from fairwire.model.names import distinct_names

MOST_GOALS = 50  # so that the extension's scores stay exact in the floats of a quote

WITHOUT_NUMBERS = (
    "round-robin, double-round-robin, envy-cycle, negotiation with rationality=cooperative, and "
    "`evaluate` work without numbers"
)


class Ordinal(GoodsValuation):
    language: ClassVar[str]
    counts: ClassVar[bool] = False  # whether it can weigh copies and entitlements
    numbers = ()
    extension: GoodsValuation

    @abstractmethod
    def at_least(
        self, one: Collection[str], other: Collection[str], ratio: Fraction | int = 1
    ) -> bool:
        """Whether it says that `one` is at least as good as `other` times `ratio`."""

    def worth_removing(self, bundle: Collection[str]) -> Iterable[str]:
        """The items among which is any whose removal lessens the bundle most."""
        return sorted(set(bundle) & set(self.goods))

    def refuse(self, what: str) -> NoReturn:
        raise InputError(
            f"{what} needs numbers, and a valuation of type {self.language} has none; "
            f"{WITHOUT_NUMBERS}"
        )

    def exact(self, bundle: Bundle) -> Fraction:
        self.refuse("the value of a bundle")

    def over(self, goods: Sequence[str]) -> GoodsValuation:
        self.refuse("an optimum")

    def __repr__(self) -> str:
        _, *content = self.written().values()
        return f"{type(self).__name__}({', '.join(map(repr, content))})"


def deciding(valuation: GoodsValuation) -> GoodsValuation:
    """What she goes by when she picks, ranks or deals."""
    return valuation.extension if isinstance(valuation, Ordinal) else valuation


def _levels(given: object, key: str) -> list[list[Any]]:
    """Best first, where a list inside the list is a tie."""
    if isinstance(given, set | frozenset):
        raise InputError(f"{key} must be a list, best first, and a set has no order")
    levels = []
    for each in entries_in(given, key):
        each = sorted(each, key=str) if isinstance(each, set | frozenset) else each
        levels.append(list(each) if isinstance(each, list | tuple) else [each])
    if not levels or not all(levels):
        raise InputError(f"{key} must not be empty, and nor must a tie in it")
    return levels


def _as_written(levels: Sequence[Sequence[str]]) -> list[Any]:
    return [list(level) if len(level) > 1 else level[0] for level in levels]


class Ranking(Ordinal):
    """Single goods in `order`, best first; a list inside it is a tie. She wants each that it names.

    One bundle is as good as another if each of the other's goods can be matched with one of its own
    that is no worse. The extension adds up Borda scores: 1 for the last place, 2 for the next.
    """

    language, counts, monotone = "ranking", True, True

    def __init__(self, order: Iterable[Any]) -> None:
        levels = _levels(order, "order")
        if (count := sum(map(len, levels))) > MOST_GOODS:
            raise InputError(f"order has {count:,} goods, and the limit is {MOST_GOODS:,}")
        with located("order"):
            self.goods = distinct_names((good for level in levels for good in level), "places")
        names = iter(self.goods)
        self.order = [[next(names) for _ in level] for level in levels]
        self.place = {good: at for at, level in enumerate(self.order) for good in level}
        self.extension = Additive({good: len(levels) - at for good, at in self.place.items()})

    def at_least(
        self, one: Collection[str], other: Collection[str], ratio: Fraction | int = 1
    ) -> bool:
        ours, theirs = (Counter(self.place[g] for g in b if g in self.place) for b in (one, other))
        lead = 0
        for at in sorted(ours.keys() | theirs.keys()):
            if (lead := lead + ours[at] * ratio.denominator - theirs[at] * ratio.numerator) < 0:
                return False
        return True

    def worth_removing(self, bundle: Collection[str]) -> Iterable[str]:
        return sorted((good for good in bundle if good in self.place), key=self.place.__getitem__)[
            :1
        ]

    def written(self) -> dict[str, Any]:
        return {"type": self.language, "order": _as_written(self.order)}

    def respelt(self, spell: Spell) -> Self:
        return type(self)([list(map(spell, level)) for level in self.order])


class PrioritisedGoals(Ordinal):
    """Formulas in `goals`, most important first; those in a list inside it are equally important.

    Two bundles are compared at the first level at which they differ. By `leximin`, the one that
    meets more of its goals is better. By `discrimin`, it must meet all that the other meets, and
    the extension is leximin. By `best-out`, all that counts is the first level with a goal that is
    missed.
    """

    language = "prioritised-goals"

    def __init__(self, goals: Iterable[Any], compare: str = "leximin") -> None:
        self._texts, self.compare = _levels(goals, "goals"), keyword(compare).replace("_", "-")
        if self.compare not in (known := ("leximin", "discrimin", "best-out")):
            raise unknown("way to compare", compare, known)
        if (count := sum(map(len, self._texts))) > MOST_GOALS:
            raise InputError(f"there are {count:,} goals, and the limit is {MOST_GOALS}")
        self.levels = []
        for at, level in enumerate(self._texts):
            with located(f"goals[{at}]"):
                self.levels.append(list(map(formulas.parse, level)))
        every = [formula for level in self.levels for formula in level]
        self.goods = tuple(dict.fromkeys(good for each in every for good in formulas.atoms(each)))
        self.monotone = all(map(formulas.is_positive, every))
        self.extension = BundleFunction(self._score)

    def _met(self, bundle: Collection[str]) -> list[set[int]]:
        held = frozenset(bundle)
        return [
            {n for n, goal in enumerate(level) if formulas.holds(goal, held)}
            for level in self.levels
        ]

    def _score(self, bundle: Collection[str]) -> int:
        score = 0
        for level, met in zip(self.levels, self._met(bundle), strict=True):
            if self.compare != "best-out":
                score = score * (len(level) + 1) + len(met)
            elif len(met) < len(level):
                break
            else:
                score += 1
        return score

    def at_least(
        self, one: Collection[str], other: Collection[str], ratio: Fraction | int = 1
    ) -> bool:
        if self.compare != "discrimin":
            return self._score(one) >= self._score(other)
        pairs = zip(self._met(one), self._met(other), strict=True)
        return next((ours > theirs for ours, theirs in pairs if ours != theirs), True)

    def written(self) -> dict[str, Any]:
        return {"type": self.language, "goals": _as_written(self._texts), "compare": self.compare}

    def respelt(self, spell: Spell) -> Self:
        return type(self)(
            [[formulas.write(f, spell) for f in level] for level in self.levels], self.compare
        )
