"""Indivisible goods, as what is divided."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any, Self

from fairwire.errors import InputError, located
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import Objective, read_objective
from fairwire.model.goods.limits import Limits
from fairwire.model.goods.ordinal import Ordinal
from fairwire.model.goods.placements import check_minimums
from fairwire.model.goods.valuations import Additive, GoodsValuation, Spell
from fairwire.model.languages import speller
from fairwire.model.names import clean_name
from fairwire.protocols.goods import audit as audits
from fairwire.protocols.goods.parts import Parts
from fairwire.protocols.goods.queries import Appraisal, Appraise
from fairwire.protocols.resource import Audit, Besides, Resource, random_points
from fairwire.protocols.view import View
from fairwire.solver.problem import Among, Problem
from fairwire.wording import figure, first_few, listed, with_counts, with_parts

_MOST_VALUES = 10_000  # in a page's table of who values what


@dataclass(frozen=True, kw_only=True)
class Goods(Resource):
    goods: tuple[str, ...] = ()
    limits: Limits = field(default_factory=Limits)
    disposal: bool = False
    divisible: tuple[str, ...] = ()

    capability = "goods"
    share_noun = "bundle"
    mismatch = "divides goods, and none are listed"
    default_protocol = "central"
    any_protocol = "central"

    @cached_property
    def _places(self) -> dict[str, int]:
        return {good: place for place, good in enumerate(self.goods)}

    @cached_property
    def _spell(self) -> Spell:
        return speller(self.goods, "good")

    def conditions(self) -> dict[str, Any]:
        more = {"disposal": self.disposal, "divisible": self.divisible}
        return super().conditions() | self.limits.stated() | {k: v for k, v in more.items() if v}

    def check_possible(self, players: Sequence[str]) -> None:
        check_minimums(
            players,
            [g for g in self.goods if g not in self.divisible],
            self.limits.without(self.divisible),
        )

    def in_order(self, bundle: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(bundle, key=self._places.__getitem__))

    def suits(self, valuation: object) -> bool:
        return isinstance(valuation, GoodsValuation)

    def fitted(self, valuation: Any) -> GoodsValuation:
        if not isinstance(valuation, GoodsValuation):
            raise InputError("values a cake, but this scenario divides goods")
        known = all(good in self._places for good in valuation.goods)
        return valuation if known else valuation.respelt(self._spell)

    def check_ordinal(self, valuation: Ordinal) -> None:
        """Raise InputError if this division cannot be judged without numbers."""
        if self.divisible:
            valuation.refuse("splitting a good")
        if not valuation.counts and (self.entitlements or self.limits.copies):
            what = "unequal entitlements" if self.entitlements else "copies"
            raise InputError(
                f"a valuation of type {valuation.language} cannot weigh {what}; a ranking can, "
                "and so can numbers"
            )

    def for_solver(self, valuation: GoodsValuation) -> GoodsValuation:
        return valuation.over(self.goods)

    @classmethod
    def sample(cls) -> Self:
        return cls(goods=tuple(f"g{number}" for number in range(8)))

    def random_valuation(self, rng: Random) -> GoodsValuation:
        return Additive(dict(zip(self.goods, random_points(rng, len(self.goods)), strict=True)))

    def checked(self, shares: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        owners: dict[str, list[str]] = {}
        bundles: dict[str, list[str]] = {name: [] for name in shares}
        for name, share in shares.items():
            for given in share:
                with located(f"the share of {name}"):
                    good = self._spell(clean_name(given))
                owners.setdefault(good, []).append(name)
                if (count := len(owners[good])) > self.limits.supply(good):
                    times = "twice" if count == 2 else f"{count:,} times, which is too often"
                    raise InputError(f"{good} is given {times}, to {listed(owners[good])}")
                bundles[name].append(good)
        return {name: self.in_order(bundle) for name, bundle in bundles.items()}

    def result_fields(
        self, division: Mapping[str, Any], players: Sequence[str], cuts: Collection[float] = ()
    ) -> dict[str, Any]:
        bundles = {player: self.in_order(division[player]) for player in players}
        return {"allocation": bundles, "unallocated": self.limits.left_over(self.goods, bundles)}

    def audit_query(self, audit: Audit) -> Appraise:
        if parts := self._parts(audit):
            return parts.question()
        return audits.question(audit, self.goods, self.limits, self.ratios(audit))

    def view(self, audit: Audit, answer: Appraisal) -> View:
        if (said := answer.get("standings")) is not None:
            grades = zip(audit.shares, said, strict=False)
            standings = {o: (it["envy_free"], it["ef1"]) for o, it in grades if o != audit.player}
            return View(audit.player, {}, standings=standings, plain=audit.withheld is None)
        if parts := self._parts(audit):
            return parts.view(answer, self.ratios(audit))
        return audits.view(audit, answer, self.goods, self.limits, self.ratios(audit))

    def _parts(self, audit: Audit) -> Parts | None:
        needed = self.divisible or audit.fractions or audit.unit or audit.singles
        return Parts(audit, self.goods, self.limits, self.divisible) if needed else None

    def problem(
        self,
        valuations: Mapping[str, GoodsValuation],
        objective: Objective,
        among: Among = "all",
        *,
        normalise: bool = False,
    ) -> Problem:
        return Problem.posed(
            valuations,
            self.goods,
            objective,
            among,
            limits=self.limits,
            entitlements=self.entitlements,
            disposal=self.disposal,
            normalise=normalise,
            divisible=self.divisible,
        )

    def evaluate(
        self,
        valuations: Mapping[str, Any],
        shares: dict[str, Any],
        objectives: Sequence[Objective],
        seconds: float,
        *,
        normalise: bool,
        besides: Besides,
    ) -> Evaluation:
        from fairwire.solver.evaluation import evaluate_goods  # which no player needs to load
        from fairwire.solver.mixed_evaluation import evaluate_mixed

        fractions, payments, unit, _ = besides
        if ordinal := [each for each in valuations.values() if isinstance(each, Ordinal)]:
            from fairwire.solver.ordinal_evaluation import evaluate_ordinal
            from fairwire.solver.ordinal_pareto import Division

            if objectives or fractions or payments:
                ordinal[0].refuse("a measure of welfare" if objectives else "money or a split good")
            for each in ordinal:
                self.check_ordinal(each)
            division = Division(valuations, shares, self.goods, self.limits, self.disposal)
            return evaluate_ordinal(division, self.entitlements, seconds)
        problem = self.problem(valuations, read_objective("utilitarian", len(valuations)))
        if self.divisible or fractions or payments:
            return evaluate_mixed(
                problem,
                shares,
                fractions,
                payments,
                objectives,
                seconds,
                normalise=normalise,
                rounding=unit or 0,
            )
        return evaluate_goods(problem, shares, objectives, seconds, normalise=normalise)

    def describe(self, share: Sequence[str], parts: dict[str, float] | None = None) -> str:
        return first_few([*with_counts(share), *with_parts(parts or {})]) or "nothing"

    def amount(self, value: float) -> str:
        return f"{value:.12g}"

    def figure(self, value: float | None) -> str:
        return figure(value)

    def roughly(self, value: float) -> str:
        near = round(value, 2) if abs(value) >= 10 else float(f"{value:.4g}")
        return "about " * (not math.isclose(near, value, rel_tol=1e-12)) + self.amount(near)

    def due_in_words(self, part: Fraction, whole: float) -> str:
        return (
            f"{super().due_in_words(part, whole)} ({self.roughly(float(part * Fraction(whole)))})"
        )

    def tastes(self, valuations: Iterable[GoodsValuation | None]) -> dict[str, Any]:
        rows = [None if isinstance(each, Ordinal) else each for each in valuations]
        if not 0 < sum(map(bool, rows)) * len(self.goods) <= _MOST_VALUES:
            return {}
        return {"worths": [each and [each.value([good]) for good in self.goods] for each in rows]}
