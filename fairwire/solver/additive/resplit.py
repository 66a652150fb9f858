"""Dividing two players' bundles anew, by trying all subsets of some of their items at once."""

import numpy as np

from fairwire.solver.additive.exchanges import Gain, Holdings
from fairwire.solver.programs.cover import Array


def resplit(
    holdings: Holdings, one: int, other: int, gain: Gain, rates: Array | None, most: int
) -> bool:
    """Whether it gained. It looks near an equal split, or near shares in the ratio of `rates`."""
    items = np.flatnonzero((holdings.holders == one) | (holdings.holders == other))
    goods, takers = holdings.goods[items], one + other - holdings.holders[items]
    values, signs = holdings.values[[one, other]][:, goods], np.where(takers == one, 1, -1)
    weights = 1 / (abs(values).sum(1) + 1e-300)
    regrets = abs(weights[0] * values[0] - weights[1] * values[1])
    regrets += holdings.rng.random(len(items)) * 1e-9
    free = np.flatnonzero(holdings.held[takers, goods] < holdings.most[takers, goods])
    free = free[np.argsort(regrets[free])[:most]]
    changes = values[:, free] * signs[free] * np.array([[1], [-1]])
    left, right = _sums(changes[:, 0::2]), _sums(changes[:, 1::2])
    # Of the right half, only changes that no other beats for both; by rising value to the one.
    order = np.lexsort((-right[1], -right[0]))
    best_before = np.maximum.accumulate(np.append(-np.inf, right[1, order[:-1]]))
    front = order[right[1, order] > best_before][::-1]
    left += holdings.utilities[[one, other], None]
    tilt = (np.ones(2) if rates is None else weights / rates[[one, other]]) * (1, -1)
    places = np.searchsorted(tilt @ right[:, front], -(tilt @ left))
    near = front[np.clip(np.stack([places - 1, places]), 0, len(front) - 1)]
    gains = gain(
        holdings.utilities, one, np.array(other), left[0] + right[0, near], left[1] + right[1, near]
    )
    side, subset = divmod(int(gains.argmax()), left.shape[1])
    if not gains[side, subset] > 0:
        return False
    for half, code in ((free[0::2], subset), (free[1::2], near[side, subset])):
        for at in half[code >> np.arange(len(half)) & 1 > 0]:
            holdings.move(items[at], takers[at])
    return True


def _sums(changes: Array) -> Array:
    """For both players, the sum over each subset, whose number has a bit for each item."""
    sums = np.zeros((2, 1 << changes.shape[1]))
    for bit in range(changes.shape[1]):
        np.add(sums[:, : 1 << bit], changes[:, bit, None], out=sums[:, 1 << bit : 2 << bit])
    return sums
