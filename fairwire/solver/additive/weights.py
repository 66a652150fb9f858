"""Weights on the players, under which giving each good to its highest bidder bounds an objective.

Any weights give a true bound, so nothing here need be exact. The best are those of the optimum in
which goods may be split. They minimise a convex function with a corner for each good, which is
smoothed ever less, and minimised by Newton's method.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array


class Terms(NamedTuple):
    """Minimise the goods' highest weighted values + `linear` @ w - `logs` @ log(w)."""

    values: Array  # on a scale where weights of about 1 are right
    allowed: Array  # some player for every good
    supply: Array
    linear: Array
    logs: Array | None  # without these, `sizes` @ w is held fixed
    sizes: Array


def best_weights(
    terms: Terms, enough: float, clock: Clock, precision: float = 0.03
) -> tuple[Array, Array]:
    """The weights, and each player's part of each good.

    It stops below `enough`, or within that part of its distance from there.
    """
    values, barred = terms.values, np.where(terms.allowed, 0, -np.inf)
    best = weights = np.ones(len(values))
    lowest, parts, heat = np.inf, terms.allowed / terms.allowed.sum(0), 0.05
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        while heat > 1e-8:
            tops = (weights[:, None] * values + barred).max(0)
            widths = heat * (abs(tops) + 1e-9 * abs(tops).max(initial=0) + 1e-200)
            smooth = _Smoothed(terms, barred, widths, heat)
            weights, parts = smooth.minimise(weights, clock)
            bids = weights[:, None] * values
            whole = (bids + barred).max(0) @ terms.supply
            bound = whole + terms.linear @ weights
            bound -= 0 if terms.logs is None else terms.logs @ np.log(weights)
            if bound < lowest:
                best, lowest = weights, bound
            blur = whole - (bids * parts).sum(0) @ terms.supply + smooth.barrier
            if not lowest >= enough or (blur < precision * (lowest - enough) and heat < 0.01):
                break
            heat /= 6
    return best, np.nan_to_num(parts)


class _Smoothed:
    def __init__(self, terms: Terms, barred: Array, widths: Array, heat: float) -> None:
        self._terms, self._barred, self._masses = terms, barred, widths * terms.supply
        self._slopes, self._heat = terms.values / widths, heat
        self._logs = terms.sizes * heat / 10 if terms.logs is None else terms.logs
        self.barrier = self._logs.sum() if terms.logs is None else 0.0

    def _at(self, weights: Array) -> tuple[float, Array]:
        bids = weights[:, None] * self._slopes + self._barred
        tops = bids.max(0)
        sums = (parts := np.exp(np.maximum(bids - tops, -50))).sum(0)
        rest = self._terms.linear @ weights - self._logs @ np.log(weights)
        return (tops + np.log(sums)) @ self._masses + rest, parts / sums

    def minimise(self, weights: Array, clock: Clock) -> tuple[Array, Array]:
        terms, (height, parts) = self._terms, self._at(weights)
        for _ in range(40):
            clock.check()
            pulls = (steep := parts * self._slopes) * self._masses
            gradient = pulls.sum(1) + terms.linear - self._logs / weights
            own = (pulls * self._slopes).sum(1) * (1 + 1e-10) + self._logs / weights**2
            hessian = np.diag(own) - pulls @ steep.T
            step, across = np.linalg.solve(hessian, np.column_stack([-gradient, terms.sizes])).T
            if terms.logs is None:
                step = step - across * (terms.sizes @ step) / (terms.sizes @ across)
            if not (fall := -gradient @ step) > self._heat / 100:
                break
            length = 0.9 / max(0.9, (-step / weights).max())
            while not (tried := self._at(weights + length * step))[0] < height - fall * length / 10:
                clock.check()
                if (length := length / 3) < 1e-7:
                    return weights, parts
            weights, (height, parts) = weights + length * step, tried
        return weights, parts
