"""Local search on additive values: one player's best move or swap within the limits."""

from collections.abc import Callable

import numpy as np

from fairwire.solver.additive.matrix import Matrix
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.cover import Array

# How much better it is that two players have these utilities than the ones they have. Above 0 is a
# gain. Its arguments are the present utilities, the one's seat and the other's, and the new ones.
Gain = Callable[[Array, int, Array, Array, Array], Array]

_OWN, _OTHERS = 32, 1500  # the most items that one step looks at, on each side
_TRIES = 8  # of the best changes, where clashes may rule them out


class Holdings:
    """Each item has a good and a holder. One more holder has what is over."""

    def __init__(self, matrix: Matrix, values: Array, counts: Array, clock: Clock) -> None:
        self.matrix, self.clock, self.rng = matrix, clock, np.random.default_rng(0)
        players, limits = len(counts), matrix.problem.limits
        spare = np.minimum(matrix.supply - counts.sum(0), 2)
        self.held = np.pad(np.vstack([counts, spare]), ((0, 0), (0, 1)))
        self.values = np.pad(values, ((0, 1), (0, 1)))
        self.most = np.pad(matrix.useful, ((0, 1), (0, 1)), constant_values=1 << 30)
        pairs = self.held.nonzero()
        self.holders, self.goods = (np.repeat(each, self.held[pairs]) for each in pairs)
        self.sizes = self.held.sum(1)
        self._least = np.array(
            [*(limits.at_least.get(p, 0) for p in matrix.players), self.sizes[-1]]
        )
        self._room = np.array(
            [*(limits.at_most.get(p, 1 << 30) for p in matrix.players), self.sizes[-1]]
        )
        self.utilities = (self.held * self.values).sum(1)
        self._seats = np.arange(players)

    @property
    def counts(self) -> Array:
        return self.held[:-1, :-1]

    def move(self, item: int, taker: int) -> None:
        good, giver = self.goods[item], self.holders[item]
        self.holders[item] = taker
        for seat, change in ((giver, -1), (taker, 1)):
            self.held[seat, good] += change
            self.sizes[seat] += change
            self.utilities[seat] += change * self.values[seat, good]

    def descend(self, gain: Gain, most_sweeps: int = 50) -> None:
        """Make the best changes, the poorest player's first, until none is left."""
        waiting = np.ones(len(self.held), bool)
        for _ in range(most_sweeps):
            for seat in np.argsort(self.utilities[:-1], kind="stable").tolist():
                if waiting[seat]:
                    self.clock.check()
                    other = self._step(seat, gain)
                    waiting[seat if other is None else other] = other is not None
            if not waiting[:-1].any():
                return

    def _some(self, items: Array, most: int) -> Array:
        return items if len(items) <= most else self.rng.choice(items, most, replace=False)

    def _step(self, seat: int, gain: Gain) -> int | None:
        """Rows are what she gives, and columns what she gets; the last of each are nothing."""
        values, hers, none = self.values, self.holders == seat, len(self.matrix.goods)
        gives, gets = self._some(hers.nonzero()[0], _OWN), self._some((~hers).nonzero()[0], _OTHERS)
        takers = self._some(self._seats, _OTHERS)
        out = np.append(self.goods[gives], none)[:, None]
        back = np.append(self.goods[gets], np.full(len(takers), none))
        others = np.append(self.holders[gets], takers)
        mine = self.utilities[seat] + values[seat, back] - values[seat, out]
        theirs = (self.utilities[others] - values[others, back]) + values[others, out]
        gains = gain(self.utilities, seat, others, mine, theirs) * (
            (others != seat) & (out != back)
        )
        if self.matrix.problem.limits or self.matrix.problem.disposal:
            held, most, sizes = self.held, self.most, self.sizes
            gains *= (held[seat, back] < most[seat, back]) & (held[others, out] < most[others, out])
            grows, shrinks = sizes < self._room, sizes > self._least
            gains[-1] *= grows[seat] & shrinks[others]
            gains[:, len(gets) :] *= shrinks[seat] & grows[takers]
        for _ in range(_TRIES):
            row, column = divmod(int(gains.argmax()), len(others))
            if not gains[row, column] > 0:
                break
            moves = [(item, others[column], seat) for item in gives[row : row + 1]]
            moves += [(item, seat, others[column]) for item in gets[column : column + 1]]
            for item, taker, _giver in moves:
                self.move(item, taker)
            if not any(self._clashes(taker) for _, taker, _ in moves):
                return int(others[column])
            for item, _taker, giver in moves:
                self.move(item, giver)
            gains[row, column] = 0
        return None

    def _clashes(self, seat: int) -> bool:
        lists_of, names = self.matrix.problem.limits.lists_of, self.matrix.goods
        if not lists_of or seat == len(self._seats):
            return False
        lists = [n for at in self.goods[self.holders == seat] for n in lists_of.get(names[at], ())]
        return len(set(lists)) < len(lists)
