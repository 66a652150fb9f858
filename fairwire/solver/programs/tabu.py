"""Tabu search for a valuable set of disjoint bids: take one in, and drop those it overlaps."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array

_BARRED = 7  # steps for which a bid that was dropped stays out, and up to as many again by lot
_SHAKE = 50  # steps, after which one is made at random


def improve(
    uses: Array,
    values: Array,
    start: list[int],
    steps: int,
    offer: Callable[[list[int]], None],
    clock: Clock,
) -> None:
    """`uses` has a row for each bid. It ends after `steps` in a row that bring nothing better."""
    rng, by_good = np.random.default_rng(0), np.ascontiguousarray(uses.T > 0)
    overlaps = lru_cache(4096)(lambda bid: by_good[uses[bid] > 0].any(0))
    inside, free_at = np.zeros(len(values), bool), np.zeros(len(values))
    inside[start] = True
    gains = values - sum(values[bid] * overlaps(bid) for bid in start)
    worth = best = values[start].sum()
    step = last_gain = 0
    while (step := step + 1) < last_gain + steps:
        clock.check()
        allowed = ~inside & ((free_at < step) | (gains > best - worth))
        merits = gains if step % _SHAKE else rng.random(len(values))
        if not allowed[bid := np.where(allowed, merits, -np.inf).argmax()]:
            continue
        for other in np.flatnonzero(inside & overlaps(bid)):
            inside[other], free_at[other] = False, step + _BARRED * (1 + rng.random())
            gains += values[other] * overlaps(other)
        inside[bid] = True
        gains -= values[bid] * overlaps(bid)
        if (worth := values @ inside) > best:
            best, last_gain = worth, step
            offer(np.flatnonzero(inside).tolist())
