"""The moves of the procedures for indivisible goods."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Annotated, Any, NotRequired, Self

from pydantic import Field, StrictBool
from typing_extensions import TypedDict

from fairwire.errors import InputError
from fairwire.model.criteria.envy import culprit, excess
from fairwire.model.criteria.ordinal_envy import Grade, ef1_towards, no_envy
from fairwire.model.goods.measures import alone, favourite
from fairwire.model.goods.ordinal import Ordinal, deciding
from fairwire.model.goods.valuations import Additive, GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.protocols.query import A, Index, Number, Query, Text, illegal, without_empty
from fairwire.solver.programs.bundle_value import estimating
from fairwire.wording import printable, shown

WireBundle = tuple[Text, ...]
Bundles = Annotated[tuple[WireBundle, ...], Field(min_length=1)]

Worth = Annotated[Number, Field(ge=-1e150, le=1e150)]  # so that no sum of them overflows

INDIFFERENT = Additive({})


class GoodsQuery(Query[A]):
    needs = "goods"

    def stand_in(self) -> A:
        return self.honest(INDIFFERENT)


@dataclass
class Pick(GoodsQuery[str]):
    """Name the one of `goods` that adds most to your `bundle`."""

    bundle: WireBundle
    goods: Annotated[WireBundle, Field(min_length=1)]

    type = "pick"
    answer_type = Text
    expects = "the name of a good"

    @property
    def obvious(self) -> bool:
        return len(self.goods) == 1

    def check(self, answer: str) -> str:
        if answer not in self.goods:
            raise illegal(f"picked {shown(answer)}, which is not on offer")
        return answer

    def honest(self, valuation: GoodsValuation) -> str:
        return favourite(deciding(valuation), self.bundle, self.goods)

    def random(self, rng: Random) -> str:
        return rng.choice(self.goods)


@dataclass
class Rank(GoodsQuery[list[int]]):
    """Give each bundle a level below their number: higher for a better one, equal for a tie."""

    bundles: Bundles

    type = "rank"
    answer_type = list[Index]
    expects = "a list of levels"

    @property
    def obvious(self) -> bool:
        return len(set(self.bundles)) == 1

    def check(self, answer: list[int]) -> list[int]:
        if len(answer) != len(self.bundles) or max(answer) >= len(answer):
            count = len(self.bundles)
            raise illegal(f"ranked with {shown(answer)}, not {count} levels from 0 to {count - 1}")
        return answer

    def honest(self, valuation: GoodsValuation) -> list[int]:
        values = list(map(deciding(valuation).exact, map(frozenset, self.bundles)))
        levels = {value: level for level, value in enumerate(sorted(set(values)))}
        return [levels[value] for value in values]

    def random(self, rng: Random) -> list[int]:
        return [rng.randrange(len(self.bundles)) for _ in self.bundles]


@dataclass
class Reveal(GoodsQuery[dict[str, Any] | None]):
    """Send your whole valuation of `goods`, as a scenario writes it."""

    goods: WireBundle

    type = "reveal"
    answer_type = dict[Text, Any]
    expects = "a valuation"
    long_answer = True

    def check(self, answer: dict[str, Any] | None) -> dict[str, Any]:
        try:
            if not isinstance(valuation := read_valuation(answer), GoodsValuation):
                raise illegal("revealed the valuation of a cake")
            read_valuation(written := valuation.over(self.goods).written())  # as the referee will
        except InputError as error:
            raise illegal(printable(f"revealed a valuation that is wrong: {error}")) from None
        return written

    def honest(self, valuation: GoodsValuation) -> dict[str, Any]:
        return valuation.over(self.goods).written()

    def random(self, rng: Random) -> dict[str, Any]:
        return Additive({good: rng.randint(0, 9) for good in self.goods}).written()

    def stand_in(self) -> None:
        """A made-up valuation would bend the optimum for everyone, so a stand-in has none."""


_PATIENCE = 0.25  # seconds


class Standing(TypedDict):
    """Whether she is free of envy of one bundle, and whether she is but for one item."""

    envy_free: Grade
    ef1: Grade


class Appraisal(TypedDict):
    values: list[Worth]
    whole: Worth
    without: list[Text | None]
    comparisons: NotRequired[list[StrictBool | Text]]
    rough: NotRequired[StrictBool]  # whether any but her own value may be too low
    standings: NotRequired[list[Standing]]  # from one who has no numbers, and puts 0 for each


class Comparison(TypedDict):
    """A bundle, with a good repeated for each copy, of which only the best `most` count."""

    bundle: WireBundle
    ratio: Annotated[Text, Field(pattern=r"^[1-9][0-9]{0,400}(/[1-9][0-9]{0,400})?$")]
    most: Index | None


@dataclass
class Appraise(GoodsQuery[Appraisal]):
    """Say what each of `bundles` is worth, and what all the `goods` are together.

    Yours is the one at `own`. For each that you envy, name in `without` an item of it or of yours
    whose removal would end that envy, if there is one; otherwise put nil.

    For each of any `comparisons`, say whether that bundle times its `ratio` is worth more to you
    than the one at `own`: false, or an item whose removal would end that, or else true.
    """

    bundles: Bundles
    own: Index
    goods: WireBundle
    comparisons: tuple[Comparison, ...] = ()

    type = "appraise"
    answer_type = Appraisal
    expects = "a map with values, whole and without"

    def __post_init__(self) -> None:
        if self.own >= len(self.bundles):
            raise ValueError("own must be the number of one of the bundles")
        if self.comparisons and self.own >= len(self.comparisons):
            raise ValueError("own must be the number of one of the comparisons")

    @classmethod
    def for_bids(cls, goods: tuple[str, ...]) -> Self:
        """Each good by itself, nothing, and everything."""
        return cls((*((good,) for good in goods), (), goods), len(goods) + 1, goods)

    @property
    def asks_for_bids(self) -> bool:
        return self.bundles == self.for_bids(self.goods).bundles

    def fields(self) -> dict[str, Any]:
        return without_empty("comparisons", super().fields())

    def check(self, answer: Appraisal) -> Appraisal:
        if not len(answer["values"]) == len(answer["without"]) == len(self.bundles):
            raise illegal(f"did not appraise exactly {len(self.bundles)} bundles")
        for bundle, item in zip(self.bundles, answer["without"], strict=True):
            if item is not None and item not in bundle + self.bundles[self.own]:
                raise illegal(f"blamed her envy on {shown(item)}, which is in neither bundle")
        if "standings" in answer and self.asks_for_bids:
            raise illegal("has a preference without numbers, and so cannot bid")
        if len(answer.get("standings", ())) not in (0, len(self.comparisons or self.bundles)):
            raise illegal("did not give one standing for each share")
        if not self.comparisons:
            answer.pop("comparisons", None)
        elif len(said := answer.get("comparisons", self.comparisons)) != len(self.comparisons):
            raise illegal(f"made {len(said)} comparisons, not {len(self.comparisons)}")
        for each, envy in zip(self.comparisons, answer.get("comparisons", ()), strict=False):
            if isinstance(envy, str) and envy not in each["bundle"] + self.bundles[self.own]:
                raise illegal(f"blamed her envy on {shown(envy)}, which is in neither bundle")
        return answer

    def honest(self, valuation: GoodsValuation) -> Appraisal:
        """A great many OR bids can make a large bundle too hard to value while a referee waits."""
        if isinstance(valuation, Ordinal):
            return self._without_numbers(valuation)
        own = valuation.exact(frozenset(self.bundles[self.own]))
        with estimating(_PATIENCE) as estimates:
            answer = self._appraise(valuation, own)
        if estimates:
            answer["rough"] = True
        return answer

    def _without_numbers(self, valuation: Ordinal) -> Appraisal:
        if self.asks_for_bids:
            valuation.refuse("a bid")
        others = [
            (self._best_of(valuation, each), Fraction(each["ratio"])) for each in self.comparisons
        ]
        others = others or [(list(bundle), Fraction(1)) for bundle in self.bundles]
        weighed = any(ratio != 1 or len(set(other)) < len(other) for other, ratio in others)
        own, count = others[self.own][0], len(self.bundles)
        standings: list[Standing] = [
            {
                "envy_free": no_envy(valuation, own, *other),
                "ef1": ef1_towards(valuation, own, *other),
            }
            for other in (others if valuation.counts or not weighed else ())
        ]
        return {
            "values": [0] * count,
            "whole": 0,
            "without": [None] * count,
            "standings": standings,
        }

    @staticmethod
    def _best_of(valuation: GoodsValuation, comparison: Comparison) -> list[str]:
        goods, most = list(comparison["bundle"]), comparison["most"]
        if most is None or most >= len(goods):
            return goods
        return sorted(goods, key=lambda good: -alone(deciding(valuation), good))[:most]

    def _appraise(self, valuation: GoodsValuation, own: Fraction) -> Appraisal:
        bundles = [frozenset(bundle) for bundle in self.bundles]
        values = [own if at == self.own else valuation.exact(b) for at, b in enumerate(bundles)]
        floats, hers = [each.numerator / each.denominator for each in values], float(own)
        answer: Appraisal = {
            "values": floats,
            "whole": valuation.value(self.goods),
            "without": [
                culprit(valuation, bundles[self.own], bundle)
                if near >= hers and value > own
                else None
                for bundle, value, near in zip(bundles, values, floats, strict=True)
            ],
        }
        if self.comparisons:
            answer["comparisons"] = [self._compare(valuation, each) for each in self.comparisons]
        return answer

    def _compare(self, valuation: GoodsValuation, comparison: Comparison) -> bool | str:
        own, other = self.comparisons[self.own]["bundle"], self._best_of(valuation, comparison)
        pair = valuation, own, other, Fraction(comparison["ratio"])
        return excess(*pair) > 0 and (culprit(*pair) or True)

    def random(self, rng: Random) -> Appraisal:
        return self.honest(Additive({good: rng.randint(0, 9) for good in self.goods}))
