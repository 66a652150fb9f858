"""Whether every player can have what is demanded for her: an allocation, or a proof of none."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.additive.market import Given, Market
from fairwire.solver.additive.needs import Demand, Needs, levels_for
from fairwire.solver.additive.pool import Bidding, Pool
from fairwire.solver.additive.repricing import repriced
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array, TooMany
from fairwire.solver.programs.partition import Choices, partition

_FEW = 4000  # bundles, past which better prices are worth their cost
LUMP = 0.6  # of an average bundle. A larger good is tried with each player, since bounds split it


class Demands:
    """The last pool is kept, since it serves any higher demand too."""

    def __init__(self, market: Market, clock: Clock) -> None:
        self._market, self._clock = market, clock
        self._kept: tuple[Demand, Pool] | None = None
        self._prices: dict[int, float] = {}  # of kinds, where better ones had to be solved for

    def meet(self, demand: Demand, cap: int, weights: Array | None = None) -> Allocation | None:
        """Raises TooMany if that takes more than `cap` bundles."""
        if self._kept and self.serves(demand):
            return self._choose(self._kept[1], demand)
        return self._meet(Needs(self._market, demand), cap, weights, set())

    def prepare(self, demand: Demand, cap: int) -> None:
        """Make ready for several demands that are all at least this one."""
        if not self.serves(demand):
            needs = Needs(self._market, demand)
            bidding = Bidding(needs.rest, needs.values, needs.weights(self._clock))
            any(complete for _, complete in self._pools(needs, bidding, cap))

    def serves(self, demand: Demand) -> bool:
        if not self._kept:
            return False
        (kept, pool), market = self._kept, self._market
        for group in pool.rest.groups:
            asks = {(demand.floors[seat], *levels_for(market, demand, seat)) for seat in group}
            floor, *levels = next(iter(asks))
            lower = levels if kept.passes != demand.passes else []
            if len(asks) > 1 or any(
                at is not None and at < kept.floors[group[0]] for at in (floor, *lower)
            ):
                return False
        return True

    def _meet(
        self, needs: Needs, cap: int, weights: Array | None, seen: set[tuple[Demand, Given]]
    ) -> Allocation | None:
        if weights is None or len(weights) != len(needs.values):
            weights = needs.weights(self._clock)
        bidding = Bidding(needs.rest, needs.values, weights)
        try:
            for pool, complete in self._pools(needs, bidding, cap):
                if (found := self._choose(pool, needs.demand)) or complete:
                    return found
            return None
        except TooMany:
            if not (cases := list(self._cases(needs, bidding))):
                raise
        for case in cases:
            if case not in seen:
                seen.add(case)
                if found := self._meet(Needs(self._market, *case), cap, None, seen):
                    return found
        return None

    def _cases(self, needs: Needs, bidding: Bidding) -> Iterator[tuple[Demand, Given]]:
        """Smaller questions that together cover this one, if one lump blurs its bound."""
        rest, demand, (kind, size) = needs.rest, needs.demand, bidding.lump()
        passes = needs.pass_prices(bidding.weights) * rest.sizes.sum() / (bidding.size or 1)
        passes[[not level for level, _ in demand.passes]] = np.inf  # these leave goods over
        if len(passes) and passes.max() >= max(size, LUMP / 4):
            level, count = demand.passes[at := int(passes.argmax())]
            fewer = (
                *demand.passes[:at],
                *[(level, count - 1)] * (count > 1),
                *demand.passes[at + 1 :],
            )
            for group in np.argsort(-needs.spared[:, at] * bidding.weights).tolist():
                if (floor := needs.levels[group][at]) is not None:
                    seat = rest.seats[group]
                    yield (
                        Demand((*demand.floors[:seat], floor, *demand.floors[seat + 1 :]), fewer),
                        rest.given,
                    )
        elif size >= LUMP:
            for group in np.argsort(-bidding.bids[:, kind]).tolist():
                if rest.allowed[group, kind]:
                    yield demand, tuple(sorted([*rest.given, (rest.seats[group], kind)]))

    def _pools(self, needs: Needs, bidding: Bidding, cap: int) -> Iterator[tuple[Pool, bool]]:
        """Each with whether it is complete, which the last is. Without one, nothing can be met."""
        if (slack := needs.slack(bidding)) < 0:
            return
        pool, plain = Pool(bidding, slack), not (needs.rest.given or needs.content.any())
        by_prices = plain and not needs.demand.passes and len(needs.values) > 2 and len(pool.kinds)
        stages: Iterable[bool] = [True]
        try:
            if by_prices and self._prices:
                raise TooMany
            windows = partial(needs.windows, bidding.weights)
            pool.fill_by_regrets(slack, windows, min(cap, _FEW) if by_prices else cap, self._clock)
        except TooMany:
            if not by_prices:
                raise
            prices = np.array(
                [
                    self._prices.get(*each)
                    for each in zip(pool.kinds.tolist(), pool.prices / bidding.size, strict=True)
                ]
            )
            stages = repriced(pool, needs, prices * bidding.size, slack, cap, self._clock)
        for complete in stages:
            if complete and plain:
                self._kept = needs.demand, pool
            if stages != [True]:
                self._prices = dict(zip(pool.kinds, pool.prices / bidding.size, strict=True))
            yield pool, complete

    def _choose(self, pool: Pool, demand: Demand) -> Allocation | None:
        rest, passes = pool.rest, len(demand.passes)
        chosen, kinds, prices = [], [], np.zeros(passes)
        for group, seat in enumerate(rest.seats):
            excess = pool.against(group, demand.floors[seat])
            enough = np.flatnonzero(excess >= 0)
            rows = [enough[excess[enough] - pool.doubts[group] < _smallest(pool, group, enough)]]
            for at, level in enumerate(levels_for(self._market, demand, seat)):
                rows.append(
                    np.flatnonzero([] if level is None else pool.against(group, level) == 0)
                )
                if len(rows[-1]) and level is not None:
                    prices[at] = max(
                        prices[at], pool.weights[group] * (demand.floors[seat] - level)
                    )
            chosen.append(pool.uses[group][np.concatenate(rows)])
            kinds.append(np.repeat(np.arange(-1, passes), list(map(len, rows))))
        table, groups = pool.table(chosen, passes)
        table[:, table.shape[1] - passes :] = np.concatenate(kinds)[:, None] == np.arange(passes)
        supply = np.append(pool.supply, [count for _, count in demand.passes]).astype(int)
        choices = Choices(
            table, groups, rest.sizes, supply, np.append(pool.chores, [False] * passes) > 0
        )
        found = partition(choices, np.append(pool.prices, prices), self._clock)
        return None if found is None else pool.allocation(found)


def _smallest(pool: Pool, group: int, rows: Array) -> Array:
    """Each bundle's least valuable good. One that would do without it need not be tried."""
    values = pool.rest.values[group, pool.kinds]
    order = np.argsort(values)[np.sort(values) > 0]
    holds = np.column_stack([pool.uses[group][rows][:, order] > 0, np.ones(len(rows), bool)])
    smallest: Array = np.append(values[order], np.inf)[holds.argmax(1)]
    return smallest
