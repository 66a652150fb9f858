"""Where all players bid in XOR or OR, an allocation is a packing of bids."""

from collections.abc import Hashable
from contextlib import suppress

from fairwire.model.goods.valuations import Allocation, Bids, Xor
from fairwire.solver.programs.bundle_value import TooHard
from fairwire.solver.programs.clock import OutOfTime
from fairwire.solver.programs.packing import Packing
from fairwire.solver.search import Search


class Auction:
    def __init__(self, search: Search) -> None:
        self._search, valuations = search, search.problem.valuations
        self._bids = [
            (player, goods, value)
            for player, valuation in valuations.items()
            if isinstance(valuation, Bids)
            for goods, value in valuation.entries
            if value
        ]

        def claims(player: str, goods: frozenset[str], number: int) -> list[Hashable]:
            """Of a player's XOR bids only one can win, as if all named one more good."""
            exclusive = isinstance(valuations[player], Xor)
            return [*sorted(goods), (player,)] if exclusive else [*sorted(goods)] or [number]

        numbered = enumerate(self._bids)
        self._packing = Packing([(claims(p, goods, n), v) for n, (p, goods, v) in numbered])

    def allocation(self) -> Allocation:
        allocation: Allocation = dict.fromkeys(self._search.problem.valuations, frozenset())
        for player, goods, _ in map(self._bids.__getitem__, self._packing.best):
            allocation[player] |= goods
        return allocation

    def maximise_sum(self) -> bool:
        """Whether the greatest sum of utilities is proven."""
        search = self._search
        try:
            with search.turn(search.seconds_left * 0.9):  # the rest is for valuing the bundles
                return self._packing.search(search) and self._offered()
            raise OutOfTime
        finally:
            search.bounded(self._packing.bound * float(search.problem.objective.weights[0]))
            self._offered()

    def _offered(self) -> bool:
        with suppress(TooHard):
            self._search.offer(self.allocation())
            return True
        return False
