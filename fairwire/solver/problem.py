"""An optimisation problem over indivisible goods, and its solution. This does not load HiGHS."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import permutations
from typing import Literal, Self

from fairwire.model.criteria.envy import excess, is_ef1
from fairwire.model.criteria.objectives import Objective
from fairwire.model.goods.limits import Bundles, Limits
from fairwire.model.goods.valuations import (
    Additive,
    Allocation,
    Bids,
    GoodsValuation,
    scaled,
    size,
    worth,
)
from fairwire.solver.items import WithCopies, as_goods, as_items, plain_form

Among = Literal["all", "envy-free", "ef1", "proportional"]

TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Problem:
    """Bundles here are sets of items, and utilities are as the objective compares them."""

    valuations: Mapping[str, GoodsValuation]
    goods: tuple[str, ...]
    objective: Objective
    among: Among = "all"
    limits: Limits = field(default_factory=Limits)
    entitlements: Mapping[str, Fraction] = field(default_factory=dict)  # 1 for those not in it
    disposal: bool = False

    @classmethod
    def posed(
        cls,
        valuations: Mapping[str, GoodsValuation],
        goods: tuple[str, ...],
        objective: Objective,
        among: Among = "all",
        *,
        limits: Limits,
        entitlements: Mapping[str, Fraction],
        disposal: bool = False,
        normalise: bool = False,
    ) -> Self:
        """From the valuations as their players have them."""
        weights = [entitlements.get(player, Fraction(1)) for player in valuations]
        objective, divisors = objective.among_unequal(weights)
        prepared = {}
        for (player, valuation), divisor in zip(valuations.items(), divisors, strict=True):
            divisor *= size(valuation, limits.copies) if normalise else 1
            valuation = scaled(valuation, 1 / (divisor or Fraction(1)))
            prepared[player] = WithCopies(valuation, limits.copies) if limits.copies else valuation
        return cls(prepared, goods, objective, among, limits.of(valuations), entitlements, disposal)

    @cached_property
    def all_bids(self) -> bool:
        return all(isinstance(plain_form(each), Bids) for each in self.valuations.values())

    @cached_property
    def additive(self) -> dict[str, Additive] | None:
        """Every player's valuation of single goods, if all are additive."""
        forms = {player: plain_form(each) for player, each in self.valuations.items()}
        found = {player: each for player, each in forms.items() if isinstance(each, Additive)}
        return found if len(found) == len(forms) else None

    @property
    def free_disposal(self) -> bool:
        """Whether any good may stay unallocated: among XOR and OR bids, or on request."""
        return self.all_bids or (self.disposal and not self.additive)

    def counts(self, player: str, good: str) -> bool:
        """Whether her getting this good counts towards handing out as many as the limits allow."""
        if self.disposal and self.additive:
            return self.additive[player].values.get(good, 0) > 0
        return not self.free_disposal

    @cached_property
    def to_hand_out(self) -> int:
        """How many must be handed out, of those that count."""
        if self.free_disposal:
            return 0
        if not (self.limits or self.disposal):
            return len(self.goods)
        from fairwire.solver.most_placements import most_placements  # may load HiGHS

        return most_placements(list(self.valuations), self.goods, self.limits, self._counting)

    @property
    def _counting(self) -> Callable[[str, str], bool] | None:
        return self.counts if self.disposal else None

    def utilities(self, allocation: Allocation) -> list[Fraction]:
        return [each.exact(allocation[player]) for player, each in self.valuations.items()]

    def ratio(self, player: str, other: str) -> Fraction:
        """Her entitlement over the other's."""
        return Fraction(self.entitlements.get(player, 1), self.entitlements.get(other, 1))

    def fair_share(self, player: str) -> Fraction:
        return self._fair_shares[player]

    @cached_property
    def _fair_shares(self) -> dict[str, Fraction]:
        weights = {player: self.entitlements.get(player, 1) for player in self.valuations}
        seats, total = self.limits.further_seats(len(weights)), sum(weights.values())

        def whole(valuation: GoodsValuation) -> Fraction:
            nothing = worth(valuation, ())
            more = (count * (worth(valuation, bundle) - nothing) for bundle, count in seats)
            return sum(more, worth(valuation, self.limits.every_copy(self.goods)))

        return {p: whole(plain_form(v)) * weights[p] / total for p, v in self.valuations.items()}

    def admits(self, allocation: Allocation) -> bool:
        """Whether it keeps to the limits, hands out enough, and is of the kind asked for."""
        if allocation.keys() != self.valuations.keys():
            return False
        bundles, known = bundles_of(allocation), frozenset(self.goods)
        return (
            all(known.issuperset(bundle) for bundle in bundles.values())
            and not any(self.limits.breaches(bundles))
            and self.handed_out(bundles) >= self.to_hand_out
            and not any(self.breaches(allocation))
        )

    def handed_out(self, bundles: Bundles) -> int:
        return sum(self.counts(player, good) for player in bundles for good in bundles[player])

    def breaches(self, allocation: Allocation) -> Iterator[tuple[str, ...]]:
        """The players, or pairs of them, whose bundles put an allocation outside `among`."""
        if self.among == "proportional":
            for player, valuation in self.valuations.items():
                if valuation.exact(allocation[player]) < self.fair_share(player):
                    yield (player,)
        elif self.among != "all":
            bundles = bundles_of(allocation)
            for player, other in permutations(self.valuations, 2):
                valuation, ratio = plain_form(self.valuations[player]), self.ratio(player, other)
                pair = valuation, bundles[player], bundles[other], ratio
                if excess(*pair) > 0 if self.among == "envy-free" else not is_ef1(*pair):
                    yield player, other


@dataclass(frozen=True)
class Solution:
    """`proven` without an allocation means that there is none."""

    allocation: Allocation | None
    proven: bool
    gap: float | None = None  # how much of the true optimum may be missing, where that is known


def bundles_of(allocation: Allocation) -> dict[str, list[str]]:
    return {player: as_goods(items) for player, items in allocation.items()}


def allocation_from(bundles: Bundles) -> Allocation:
    return {player: as_items(goods) for player, goods in bundles.items()}
