"""Indivisible goods, as what is divided."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any, Self

from fairwire.errors import InputError, located
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.goods.valuations import Additive, GoodsValuation, Spell
from fairwire.model.languages import speller
from fairwire.model.names import clean_name
from fairwire.protocols.goods.queries import Appraisal, Appraise
from fairwire.protocols.resource import Resource, random_points
from fairwire.protocols.view import View
from fairwire.solver.evaluation import evaluate_goods
from fairwire.wording import figure, first_few, listed

_MOST_VALUES = 10_000  # in a page's table of who values what


@dataclass(frozen=True)
class Goods(Resource):
    goods: tuple[str, ...] = ()

    capability = "goods"
    share_noun = "bundle"
    mismatch = "divides goods, and none are listed"
    default_protocol = "central"
    any_protocol = "round-robin"

    @cached_property
    def _places(self) -> dict[str, int]:
        return {good: place for place, good in enumerate(self.goods)}

    @cached_property
    def _spell(self) -> Spell:
        return speller(self.goods, "good")

    def in_order(self, bundle: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(bundle, key=self._places.__getitem__))

    def suits(self, valuation: object) -> bool:
        return isinstance(valuation, GoodsValuation)

    def fitted(self, valuation: Any) -> GoodsValuation:
        if not isinstance(valuation, GoodsValuation):
            raise InputError("values a cake, but this scenario divides goods")
        known = all(good in self._places for good in valuation.goods)
        return valuation if known else valuation.respelt(self._spell)

    def for_solver(self, valuation: GoodsValuation) -> GoodsValuation:
        return valuation.over(self.goods)

    @classmethod
    def sample(cls) -> Self:
        return cls(tuple(f"g{number}" for number in range(8)))

    def random_valuation(self, rng: Random) -> GoodsValuation:
        return Additive(dict(zip(self.goods, random_points(rng), strict=True)))

    def checked(self, shares: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        owners: dict[str, str] = {}
        bundles: dict[str, list[str]] = {name: [] for name in shares}
        for name, share in shares.items():
            for given in share:
                with located(f"the share of {name}"):
                    good = self._spell(clean_name(given))
                if good in owners:
                    raise InputError(f"{good} is given twice, to {listed([owners[good], name])}")
                owners[good] = name
                bundles[name].append(good)
        return {name: self.in_order(bundle) for name, bundle in bundles.items()}

    def result_fields(
        self, division: Mapping[str, Any], players: Sequence[str], cuts: Collection[float] = ()
    ) -> dict[str, Any]:
        bundles = {player: self.in_order(division[player]) for player in players}
        given = {good for bundle in bundles.values() for good in bundle}
        left = tuple(good for good in self.goods if good not in given)
        return {"allocation": bundles, "unallocated": left}

    def audit_query(self, shares: tuple[tuple[str, ...], ...], own: int) -> Appraise:
        return Appraise(shares, own, self.goods)

    def view(self, player: str, owners: Sequence[str], answer: Appraisal) -> View:
        values = dict(zip(owners, answer["values"], strict=True))
        items = zip(owners, answer["without"], strict=True)
        without = {owner: item for owner, item in items if item}
        # These values are exact until they become floats, so only that one rounding is allowed for.
        return View(player, values, answer["whole"], without, 1e-15 * abs(values[player]))

    def evaluate(
        self, valuations: Mapping[str, Any], shares: dict[str, Any], seconds: float
    ) -> Evaluation:
        return evaluate_goods(valuations, self.goods, shares, seconds)

    def describe(self, share: Sequence[str]) -> str:
        return first_few(share) or "nothing"

    def amount(self, value: float) -> str:
        return f"{value:.10g}"

    def figure(self, value: float | None) -> str:
        return figure(value)

    def due_in_words(self, part: Fraction, whole: float) -> str:
        return f"{super().due_in_words(part, whole)} ({float(part * Fraction(whole)):.6g})"

    def tastes(self, valuations: Iterable[GoodsValuation | None]) -> dict[str, Any]:
        rows = list(valuations)
        if not 0 < sum(map(bool, rows)) * len(self.goods) <= _MOST_VALUES:
            return {}
        return {"worths": [each and [each.value([good]) for good in self.goods] for each in rows]}
