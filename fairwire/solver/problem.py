"""An optimisation problem over indivisible goods, and its solution. This does not load HiGHS."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import permutations
from typing import Any, Literal, Self

from fairwire.errors import InputError
from fairwire.model.criteria.envy import degree_of_envy, excess, is_ef1, is_efx
from fairwire.model.criteria.objectives import Objective
from fairwire.model.criteria.welfare import pareto_dominates
from fairwire.model.goods.limits import Bundles, Limits
from fairwire.model.goods.measures import scaled, size, worth
from fairwire.model.goods.placements import Placements
from fairwire.model.goods.valuations import Additive, Allocation, Bids, GoodsValuation
from fairwire.solver.items import WithCopies, as_goods, as_items, plain_form
from fairwire.solver.programs.clock import check_ruling_clock

Among = Literal[
    "all", "envy-free", "ef1", "efx", "proportional", "maximin-fair", "envy-free-efficient"
]

KINDS_IN_WORDS = {
    "all": "possible",
    "ef1": "EF1",
    "efx": "EFX",
    "envy-free-efficient": "envy-free and Pareto efficient",
}

TIME_LIMIT = 60.0
MOST_VARIABLES = 2_000_000  # about one for each player and good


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
    divisible: tuple[str, ...] = ()
    # The solver finds these two out, for "maximin-fair" and for "envy-free-efficient".
    shares: Mapping[str, Fraction] = field(default_factory=dict)
    rivals: tuple[tuple[Fraction, ...], ...] = ()  # utilities that must not dominate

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
        divisible: tuple[str, ...] = (),
    ) -> Self:
        """From the valuations as their players have them."""
        weights = [entitlements.get(player, Fraction(1)) for player in valuations]
        objective, divisors = objective.among_unequal(weights)
        prepared = {}
        for (player, valuation), divisor in zip(valuations.items(), divisors, strict=True):
            divisor *= size(valuation, limits.copies) if normalise else 1
            valuation = scaled(valuation, 1 / (divisor or Fraction(1)))
            prepared[player] = WithCopies(valuation, limits.copies) if limits.copies else valuation
        return cls(
            prepared,
            goods,
            objective,
            among,
            limits.of(valuations),
            entitlements,
            disposal,
            divisible,
        )

    @cached_property
    def items(self) -> int:
        return sum(self.limits.copies.get(good, 1) for good in self.goods)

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
        complete = self.objective.kind == "envy"  # or the least envy would be to hand out nothing
        return (self.all_bids and not complete) or (self.disposal and not self.additive)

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
        if not (self.disposal and self.limits.at_least):
            with suppress(InputError):
                flow = self.counted_placements if self.disposal else self.placements
                if flow.exact or flow.count == sum(map(self.limits.supply, self.goods)):
                    return flow.count
        from fairwire.solver.integer.most_placements import most_placements  # loads HiGHS

        return most_placements(list(self.valuations), self.goods, self.limits, self.counts)

    @cached_property
    def placements(self) -> Placements:
        return Placements(list(self.valuations), self.goods, self.limits)

    @cached_property
    def counted_placements(self) -> Placements:
        return Placements(list(self.valuations), self.goods, self.limits, self.counts)

    def utilities(self, allocation: Allocation) -> list[Fraction]:
        return [each.exact(allocation[player]) for player, each in self.valuations.items()]

    def key(self, allocation: Allocation, utilities: Sequence[Fraction] | None = None) -> Any:
        """Greater is better."""
        if self.objective.kind != "envy":
            return self.objective.key(utilities or self.utilities(allocation))
        values = [
            [each.exact(allocation[other]) * self.ratio(player, other) for other in self.valuations]
            for player, each in self.valuations.items()
        ]
        return -Fraction(degree_of_envy(values, *self.objective.degree))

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

    @cached_property
    def floors(self) -> Mapping[str, Fraction]:
        return self._fair_shares if self.among == "proportional" else self.shares

    @property
    def envy_rule(self) -> str | None:
        return self.among.removesuffix("-efficient") if self.among.startswith("e") else None

    def admits(self, allocation: Allocation) -> bool:
        """Whether it keeps to the limits, hands out enough, and is of the kind asked for."""
        return self.is_within_limits(bundles_of(allocation)) and not any(self.breaches(allocation))

    def is_within_limits(self, bundles: Bundles) -> bool:
        known = frozenset(self.goods)
        return (
            bundles.keys() == self.valuations.keys()
            and all(known.issuperset(bundle) for bundle in bundles.values())
            and not any(self.limits.breaches(bundles))
            and self.handed_out(bundles) >= self.to_hand_out
        )

    def handed_out(self, bundles: Bundles) -> int:
        if not (self.disposal and self.additive):
            return 0 if self.free_disposal else sum(map(len, bundles.values()))
        return sum(self.counts(player, good) for player in bundles for good in bundles[player])

    def breaches(self, allocation: Allocation) -> Iterator[tuple[str, ...]]:
        """The players whose bundles put an allocation outside `among`: one, a pair, or all."""
        for player, floor in self.floors.items():
            if self.valuations[player].exact(allocation[player]) < floor:
                yield (player,)
        if self.envy_rule:
            bundles = bundles_of(allocation)
            for player, other in permutations(self.valuations, 2):
                check_ruling_clock()
                if self.objects(player, other, bundles[player], bundles[other]):
                    yield player, other
        if self.rivals and self.is_outdone(self.utilities(allocation)):
            yield tuple(self.valuations)

    def objects(self, player: str, other: str, own: Sequence[str], theirs: Sequence[str]) -> bool:
        """Whether her envy of the other breaks the rule."""
        pair = plain_form(self.valuations[player]), own, theirs, self.ratio(player, other)
        if self.envy_rule == "envy-free":
            return excess(*pair) > 0
        return not (is_ef1 if self.envy_rule == "ef1" else is_efx)(*pair)

    def is_outdone(self, utilities: Sequence[Fraction]) -> bool:
        return any(pareto_dominates(rival, utilities) for rival in self.rivals)


@dataclass(frozen=True)
class Solution:
    """`proven` without an allocation means that there is none."""

    allocation: Allocation | None
    proven: bool
    gap: float | None = None  # how much of the true optimum may be missing, where that is known
    fractions: dict[str, dict[str, float]] | None = None  # of goods that are split, by player


def bundles_of(allocation: Allocation) -> dict[str, list[str]]:
    return {player: as_goods(items) for player, items in allocation.items()}


def allocation_from(bundles: Bundles) -> Allocation:
    return {player: as_items(goods) for player, goods in bundles.items()}
