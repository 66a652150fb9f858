"""Every bundle that is cheap enough and whose value lies in a window, by meeting in the middle."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array, TooMany
from fairwire.solver.programs.deepening import TooManyAtAnyDepth

Window = Callable[[Any], tuple[Any, Any]]  # the values allowed, given the budget that is unspent

_MOST_BITS = 52  # which a float holds
_FEW = 50  # ways, among which it does not pay to look at the window
_BANDS = 4  # of cost, each of which is searched by value


class Steps(NamedTuple):
    """For each kind of good: what a step adds to the value, what it costs, and how many fit."""

    gains: Array
    costs: Array
    most: Array


class _Half(NamedTuple):
    values: Array
    costs: Array
    codes: Array  # with a few bits for each kind


def subsets(
    steps: Steps, start: float, budget: float, window: Window, cap: int, clock: Clock
) -> Array:
    """A row for each way to take steps from the value `start`, with a count for each kind."""
    clock.check()
    order = np.lexsort((-abs(steps.gains), -steps.costs))
    order = order[steps.most[order] > 0]
    low, high = (end - start for end in window(budget))
    sides = order[0::2].tolist(), order[1::2].tolist()
    left, right = (_half(steps, side, budget, (low, high), cap * 8, clock) for side in sides)
    pairs = _join(left._replace(values=left.values + start), right, budget, window, cap)
    counts = np.zeros((len(pairs[0]), len(steps.gains)), np.int16)
    for side, half, chosen in zip(sides, (left, right), pairs, strict=True):
        digits = [(k, digit) for k in side for digit in range(int(steps.most[k]).bit_length())]
        bits = np.unpackbits(
            half.codes[chosen].astype("<i8").view("u1").reshape(-1, 8), 1, bitorder="little"
        )
        counts[:, side] = bits[:, [at for at, (_, digit) in enumerate(digits) if not digit]]
        for at, (kind, digit) in enumerate(digits):
            if digit:
                counts[:, kind] += bits[:, at].astype(np.int16) << digit
    return counts


def _half(
    steps: Steps, kinds: list[int], budget: float, ends: tuple[float, float], cap: int, clock: Clock
) -> _Half:
    states, shift = np.zeros((3, 1)), 0
    reach = steps.gains * steps.most
    rises, falls = np.maximum(reach, 0), np.minimum(reach, 0)
    # Only the end of the window that a step moves towards can be passed by it.
    lows = (ends[0] - rises.sum() + rises[kinds].cumsum()).tolist()
    highs = (ends[1] - falls.sum() + falls[kinds].cumsum()).tolist()
    columns = (each[kinds].tolist() for each in steps)
    for gain, cost, most, low, high in zip(*columns, lows, highs, strict=True):
        if shift + most.bit_length() > _MOST_BITS:
            raise TooMany if cost else TooManyAtAnyDepth
        parts, size = [states], states.shape[1]
        for count in range(1, most + 1):
            keep = states[1] <= budget - count * cost
            if size > _FEW:
                clock.check()
                keep &= (
                    states[0] <= high - count * gain
                    if gain > 0
                    else states[0] >= low - count * gain
                )
            step = np.array([[count * gain], [count * cost], [count << shift]])
            parts.append(states.compress(keep, 1) + step)
            if (size := size + parts[-1].shape[1]) > cap:
                raise TooMany if steps.costs[kinds].any() else TooManyAtAnyDepth
            if not parts[-1].size:
                break
        states, shift = np.concatenate(parts, 1), shift + most.bit_length()
    return _Half(*states)


def _join(
    left: _Half, right: _Half, budget: float, window: Window, cap: int
) -> tuple[Array, Array]:
    many = len(left.values) * len(right.values) > 20_000 and right.costs.any()
    bands = (np.sqrt(1 - np.minimum(right.costs / (budget or 1), 1)) * _BANDS * many).astype(int)
    by_value, found, tried = np.argsort(-left.values), [], 0
    for band in np.flatnonzero(np.bincount(bands)):
        others = np.flatnonzero(bands == band)
        others = others[np.argsort(right.values[others])]
        unspent = budget - right.costs[others].min() - left.costs[by_value]
        ones = by_value[unspent >= 0]
        low, high = (end - left.values[ones] for end in window(unspent[unspent >= 0]))
        firsts = np.searchsorted(right.values[others], low)
        counts = np.maximum(np.searchsorted(right.values[others], high, "right") - firsts, 0)
        if (tried := tried + counts.sum()) > 4 * cap:
            raise TooMany
        places = np.arange(counts.sum()) + np.repeat(firsts - counts.cumsum() + counts, counts)
        found.append((np.repeat(ones, counts), others[places]))
    ones, others = map(np.concatenate, zip(*found, strict=True))
    unspent = budget - left.costs[ones] - right.costs[others]
    keep = (unspent >= 0) & (
        left.values[ones] + right.values[others] <= window(np.maximum(unspent, 0))[1]
    )
    if keep.sum() > cap:
        raise TooMany
    return ones[keep], others[keep]
