"""A problem's allocations as a program, and the exact check on whatever HiGHS makes of it.

No row is stricter than the exact condition, so no good allocation is ever cut off. If a bad one
slips through on a rounding, `mend` finds out in fractions and rules it out by name.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from fairwire.model.goods.valuations import Allocation, Bids, Explicit
from fairwire.solver.integer.encodings import Encoding, Worth, differences, held, up
from fairwire.solver.integer.envy import forbid_envy
from fairwire.solver.integer.holdings import Holdings, deal_out, handed_out
from fairwire.solver.items import plain_form
from fairwire.solver.problem import Problem
from fairwire.solver.programs.linear import (
    ONE,
    Linear,
    Scale,
    rounded_down,
    rounded_up,
    scale_for,
    total,
)
from fairwire.solver.programs.program import Program
from fairwire.solver.search import Search


class _Demand(NamedTuple):
    player: str
    floor: Fraction
    strictly: bool
    applies: Linear


class Attempt(NamedTuple):
    allocation: Allocation
    bound: float


class Formulation:
    def __init__(self, search: Search) -> None:
        self._search, self.problem, self.program = search, search.problem, Program(search)
        self.players = list(self.problem.valuations)
        self.encodings: dict[str, Encoding] = {}
        for player, valuation in self.problem.valuations.items():
            search.check()
            self.encodings[player] = Encoding(self.program, valuation)
        self.holdings: dict[str, Holdings] = {}
        self.worth: dict[str, Worth] = {}
        self._demands: list[_Demand] = []
        self._deal_out()
        self._utilities: dict[tuple[str, Fraction], Linear] = {}
        for player, floor in self.problem.floors.items():
            self.demand(player, floor)
        for player, other in permutations(self.players, 2) if self.problem.envy_rule else ():
            sides = self.worth[player], self.holdings[player], self.holdings[other]
            forbid_envy(
                self.program,
                self.encodings[player],
                *sides,
                self.problem.envy_rule,
                self.problem.ratio(player, other),
            )
        for rival in self.problem.rivals:
            self.program.at_least(self._outdoing(rival) + (ties := self.program.binary()), 1)
            for player, utility in zip(self.players, rival, strict=True):
                self.demand(player, utility, applies=ties)

    def _deal_out(self) -> None:
        problem, limits = self.problem, self.problem.limits
        if takes_bids_only(problem):
            self._accept_bids()
            return
        required = problem.to_hand_out
        whole = required == sum(map(limits.supply, problem.goods)) and not problem.disposal
        self.holdings = deal_out(
            self.program, self.players, problem.goods, limits, all_of_them=whole
        )
        for player, encoding in self.encodings.items():
            self._search.check()
            self.worth[player] = encoding.below(self.holdings[player])
        if required and not whole:
            self.program.at_least(handed_out(self.holdings, problem.counts), required)

    def _accept_bids(self) -> None:
        """The lecture notes' program: a player holds just the goods of her accepted bids."""
        holders: dict[str, list[Linear]] = {good: [] for good in self.problem.goods}
        for player, encoding in self.encodings.items():
            assert isinstance(encoding.valuation, Bids)
            self.worth[player], self.holdings[player] = encoding.accepted_bids(encoding.valuation)
            for good, holds in self.holdings[player].items():
                holders[good].append(holds)
        for rivals in holders.values():
            self.program.between(0, total(rivals), 1)

    def common_scale(self, digits: int = 5) -> Scale:
        return scale_for(
            (n for each in self.problem.valuations.values() for n in each.numbers), digits
        )

    def utility(self, player: str, unit: Fraction | None = None) -> Linear:
        """By default in her own unit. It can always reach the true one."""
        key = player, unit or self.encodings[player].scale.unit
        if key not in self._utilities:
            self._search.check()
            self._utilities[key] = up(self.worth[player], key[1])
        return self._utilities[key]

    def demand(
        self, player: str, floor: Fraction, *, strictly: bool = False, applies: Linear = ONE
    ) -> None:
        """Where `applies` is 1, the player must have at least `floor`, or strictly more."""
        encoding = self.encodings[player]
        unit, best = encoding.scale.unit, self._search.best
        target = rounded_down(floor, unit) + 1 if strictly else rounded_up(floor, unit)
        least, most = encoding.span(unit)
        if target > most:
            self.program.at_most(applies, 0)
        elif target > least:
            self.program.at_least(self.utility(player), applies * (target - least) + least)
        self._demands.append(demand := _Demand(player, floor, strictly, applies))
        if best and not encoding.scale.whole:  # the likeliest bundle to slip through
            self._check(demand, best[player])

    def demand_of(
        self, count: int, floor: Fraction, *, strictly: bool = False
    ) -> dict[str, Linear]:
        """The same of any `count` players. Returns, for each player, whether she is one of them."""
        everyone = count == len(self.players)
        among = {player: ONE if everyone else self.program.binary() for player in self.players}
        self.program.at_least(total(among.values()), count)
        for player, applies in among.items():
            self.demand(player, floor, strictly=strictly, applies=applies)
        return among

    def outdo(self, utilities: Sequence[Fraction]) -> None:
        """Somebody must have more than in `utilities`."""
        self.program.at_least(self._outdoing(utilities), 1)

    def _outdoing(self, utilities: Sequence[Fraction]) -> Linear:
        gainers = [self.program.binary() for _ in self.players]
        for player, utility, gains in zip(self.players, utilities, gainers, strict=True):
            self.demand(player, utility, strictly=True, applies=gains)
        return total(gainers)

    def rule_out(self, allocation: Allocation) -> None:
        """Forbid this allocation, and those that differ only in goods that nobody cares for."""
        self._change(self.players, allocation, by_all=self.problem.objective.kind == "envy")

    def _change(self, group: Sequence[str], allocation: Allocation, *, by_all: bool) -> None:
        parts = (
            differences(self.holdings[each] if by_all else self._matter(each), allocation[each])
            for each in group
        )
        self.program.at_least(total(parts), 1)

    def _matter(self, player: str) -> Holdings:
        """The holdings that can change what her bundle is worth to her."""
        valuation, holdings = self.problem.valuations[player], self.holdings[player]
        if isinstance(plain_form(valuation), Explicit):
            return holdings
        return {good: holdings[good] for good in valuation.goods if good in holdings}

    def attempt(
        self,
        goal: Linear,
        slack: float,
        cutoff: float = -math.inf,
        bound_from: Callable[[float], float] | None = None,
    ) -> Attempt | None:
        """HiGHS's best allocation that passes the exact checks; None if none reaches `cutoff`."""
        search = self._search

        def on_point(point: Sequence[float]) -> None:
            search.offer(self._read(point))

        def on_bound(bound: float) -> None:
            search.bounded(bound_from(bound) if bound_from else math.inf)

        while solved := self.program.maximise(
            goal, slack, cutoff=cutoff, on_point=on_point, on_bound=on_bound
        ):
            if not self._mend(solved.point):
                return Attempt(self._read(solved.point), solved.bound)
        return None

    def _read(self, point: Sequence[float]) -> Allocation:
        return {player: held(holdings, point) for player, holdings in self.holdings.items()}

    def _mend(self, point: Sequence[float]) -> bool:
        """Whether the point fails an exact check. If so, it can no longer be a solution."""
        tighteners = [check for each in self.encodings.values() for check in each.tighteners]
        if any([tighten(point) for tighten in tighteners]):  # noqa: C419  (every one must run)
            return True
        allocation = self._read(point)
        applying = [each for each in self._demands if each.applies.at(point) > 0.5]
        if not all([self._check(each, allocation[each.player]) for each in applying]):  # noqa: C419
            return True
        groups = list(self.problem.breaches(allocation))
        for group in groups:
            self._change(group, allocation, by_all=True)
        return bool(groups)

    def _check(self, demand: _Demand, bundle: frozenset[str]) -> bool:
        """Whether the bundle meets the demand. If not, it is ruled out where that applies."""
        player, floor, strictly, applies = demand
        utility = self.problem.valuations[player].exact(bundle)
        if utility > floor or (utility == floor and not strictly):
            return True
        self.program.at_least(differences(self._matter(player), bundle), applies)
        return False


def takes_bids_only(problem: Problem) -> bool:
    """Whether goods that win no bid may be left out of the program."""
    simple = problem.among != "efx" and problem.objective.kind != "envy"
    return problem.all_bids and simple and not problem.limits
