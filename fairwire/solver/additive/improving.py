"""Improving an allocation of additive values by local search, towards the objective."""

from typing import Any

import numpy as np

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.additive.exchanges import Gain, Holdings
from fairwire.solver.additive.matrix import Matrix
from fairwire.solver.additive.resplit import resplit
from fairwire.solver.programs.cover import Array
from fairwire.solver.search import Search

_PARTNERS = 8  # with whom the poorest player tries to split anew


class Improver:
    """Objectives other than Nash and sums are led by leximin, among the players who count."""

    def __init__(self, search: Search, matrix: Matrix) -> None:
        self._search, self._matrix, objective = search, matrix, search.problem.objective
        self._nash = objective.kind == "nash"
        self._values = (
            matrix.values
            if self._nash
            else matrix.values * (matrix.scales / matrix.scales.min())[:, None]
        )
        self._idle = (objective.rank or 1) - 1
        self._averaged = objective.kind == "owa" and not objective.rank
        self._rng = np.random.default_rng(0)

    def improve(self, allocation: Allocation, items: int = 16, *, shaken: bool = False) -> bool:
        """Whether it found the best so far. A split is of `items` items at most."""
        holdings = Holdings(
            self._matrix, self._values, self._matrix.counts(allocation), self._search
        )
        holdings.rng, players = self._rng, len(allocation)
        typical = (
            abs(holdings.values[holdings.holders, holdings.goods]).mean()
            if len(holdings.goods)
            else 1
        )
        noise = self._rng.normal(size=players + 1) * shaken
        counting = np.append(np.ones(players, bool), False)
        counting[np.argsort(holdings.utilities[:-1] + noise[:-1] * typical)[: self._idle]] = False
        before = self._search.key
        try:
            if self._search.problem.objective.is_plain_sum:
                holdings.descend(_sum(counting * 1.0))
            elif self._nash:
                powers = np.append(self._matrix.powers, 0)
                if shaken:
                    holdings.descend(_logarithms(powers * np.exp(noise / 4)), 2)
                self._finish(holdings, _logarithms(powers), counting, items)
            else:
                holdings.descend(
                    _soft_minimum(counting * np.exp(noise / 2), (typical or 1) / 2),
                    3 if shaken else 50,
                )
                if self._averaged:
                    self._offer(holdings)
                self._finish(holdings, _minimum(counting), counting, items)
        finally:  # also when time runs out, since every step leaves a whole allocation
            self._offer(holdings)
        return bool(self._search.key != before)

    def _offer(self, holdings: Holdings) -> None:
        self._search.offer(self._matrix.allocation(holdings.counts))

    def _finish(self, holdings: Holdings, gain: Gain, counting: Array, items: int) -> None:
        holdings.descend(gain)
        matrix, seats = self._matrix, np.flatnonzero(counting)
        if not (matrix.independent and items) or len(holdings.goods) <= 2 * len(seats):
            return
        rates = matrix.powers if self._nash else None
        scale = matrix.sizes * matrix.powers + 1 if self._nash else np.ones(len(counting))
        tried: dict[tuple[int, int], tuple[float, float]] = {}
        for _ in range(20 * len(seats)):
            order = seats[np.argsort(holdings.utilities[seats] / scale[seats])].tolist()
            pairs = [(order[0], other) for other in order[:0:-1][:_PARTNERS]]
            pairs += [(one, order[-1]) for one in order[1:-1][:_PARTNERS]]
            for one, other in pairs:
                self._search.check()
                if tried.get((one, other)) != (
                    now := (holdings.utilities[one], holdings.utilities[other])
                ):
                    tried[one, other] = now
                    if resplit(holdings, one, other, gain, rates, items):
                        break
            else:
                return


def _sum(weights: Array) -> Gain:
    def gain(now: Array, seat: int, others: Array, mine: Array, theirs: Array) -> Any:
        change = (mine - now[seat]) + weights[others] * (theirs - now[others])
        return change - 1e-12 * abs(now[seat])

    return gain


def _logarithms(powers: Array) -> Gain:
    def log(utilities: Array) -> Array:
        return np.log(np.where(utilities > 0.5, utilities, 1e-300))

    def gain(now: Array, seat: int, others: Array, mine: Array, theirs: Array) -> Any:
        before = log(now)
        change = powers[seat] * (log(mine) - before[seat])
        return change + powers[others] * (log(theirs) - before[others]) - 1e-14

    return gain


def _soft_minimum(weights: Array, width: float) -> Gain:
    """The poorer count for more, so that it sees both waste and inequality."""

    def gain(now: Array, seat: int, others: Array, mine: Array, theirs: Array) -> Any:
        counted = np.where(weights > 0, now, now.max())
        low = np.minimum(counted[seat], counted[others])

        def want(utilities: Array) -> Any:
            return np.exp(np.minimum((low - utilities) / width, 50))

        change = weights[seat] * (want(now[seat]) - want(mine))
        change = change + weights[others] * (want(now[others]) - want(theirs)) - 1e-9
        return change * np.exp(np.maximum((counted.min() - low) / width, -50))

    return gain


def _minimum(counting: Array) -> Gain:
    beyond = np.where(counting, 0, 1e300)

    def gain(now: Array, seat: int, others: Array, mine: Array, theirs: Array) -> Any:
        old, new = (
            (now[seat] + beyond[seat], now[others] + beyond[others]),
            (mine + beyond[seat], theirs + beyond[others]),
        )
        rise = np.minimum(*new) - np.minimum(*old)
        change = np.where(rise == 0, (np.maximum(*new) - np.maximum(*old)) * 1e-6, rise)
        return change - 1e-20 * abs(now[seat])

    return gain
