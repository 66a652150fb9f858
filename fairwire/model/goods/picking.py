"""Picking goods in turn: whose turn it is, and what the limits let her have."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from fairwire.model.goods.limits import Limits
from fairwire.model.goods.placements import Placements


class Picking:
    def __init__(
        self,
        players: Sequence[str],
        goods: Sequence[str],
        limits: Limits,
        entitlements: Mapping[str, Fraction],
    ) -> None:
        self._limits, self._left = limits, {good: limits.supply(good) for good in goods}
        self._weights = [Fraction(entitlements.get(player, 1)) for player in players]
        self.restricted = bool(limits.stated().keys() - {"copies"})
        self._placements = Placements(players, goods, limits) if self.restricted else None
        self.bundles: dict[str, list[str]] = {player: [] for player in players}
        self.withheld: dict[str, set[str]] = {player: set() for player in players}

    def turns(self) -> Iterator[str]:
        """Next is whoever has the fewest picks per unit. One who takes nothing in hers is out."""
        players, whole = list(self.bundles), math.lcm(*{w.numerator for w in self._weights})
        steps = [whole // weight.numerator * weight.denominator for weight in self._weights]
        # Of two with equally few, the greater entitlement goes first, and then the earlier seat.
        queue = sorted((0, step, seat) for seat, step in enumerate(steps))
        while self._left and queue:
            picks, step, seat = heapq.heappop(queue)
            had = len(self.bundles[player := players[seat]])
            if had != self._limits.at_most.get(player):
                yield player
            if len(self.bundles[player]) > had:
                heapq.heappush(queue, (picks + step, step, seat))

    def offer(self, player: str) -> tuple[str, ...]:
        """All that she may pick now. What only others' needs keep from her is noted as withheld."""
        if not self._placements:
            return tuple(self._left)
        closed = self._limits.closed_to(player, self.bundles[player])
        allowed = [good for good in self._left if good not in closed]
        offer = tuple(self._placements.open_to(player, allowed))
        if len(offer) < len(allowed):
            self.withheld[player] |= set(allowed).difference(offer)
        return offer

    def last_open(self, player: str, wished: list[str]) -> str | None:
        """The last of `wished` that is on offer. Those that are gone for good are cut off it."""
        closed = self._limits.closed_to(player, self.bundles[player]) if self._placements else ()
        while wished and (wished[-1] not in self._left or wished[-1] in closed):
            wished.pop()
        if wished and self._placements and not self._placements.open_to(player, wished[-1:]):
            offer = set(self.offer(player))
            return next((good for good in reversed(wished) if good in offer), None)
        return wished[-1] if wished else None

    def take(self, player: str, good: str) -> None:
        self.bundles[player].append(good)
        self._left[good] -= 1
        if not self._left[good]:
            del self._left[good]
        if self._placements:
            self._placements.give(player, good)
