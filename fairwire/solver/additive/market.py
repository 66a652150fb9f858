"""An additive problem with its symmetries taken out: equal goods as kinds, equal players as groups.

This is for problems without seats, in which no good's place depends on another's. A kind that
somebody can take at no loss may stay over, as it can be given to her afterwards. The others are
chores, and must all be placed.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from fairwire.model.goods.valuations import Allocation
from fairwire.solver.additive.matrix import Matrix
from fairwire.solver.programs.cover import Array

Given = tuple[tuple[int, int], ...]  # each is a seat, and a kind of which she has been given one


def _classes(keys: Iterable[Hashable]) -> list[list[int]]:
    classes: dict[Hashable, list[int]] = {}
    for number, key in enumerate(keys):
        classes.setdefault(key, []).append(number)
    return list(classes.values())


class Market:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix, allowed = matrix, matrix.useful > 0
        chores = ~np.asarray((allowed & (matrix.values >= 0)).any(0))
        allowed &= chores | (matrix.values > 0)
        places = np.flatnonzero(allowed.any(0))
        exact = (
            matrix.values
            if matrix.exact
            else np.array(list(map(matrix.whole, range(len(allowed)))))
        )
        cells = np.where(allowed, exact, 0)[:, places]  # no good that is allowed is worth 0
        key = bytes if matrix.exact else tuple
        self._goods = [places[kind].tolist() for kind in _classes(map(key, cells.T.copy()))]
        self.firsts = np.array([goods[0] for goods in self._goods], int)
        self.supply = np.array([matrix.supply[goods].sum() for goods in self._goods], int)
        self.allowed, self.chores = allowed[:, self.firsts], chores[self.firsts]
        self.values = matrix.values[:, self.firsts] * self.allowed
        self.rows = list(map(key, cells.copy()))

    def whole(self, seat: int, kinds: Array | int) -> Any:
        """Exact values."""
        return self.matrix.whole(seat)[self.firsts[kinds]]

    def allocation(self, held: Array) -> Allocation:
        """From how many of each kind each player has. What is left over goes where it does most."""
        matrix, counts = self.matrix, np.zeros(self.matrix.values.shape, np.int32)
        for kind, seat in np.argwhere(held.T).tolist():
            wanted = held[seat, kind]
            for place in self._goods[kind]:
                counts[seat, place] = min(wanted, matrix.supply[place] - counts[:, place].sum())
                if not (wanted := wanted - counts[seat, place]):
                    break
        return matrix.allocation(matrix.filled(counts))


class Rest:
    """What is left to divide after `given`. A group's players are alike, also in their `traits`."""

    def __init__(self, market: Market, given: Given, traits: Sequence[Hashable]) -> None:
        self.market, self.given = market, given
        self.supply, has = market.supply.copy(), [0] * len(traits)
        for seat, kind in given:
            self.supply[kind] -= 1
            has[seat] += int(market.whole(seat, kind))
        self.groups = _classes(zip(market.rows, has, traits, strict=True))
        self.seats = [group[0] for group in self.groups]
        self.sizes = np.array(list(map(len, self.groups)))
        self.has = [has[seat] for seat in self.seats]
        self.values, self.allowed = market.values[self.seats], market.allowed[self.seats]
