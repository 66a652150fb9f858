"""Prices at which few bundles remain to be tried, where regrets leave too many.

Regrets come from goods that may be split. At any prices, though, each player must pay at least for
her cheapest whole bundle that meets her floor, and only what all the goods cost beyond that is left
to spend on dearer ones. Good prices come from a linear program over the bundles seen so far.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fairwire.solver.additive.needs import Needs
from fairwire.solver.additive.pool import Pool
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import ROUNDING, Array, TooMany
from fairwire.solver.programs.partition import Choices, better_prices

_ROUNDS = 8
_MOST_TRIED = 10_000  # bundles in a pool that is not complete
_SAMPLE = 40  # bundles for each group, to begin with


class _Tariff:
    """At these prices, a bundle costs its group's `bases`, its steps, and its excess weighted."""

    def __init__(self, pool: Pool, needs: Needs, prices: Array) -> None:
        self.prices, values = (
            prices,
            needs.values[:, pool.kinds] * needs.rest.allowed[:, pool.kinds],
        )
        self._lacks = needs.needs - (pool.fixed * needs.values).sum(1)
        self.weights, self.bases = pool.weights.copy(), np.zeros(len(values))
        size = abs(prices) @ pool.supply
        for group, (hers, allowed) in enumerate(
            zip(values, needs.rest.allowed[:, pool.kinds], strict=True)
        ):
            ratios = np.append(prices[hers != 0] / hers[hers != 0], pool.weights[group])
            ratios = np.maximum(ratios, pool.weights[group] / 100)
            profits = (np.maximum(ratios[:, None] * hers - prices, 0) * allowed) @ pool.supply
            best = (bases := ratios * self._lacks[group] - profits).argmax()
            self.weights[group], self.bases[group] = ratios[best], bases[best]
            size += (
                needs.rest.sizes[group]
                * ratios[best]
                * (abs(needs.needs[group]) + abs(needs.values[group]) @ needs.rest.supply)
            )
        self.room = prices @ pool.supply - self.bases @ needs.rest.sizes + ROUNDING * size * 4

    def cheapest(self, bundles: list[Array]) -> Array:
        least = [(each @ self.prices).min(initial=np.inf) for each in bundles]
        return np.asarray(least - self.bases)


def repriced(
    pool: Pool, needs: Needs, prices: Array, room: float, cap: int, clock: Clock
) -> Iterator[bool]:
    """Fill the pool again and again, and say each time if it is complete. It ends if none can be.

    What is not complete is yielded only where it may well hold a solution. `room` is the slack
    that regrets leave.
    """
    sizes, groups = needs.rest.sizes, range(len(needs.values))

    def fill(tariff: _Tariff, group: int, budget: float, most: int) -> Array:
        windows = needs.windows(tariff.weights, group)
        pool.fill(group, tariff.prices, tariff.weights[group], budget, windows, most, clock)
        return pool.uses[group]

    best, budgets = _Tariff(pool, needs, prices), np.zeros(len(sizes))
    step = min(best.room, room) / len(sizes)
    for group in groups:
        budgets[group] = best.room / len(sizes) * 2.5
        while len(fill(best, group, budgets[group], cap)) < _SAMPLE and budgets[group] < best.room:
            budgets[group] = min(budgets[group] * 1.4, best.room)
    tariff, seen, least, lowest = best, list(pool.uses), np.inf, budgets
    for _ in range(_ROUNDS):
        cheapest = np.minimum(tariff.cheapest(pool.uses), budgets)
        if (slack := tariff.room - cheapest @ sizes) < 0 or not all(map(len, seen)):
            return
        pool.prices, stalled = tariff.prices, slack > 0.9 * least
        if slack < least:
            best, least, lowest = tariff, slack, cheapest
        if np.all(cheapest + slack <= budgets):
            yield True
        table, owners = pool.table(seen)
        choices = Choices(table, owners, sizes, pool.supply, pool.chores)
        *_, (prices, _, spare) = (best.prices, None, 0), *better_prices(choices, best.prices, clock)
        scale = abs(best.prices) @ pool.supply / (abs(prices) @ pool.supply or 1)
        if spare >= 0:
            if len(table) <= _MOST_TRIED:
                pool.hold(seen)
                yield False
            if stalled or spare * scale > 0.7 * least:
                break
        tariff = _Tariff(pool, needs, scale * prices)
        cheapest = tariff.cheapest(seen)
        budgets = cheapest + max(tariff.room - cheapest @ sizes, 0) * 1.2 + step
        with suppress(TooMany):
            most = max(cap // len(sizes) // 4, 1000)
            seen = [np.concatenate([seen[g], fill(tariff, g, budgets[g], most)]) for g in groups]
            continue
        break
    pool.prices = best.prices
    for group in groups:
        cap -= len(fill(best, group, lowest[group] + least, cap))
    yield True
