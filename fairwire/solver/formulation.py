"""A problem's allocations as a program, and the exact check on whatever HiGHS makes of it.

Every row is a little looser than the exact condition, so no good allocation is ever cut off. If a
bad one slips through on a rounding, `mend` finds out in fractions and rules it out by name.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from fairwire.errors import InputError
from fairwire.model.goods.valuations import Allocation, Bids, Explicit
from fairwire.solver.encodings import Encoding, differences, held
from fairwire.solver.holdings import Holdings, deal_out
from fairwire.solver.items import good_of, next_copy, plain_form
from fairwire.solver.problem import Problem
from fairwire.solver.programs.highs import Program
from fairwire.solver.programs.linear import ONE, ZERO, Linear, Scale, total

MOST_VARIABLES = 2_000_000


class _Demand(NamedTuple):
    player: str
    floor: Fraction
    strictly: bool
    applies: Linear


class Formulation:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.program = problem, Program()
        self.players = list(problem.valuations)
        self.encodings = {p: Encoding(self.program, v) for p, v in problem.valuations.items()}
        self.holdings: dict[str, Holdings] = {}
        self.utility: dict[str, Linear] = {}  # on her own scale, and never above the true one
        self._demands: list[_Demand] = []
        self._deal_out()
        if problem.among == "proportional":
            for player in self.players:
                self.demand(player, problem.fair_share(player))
        elif problem.among != "all":
            for player, other in permutations(self.players, 2):
                self._forbid_envy(player, other)

    def _deal_out(self) -> None:
        problem, limits = self.problem, self.problem.limits
        _check_size(problem)
        if problem.all_bids and not limits:
            self._accept_bids()
            return
        required = problem.to_hand_out
        whole = required == sum(map(limits.supply, problem.goods)) and not problem.disposal
        self.holdings = deal_out(
            self.program, self.players, problem.goods, limits, all_of_them=whole
        )
        self.utility = {p: each.below(self.holdings[p]) for p, each in self.encodings.items()}
        if required and not whole:
            counted = (
                holds
                for player, holdings in self.holdings.items()
                for item, holds in holdings.items()
                if problem.counts(player, good_of(item))
            )
            self.program.at_least(total(counted), required)

    def _accept_bids(self) -> None:
        """The lecture notes' program: a player holds just the goods of her accepted bids."""
        holders: dict[str, list[Linear]] = {good: [] for good in self.problem.goods}
        for player, encoding in self.encodings.items():
            assert isinstance(encoding.valuation, Bids)
            self.utility[player], self.holdings[player] = encoding.accepted_bids(encoding.valuation)
            for good, holds in self.holdings[player].items():
                holders[good].append(holds)
        for rivals in holders.values():
            self.program.between(0, total(rivals), 1)

    def _forbid_envy(self, player: str, other: str) -> None:
        encoding, mine, theirs = self.encodings[player], self.utility[player], self.holdings[other]
        if self.problem.among == "ef1":
            spared = self._spare(player, other)
            theirs = {good: holds - spared.get(good, ZERO) for good, holds in theirs.items()}
            if not encoding.valuation.monotone:
                own, chores = self.holdings[player], self._spare(player, player)
                mine = encoding.below({good: own[good] - chores.get(good, ZERO) for good in own})
                spared = spared | {f" {good}": chore for good, chore in chores.items()}
            self.program.at_most(total(spared.values()), 1)
        leeway = 0 if encoding.scale.whole else encoding.scale.of(encoding.scale.step) / 4
        ratio = self.problem.ratio(player, other)
        if max(ratio.numerator, ratio.denominator) <= 1000:  # whole numbers keep the row exact
            ours, others = float(ratio.denominator), float(ratio.numerator)
        else:
            ours, others, leeway = 1.0, float(ratio), leeway + 1e-6
        self.program.at_least((mine + leeway) * ours, encoding.above(theirs) * others)

    def _spare(self, judge: str, holder: str) -> dict[str, Linear]:
        """For each item of the holder's, whether it is the one that EF1 lets `judge` overlook."""
        spared = {good: self.program.binary() for good in self._matter(judge, holder)}
        holdings = self.holdings[holder]
        for item, overlooked in spared.items():  # of several copies, it is the last
            self.program.at_most(overlooked, holdings[item] - holdings.get(next_copy(item), ZERO))
        return spared

    def _matter(self, judge: str, holder: str) -> Holdings:
        """The holdings that can change what the holder's bundle is worth to `judge`."""
        valuation, holdings = self.problem.valuations[judge], self.holdings[holder]
        if isinstance(plain_form(valuation), Explicit):
            return holdings
        return {good: holdings[good] for good in valuation.goods if good in holdings}

    def demand(
        self, player: str, floor: Fraction, *, strictly: bool = False, applies: Linear = ONE
    ) -> None:
        """Where `applies` is 1, the player must have at least `floor`, or strictly more."""
        encoding = self.encodings[player]
        scale = encoding.scale
        if scale.whole:
            target = float(floor // scale.unit + 1 if strictly else -(-floor // scale.unit))
        else:
            target = scale.of(floor + scale.step / 2 if strictly else floor - scale.step / 4)
        least = scale.of(encoding.least)
        if target > scale.of(encoding.most):
            self.program.at_most(applies, 0)
        elif target > least:
            self.program.at_least(self.utility[player], applies * (target - least) + least)
        self._demands.append(_Demand(player, floor, strictly, applies))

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

    def on(self, scale: Scale, utilities: Iterable[tuple[str, Linear]]) -> list[Linear]:
        """Utilities, each on its player's own scale, on a common one."""
        return [each * scale.of(self.encodings[player].scale.unit) for player, each in utilities]

    def read(self, point: Sequence[float]) -> Allocation:
        return {player: held(holdings, point) for player, holdings in self.holdings.items()}

    def mend(self, point: Sequence[float]) -> bool:
        """Whether the point fails an exact check. If so, it can no longer be a solution."""
        tighteners = [check for each in self.encodings.values() for check in each.tighteners]
        if any([tighten(point) for tighten in tighteners]):  # noqa: C419  (every one must run)
            return True
        allocation, mended = self.read(point), False
        for player, floor, strictly, applies in self._demands:
            if applies.at(point) > 0.5:
                utility = self.problem.valuations[player].exact(allocation[player])
                if utility < floor or (strictly and utility == floor):
                    changes = differences(self._matter(player, player), allocation[player])
                    self.program.at_least(changes, applies)
                    mended = True
        for group in self.problem.breaches(allocation):
            parts = (differences(self._matter(group[0], each), allocation[each]) for each in group)
            self.program.at_least(total(parts), 1)
            mended = True
        return mended

    def rule_out(self, allocation: Allocation) -> None:
        """Forbid this allocation, and those that differ only in goods that nobody cares for."""
        changes = (differences(self._matter(each, each), allocation[each]) for each in self.players)
        self.program.at_least(total(changes), 1)


def _check_size(problem: Problem) -> None:
    players = len(problem.valuations)
    items = sum(problem.limits.copies.get(good, 1) for good in problem.goods)
    size = 0 if problem.all_bids and not problem.limits else players * items
    if problem.among in ("envy-free", "ef1"):
        size += players * sum(len(each.numbers) + 1 for each in problem.valuations.values())
    if size > MOST_VARIABLES:
        raise InputError(
            f"this needs about {size:,} variables, past the limit of {MOST_VARIABLES:,}"
        )
