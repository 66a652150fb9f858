"""A cake as goods that may be split: the stretches on which every player's taste is even."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from fairwire.errors import InputError
from fairwire.model.cake.piece import Interval, Piece, union
from fairwire.model.cake.valuations import PiecewiseConstant
from fairwire.model.goods.valuations import MOST_GOODS, Additive
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.resource import Resource
from fairwire.solver.problem import Solution
from fairwire.wording import listed


class Stretches:
    def __init__(self, cake: Resource, valuations: dict[str, Any]) -> None:
        if others := [
            p for p, each in valuations.items() if not isinstance(each, PiecewiseConstant)
        ]:
            raise InputError(
                "a cake is solved for only if all valuations are piecewise constant, unlike "
                f"that of {listed(others)}; use run"
            )
        edges = sorted({point for each in valuations.values() for point in each.breaks})
        if len(edges) > MOST_GOODS + 1:
            raise InputError(
                f"the valuations have more than the limit of {MOST_GOODS:,} segments between them"
            )
        self._cells = {f"stretch {n}": cell for n, cell in enumerate(pairwise(edges), 1)}
        names = tuple(self._cells)
        self.goods = Goods(goods=names, divisible=names, entitlements=cake.entitlements)
        self.valuations = {
            player: Additive(
                {name: _exactly(each.value([cell])) for name, cell in self._cells.items()}
            )
            for player, each in valuations.items()
        }

    def pieces(self, solution: Solution) -> dict[str, Piece]:
        """In a stretch that is shared, whoever had the one before comes first, to save a cut."""
        slices: dict[str, list[Interval]] = {player: [] for player in self.valuations}
        whole = {
            good: player
            for player, bundle in (solution.allocation or {}).items()
            for good in bundle
        }
        last = None
        for name, (start, end) in self._cells.items():
            parts = (
                {whole[name]: 1.0}
                if name in whole
                else {
                    p: hers[name] for p, hers in (solution.fractions or {}).items() if name in hers
                }
            )
            left, done = start, 0.0
            for place, player in enumerate(sorted(parts, key=lambda each: each != last), 1):
                done += parts[player]
                right = end if place == len(parts) else min(start + done * (end - start), end)
                slices[last := player].append((left, right))
                left = right
        return {player: union(intervals) for player, intervals in slices.items()}


def _exactly(value: float) -> Fraction:
    return Fraction(value) if value > 1e-100 else Fraction(0)
