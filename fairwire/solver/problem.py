"""An optimisation problem over indivisible goods, and its solution. This does not load HiGHS."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import permutations
from typing import Literal

from fairwire.model.criteria.envy import is_ef1
from fairwire.model.criteria.objectives import Objective
from fairwire.model.goods.valuations import Allocation, Bids, GoodsValuation

Among = Literal["all", "envy-free", "ef1", "proportional"]

TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Problem:
    valuations: Mapping[str, GoodsValuation]
    goods: tuple[str, ...]
    objective: Objective
    among: Among = "all"

    @cached_property
    def free_disposal(self) -> bool:
        """Where all are XOR or OR bids, goods that nobody wants may stay unallocated."""
        return all(isinstance(valuation, Bids) for valuation in self.valuations.values())

    def utilities(self, allocation: Allocation) -> list[Fraction]:
        return [each.exact(allocation[player]) for player, each in self.valuations.items()]

    def fair_share(self, player: str) -> Fraction:
        return self._wholes[player] / len(self.valuations)

    @cached_property
    def _wholes(self) -> dict[str, Fraction]:
        return {name: each.exact(frozenset(self.goods)) for name, each in self.valuations.items()}

    def admits(self, allocation: Allocation) -> bool:
        given = [good for bundle in allocation.values() for good in bundle]
        return (
            allocation.keys() == self.valuations.keys()
            and len(given) == len(set(given) & set(self.goods))
            and (self.free_disposal or len(given) == len(self.goods))
            and not any(self.breaches(allocation))
        )

    def breaches(self, allocation: Allocation) -> Iterator[tuple[str, ...]]:
        """The players, or pairs of them, whose bundles put an allocation outside `among`."""
        if self.among == "proportional":
            for player, valuation in self.valuations.items():
                if valuation.exact(allocation[player]) < self.fair_share(player):
                    yield (player,)
        elif self.among != "all":
            for player, other in permutations(self.valuations, 2):
                valuation, own, theirs = (
                    self.valuations[player],
                    allocation[player],
                    allocation[other],
                )
                envious = valuation.exact(theirs) > valuation.exact(own)
                if envious and (self.among == "envy-free" or not is_ef1(valuation, own, theirs)):
                    yield player, other


@dataclass(frozen=True)
class Solution:
    """`proven` without an allocation means that there is none."""

    allocation: Allocation | None
    proven: bool
    gap: float | None = None  # how much of the true optimum may be missing, where that is known
