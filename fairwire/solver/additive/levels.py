"""Raising one rank of the sorted utilities, by ever higher demands."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction

from fairwire.solver.additive.bisection import Bisection
from fairwire.solver.additive.demands import Demands
from fairwire.solver.additive.market import Market
from fairwire.solver.additive.needs import Demand, Needs
from fairwire.solver.additive.pool import Bidding
from fairwire.solver.programs.cover import Array, TooMany
from fairwire.solver.programs.deepening import LAST_CAP
from fairwire.solver.ranks import settle_ranks
from fairwire.solver.search import Search

_SMALL = 120  # values, up to which the last question is best asked first


class Levels:
    """Its methods raise TooMany where they give up."""

    def __init__(self, search: Search, market: Market) -> None:
        self._search, self._market, self._matrix = search, market, market.matrix
        self._demands = Demands(market, search)
        self._prepared = False
        self._leximin = search.problem.objective.kind == "leximin"

    def meet_floors(self) -> None:
        """Find a first allocation that gives each what `among` asks, if there is one."""
        lowest = min(self._search.problem.floors.values())
        if found := self._demands.meet(self._demand(lowest, ()), LAST_CAP):
            self._search.offer(found)

    def leximin(self) -> None:
        settle_ranks(self._search, self.raise_rank, self._lift_one)

    def raise_rank(self, rank: int) -> None:
        search, (passes, level) = self._search, self._below(rank)
        if self._demands.serves(above := self._demand(level, passes, strictly=True)):
            while self._lift_one(rank):
                pass
            return
        weights = Needs(self._market, above).weights(search)
        if (top := self._top(level, passes, weights)) is None:
            return
        if rank > 1 and self._leximin:
            self._prepare()
        factor = 1 if self._leximin else search.problem.objective.weights[rank - 1]
        aims = Bisection(top, min(self._matrix.units), eager=self._matrix.values.size <= _SMALL)
        while above != (out_of_reach := self._demand(aims.refuted, passes)):
            search.bounded(float(aims.refuted * factor))
            aim = level if self._demands.serves(above) else aims.next(level)
            demand = above if aim == level else self._demand(aim, passes)
            try:
                if demand != out_of_reach and (
                    found := self._demands.meet(demand, aims.cap, weights)
                ):
                    _improve(search, found)
                    above = self._demand(level := self._below(rank)[1], passes, strictly=True)
                elif demand == above:
                    return
            except TooMany as error:
                aims.overflow(aim, level, error)
            else:
                if aim > level:
                    aims.refute(aim, level)

    def _lift_one(self, rank: int) -> bool:
        passes, level = self._below(rank)
        if not self._demands.serves(above := self._demand(level, passes, strictly=True)):
            if self._top(level, passes, Needs(self._market, above).weights(self._search)) is None:
                return False
            self._prepare()
        if found := self._demands.meet(above, LAST_CAP):
            _improve(self._search, found)
        return bool(found)

    def _prepare(self) -> None:
        """Once the lowest utility is settled, the bundles that reach it serve every later rank."""
        if not self._prepared:
            with suppress(TooMany):
                self._demands.prepare(self._demand(min(self._search.utilities), ()), LAST_CAP)
            self._prepared = True

    def _below(self, rank: int) -> tuple[tuple[tuple[Fraction, int], ...], Fraction]:
        """The passes for those below a rank, who for all but leximin get nothing; and its level."""
        *lower, level = sorted(self._search.utilities)[:rank]
        return tuple(Counter(lower if self._leximin else [Fraction(0)] * len(lower)).items()), level

    def _demand(
        self, level: Fraction, passes: tuple[tuple[Fraction, int], ...], *, strictly: bool = False
    ) -> Demand:
        matrix, floors = self._matrix, self._search.problem.floors
        wanted = [
            matrix.at_least(seat, level, strictly=strictly) for seat in range(len(matrix.units))
        ]
        for seat, floor in enumerate(floors.values()):
            wanted[seat] = max(wanted[seat], matrix.at_least(seat, floor))
        return Demand(tuple(wanted), passes)

    def _top(
        self, level: Fraction, passes: tuple[tuple[Fraction, int], ...], weights: Array
    ) -> Fraction | None:
        """A level that these weights show to be out of reach; None if all above `level` are."""

        def slack(demand: Demand) -> tuple[float, float]:
            self._search.check()
            needs = Needs(self._market, demand)
            if len(needs.values) != len(weights):
                raise TooMany
            rate = (weights * needs.rest.sizes / self._matrix.scales[needs.rest.seats]).sum()
            return needs.slack(Bidding(needs.rest, needs.values, weights)), rate

        left, rate = slack(self._demand(level, passes, strictly=True))
        if left < 0:
            return None
        step = Fraction(left / rate * 1.02) + min(self._matrix.units)
        for _ in range(200):
            if slack(self._demand(level + step, passes))[0] < 0:
                return level + step
            step *= Fraction(5, 4)
        raise TooMany


def _improve(search: Search, allocation: dict[str, frozenset[str]]) -> None:
    if not search.offer(allocation):
        raise AssertionError("an allocation that meets a higher demand must be better")
