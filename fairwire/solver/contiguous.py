"""A guess at n - 1 cuts that leave no envy, from what players have said so far.

Between the points that she has spoken of, a player is taken to like the cake evenly. The search
alternates between giving each her piece and moving the cuts by Gauss-Newton, to make the squares of
all envy small. It first asks for a margin, since a guess with room to spare is likelier to be
right.
"""

import numpy as np

from fairwire.solver.programs.assignment import Assignment
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array

Curve = list[tuple[float, float]]  # points, and what the cake is worth up to each

_MARGINS = (0.1, 0.01, 1e-3, 1e-5, 0.0)  # of a fair share
_STARTS, _STEPS = 10, 25
_SOLVED = 1e-12


class _Model:
    def __init__(self, curves: list[Curve]) -> None:
        self.count = len(curves)
        self.points = np.unique([point for curve in curves for point, _ in curve])
        rows = []
        for curve in curves:
            points, worths = np.array(sorted(curve)).T
            rows.append(np.interp(self.points, points, np.maximum.accumulate(worths)))
        # Cuts move along the players' mean value and not along the cake, which evens spikes out.
        self.scale = np.mean(rows, axis=0) + 1e-3 * self.points
        self.scale = (self.scale - self.scale[0]) / (self.scale[-1] - self.scale[0])
        self._heights = np.array(rows)
        self._slopes = np.diff(self._heights) / np.maximum(np.diff(self.scale), 1e-300)

    def at(self, cuts: Array) -> tuple[Array, Array]:
        """Each player's value of each piece, and her density at each end of one."""
        ends = np.concatenate([[0], cuts, [1]])
        cells = np.clip(np.searchsorted(self.scale, ends, "right") - 1, 0, len(self.scale) - 2)
        slopes = self._slopes[:, cells]
        return np.diff(self._heights[:, cells] + slopes * (ends - self.scale[cells])), slopes

    def shortfalls(self, cuts: Array, pieces: Array, margin: float) -> Array:
        values, seats = self.at(cuts)[0], np.arange(self.count)
        short = np.maximum(values - values[seats, pieces][:, None] + margin, 0)
        short[seats, pieces] = 0
        return np.asarray(short)

    def matched(self, cuts: Array, margin: float) -> Array:
        values = self.at(cuts)[0]
        costs = (np.maximum(values[:, None, :] - values[:, :, None] + margin, 0) ** 2).sum(axis=2)
        weights = -np.rint(costs / max(costs.max(), 1e-300) * 2**50).astype(np.int64)
        return Assignment(weights, [1] * self.count, Clock(1e9)).choices

    def descend(self, cuts: Array, margin: float) -> tuple[Array, Array]:
        for _ in range(_STEPS):
            pieces = self.matched(cuts, margin)
            short = self.shortfalls(cuts, pieces, margin)
            if short.max() < _SOLVED:
                break
            (seats, envied), slopes = np.nonzero(short), self.at(cuts)[1]
            rates = np.zeros((len(seats), self.count + 1))
            for sign, ends in (
                (1, envied + 1),
                (-1, envied),
                (-1, pieces[seats] + 1),
                (1, pieces[seats]),
            ):
                rates[np.arange(len(seats)), ends] += sign * slopes[seats, ends]
            step = np.linalg.lstsq(rates[:, 1:-1], -short[seats, envied], rcond=1e-9)[0]
            step *= min(1, 1 / self.count / max(abs(step).max(), 1e-300))
            tries = (np.sort(np.clip(cuts + step / 3**power, 0, 1)) for power in range(5))
            enough = 0.999 * (short**2).sum()
            better = next(
                (t for t in tries if (self.shortfalls(t, pieces, margin) ** 2).sum() < enough), None
            )
            if better is None:
                break
            cuts = better
        return cuts, pieces


def guess(curves: list[Curve], earlier: list[float], seed: int) -> tuple[list[float], list[int]]:
    """The cuts, and for each seat the number of her piece. It begins from the `earlier` cuts."""
    model, rng, count = _Model(curves), np.random.default_rng(seed), len(curves)
    even = np.arange(1, count) / count
    start = np.interp(earlier, model.points, model.scale) if earlier else even
    found = []
    for _ in range(_STARTS if seed < 5 else 2):  # by then, somebody's answers contradict each other
        cuts = start
        for margin in _MARGINS:
            cuts, pieces = model.descend(cuts, margin / count)
            if (envy := model.shortfalls(cuts, pieces, 0).max()) < _SOLVED:
                break
        found.append((envy, np.interp(cuts, model.scale, model.points).tolist(), pieces.tolist()))
        if envy < _SOLVED:
            break
        start = np.cumsum(rng.dirichlet(np.full(count, 4.0)))[:-1]
    _, points, order = min(found)
    return points, order
