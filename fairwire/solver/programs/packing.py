"""The most valuable set of disjoint bids, where there are too many to try every way.

With a price on each good at which no bid makes a profit, a packing falls short of the sum of all
prices by just its bids' losses and the prices of the goods that it leaves out. So only packings for
which those are small need be tried.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fairwire.solver.programs.apart import corner
from fairwire.solver.programs.clock import Clock, OutOfTime
from fairwire.solver.programs.cover import MOST_ROWS, ROUNDING, Array, Cover, TooMany
from fairwire.solver.programs.highs import Simplex
from fairwire.solver.programs.linear import grain_of, rounded_up, scale_for, total
from fairwire.solver.programs.program import Program, SolverFailure
from fairwire.solver.programs.tabu import improve

_MOST_CELLS = 3e7
_NODES = 10_000  # after which HiGHS is the better hope


class Packing:
    """`best` holds the numbers of the bids, however the search ends. Each is worth more than 0."""

    def __init__(self, bids: Sequence[tuple[Iterable[Hashable], Fraction]]) -> None:
        rows: dict[Hashable, int] = {}
        self._goods = [[rows.setdefault(g, len(rows)) for g in goods] for goods, _ in bids]
        self._values = [value for _, value in bids]
        self._rows, self._grain = len(rows), grain_of(self._values)
        self._whole = [rounded_up(value, self._grain) for value in self._values]
        self._floats = np.array(self._whole, float)
        self.best: list[int] = []
        self.bound, self._worth = math.inf, 0
        self._greedily(self._floats / np.sqrt([len(goods) or 1 for goods in self._goods]))

    def search(self, clock: Clock) -> bool:
        """Whether `best` is now proven."""
        if not self._rows:
            return True
        if self._rows * len(self._goods) > _MOST_CELLS:
            return False
        uses = np.zeros((len(self._goods), self._rows), np.int8)
        for bid, goods in enumerate(self._goods):
            uses[bid, goods] = 1
        with clock.turn(clock.seconds_left / 2):
            improve(uses, self._floats, self.best, len(uses) ** 2 // 40, self._offer, clock)
        if (prices := self._prices(clock)) is None:
            return False
        whole = math.fsum(prices)
        self.bound = whole * float(self._grain)
        if self._rows > MOST_ROWS:
            return False
        losses = np.maximum(uses @ prices - self._floats, 0)

        def depth() -> float:
            return whole * (1 + ROUNDING) - (self._worth + 1)

        with suppress(TooMany):
            cover = Cover(uses, losses, np.ones(self._rows, int), prices, depth())
            for bids in cover.solutions(clock, _NODES) if depth() >= 0 else ():
                self._offer(bids)
                cover.budget = depth()
            return True
        return False

    def solve(self, clock: Clock) -> bool:
        """The same by HiGHS, on values that are rounded up."""
        program, unit = Program(clock), scale_for(self._values, digits=8).unit
        wins = [program.binary() for _ in self._goods]
        takers: list[list[int]] = [[] for _ in range(self._rows)]
        for bid, goods in enumerate(self._goods):
            for good in goods:
                takers[good].append(bid)
        for rivals in takers:
            program.at_most(total(wins[bid] for bid in rivals), 1)
        goal = total(w * rounded_up(v, unit) for v, w in zip(self._values, wins, strict=True))

        def won(point: Sequence[float]) -> list[int]:
            return [bid for bid in range(len(wins)) if point[bid] > 0.5]

        def cutoff() -> float:
            return self._worth * self._grain // unit + 0.5

        with suppress(SolverFailure, OutOfTime):
            while solved := program.maximise(
                goal, 0.25, cutoff=cutoff(), on_point=lambda point: self._offer(won(point))
            ):
                if solved.bound < cutoff():
                    break
                chosen = set(won(solved.point))  # a better packing has some other bid
                program.at_least(total(w for bid, w in enumerate(wins) if bid not in chosen), 1)
            return True
        return False

    def _prices(self, clock: Clock) -> Array | None:
        sizes, scale = list(map(len, self._goods)), self._floats.max()
        bid, row = np.repeat(np.arange(len(sizes)), sizes), np.concatenate(self._goods).astype(int)
        simplex = Simplex(np.zeros(self._rows), np.ones(self._rows))
        bounds = np.zeros(len(sizes)), np.where(sizes, np.inf, 1)
        simplex.add(self._floats / scale, *bounds, (bid, row, np.ones(len(row))))
        if not (found := corner(simplex, clock)):
            return None
        prices: Array = np.maximum(found[1], 0) * scale
        profits = self._floats - np.bincount(bid, prices[row], len(sizes))
        self._greedily(found[0] + profits / scale / 1000)
        rises = np.zeros(self._rows)  # so that no profit is left to HiGHS's tolerance
        np.maximum.at(rises, row, profits[bid])
        return prices + rises if all(sizes) else None

    def _greedily(self, merits: Array) -> None:
        self._offer(np.argsort(-merits, kind="stable").tolist())

    def _offer(self, bids: list[int]) -> None:
        """Each of `bids` in turn, if it still fits."""
        taken, chosen = set[int](), dict[int, None]()
        for bid in bids:
            if taken.isdisjoint(self._goods[bid]):
                taken.update(self._goods[bid])
                chosen[bid] = None
        if (worth := sum(self._whole[bid] for bid in chosen)) > self._worth:
            self.best, self._worth = list(chosen), worth
