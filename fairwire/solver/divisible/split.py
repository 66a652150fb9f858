"""A problem in which some goods may be split. A part is worth that part of the good by itself."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from fairwire.model.criteria.envy import degree_of_envy
from fairwire.model.goods.measures import alone
from fairwire.model.goods.valuations import Allocation
from fairwire.model.numbers import meant
from fairwire.solver.items import plain_form
from fairwire.solver.problem import Problem, Solution

TOLERANCE = 1e-7


class Division(NamedTuple):
    bundles: Allocation  # of the goods that cannot be split
    parts: dict[str, dict[str, Fraction]]  # by player, of all the others, also whole ones


class Split:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.players, self.goods = (
            problem,
            list(problem.valuations),
            problem.divisible,
        )
        self._divisible = frozenset(self.goods)
        others = tuple(good for good in problem.goods if good not in self._divisible)
        self.whole = replace(
            problem,
            goods=others,
            limits=problem.limits.without(self._divisible),
            divisible=(),
            among="all",
        )
        self.worth = {
            player: {good: alone(plain_form(valuation), good) for good in self.goods}
            for player, valuation in problem.valuations.items()
        }

    def takers(self, good: str) -> list[str]:
        return [
            player
            for player in self.players
            if good not in self.problem.limits.forbidden.get(player, ())
            and (self.worth[player][good] > 0 or not self.problem.disposal)
        ]

    def value(self, player: str, owner: str, division: Division) -> Fraction:
        parts = (part * self.worth[player][good] for good, part in division.parts[owner].items())
        return sum(parts, self.problem.valuations[player].exact(division.bundles[owner]))

    def utilities(self, division: Division) -> list[Fraction]:
        return [self.value(player, player, division) for player in self.players]

    def due(self, player: str) -> Fraction:
        weights = {each: self.problem.entitlements.get(each, 1) for each in self.players}
        more = (
            sum(self.worth[player].values(), Fraction(0)) * weights[player] / sum(weights.values())
        )
        return self.whole.fair_share(player) + more

    def size(self, player: str) -> Fraction:
        """Her largest value, beside which the tolerance is measured."""
        numbers = [*self.problem.valuations[player].numbers, *self.worth[player].values()]
        return max(map(abs, numbers), default=Fraction(0)) or Fraction(1)

    def compared(self, division: Division) -> list[list[Fraction]]:
        """Each share as if its owner had her entitlement. A difference within the tolerance is
        none.
        """
        rows = []
        for player in self.players:
            own, slack = self.value(player, player, division), self.size(player) * meant(TOLERANCE)
            values = (
                self.value(player, o, division) * self.problem.ratio(player, o)
                for o in self.players
            )
            rows.append([own if abs(value - own) <= slack else value for value in values])
        return rows

    def key(self, division: Division) -> Any:
        if (objective := self.problem.objective).kind == "envy":
            return -Fraction(degree_of_envy(self.compared(division), *objective.degree))
        return objective.key(self.utilities(division))

    def admits(self, division: Division) -> bool:
        for good in self.goods:
            held = {p: parts[good] for p, parts in division.parts.items() if good in parts}
            takers = self.takers(good)
            if (
                held.keys() - set(takers)
                or min(held.values(), default=1) <= 0
                or abs(float(sum(held.values())) - bool(takers)) > 1e-12
            ):
                return False
        if not self.whole.admits(division.bundles) or any(
            p.keys() - self._divisible for p in division.parts.values()
        ):
            return False
        if self.problem.among == "proportional":
            pairs = zip(self.players, self.utilities(division), strict=True)
            return all(has >= self.due(p) - self.size(p) * meant(TOLERANCE) for p, has in pairs)
        return self.problem.among == "all" or not degree_of_envy(self.compared(division))

    def division(
        self, allocation: Allocation, fractions: Mapping[str, Mapping[str, float]] | None
    ) -> Division:
        parts = {
            player: dict.fromkeys(sorted(bundle & self._divisible), Fraction(1))
            | {good: meant(part) for good, part in (fractions or {}).get(player, {}).items()}
            for player, bundle in allocation.items()
        }
        return Division({p: bundle - self._divisible for p, bundle in allocation.items()}, parts)

    def solution(self, division: Division, *, proven: bool) -> Solution:
        allocation = {
            player: bundle | {good for good, part in division.parts[player].items() if part == 1}
            for player, bundle in division.bundles.items()
        }
        split = ({g: float(x) for g, x in division.parts[p].items() if x < 1} for p in self.players)
        fractions = {
            player: parts for player, parts in zip(self.players, split, strict=True) if parts
        }
        return Solution(allocation, proven, 0.0 if proven else None, fractions or None)
