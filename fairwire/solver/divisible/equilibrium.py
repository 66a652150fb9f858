"""The exact Nash optimum of the divisible goods, from one that is close to it.

At the optimum each player has a rate, her power over her utility, and each good goes only to those
for whom rate times value is highest. Who shares a good with whom forms a forest. Given that, the
rates and the parts follow exactly; where they show the forest to be wrong, it is mended.
"""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from fairwire.solver.divisible.split import Division, Split
from fairwire.solver.programs.clock import Clock

Edge = tuple[str, str]  # a player and a good

_NOISE = Fraction(1, 10**13)  # values that were floats may be meant to tie, and miss by less


def sharpened(split: Split, near: Division, clock: Clock) -> Division | None:
    """None if it was not found; also with chores, or a player at 0, where this does not apply."""
    takers = {good: split.takers(good) for good in split.goods}
    wanted = {g: [p for p in ps if split.worth[p][g] > 0] for g, ps in takers.items()}
    if min(split.utilities(near)) <= 0 or any(
        min(each.values()) < 0 for each in split.worth.values()
    ):
        return None
    market = _Market(split, near)
    sizes = {
        (p, g): x for p, parts in near.parts.items() for g, x in parts.items() if p in wanted[g]
    }
    edges = sorted(sizes, key=lambda edge: -sizes[edge])
    for _ in range(8 * len(split.players) + 8):
        clock.check()
        rates, prices, parts = market.solve(edges)
        edges = sorted(parts, key=lambda edge: -parts[edge])
        if edges and parts[edges[-1]] < -_NOISE:
            edges.pop()
            continue
        bids = ((rates[p] * split.worth[p][g] / prices[g], p, g) for g in prices for p in wanted[g])
        if (best := max(bids, default=(1, "", "")))[0] > 1 + _NOISE:
            edges.insert(0, best[1:])
            continue
        exact = {
            p: {g: x for g, x in hers.items() if g not in prices} for p, hers in near.parts.items()
        }
        kept, sums = (
            {edge: part for edge, part in parts.items() if part > _NOISE},
            defaultdict[str, Fraction](Fraction),
        )
        for (_, good), part in kept.items():
            sums[good] += part
        for (player, good), part in kept.items():
            exact[player][good] = part / sums[good]
        return (
            Division(near.bundles, exact)
            if prices.keys() == {g for g in wanted if wanted[g]}
            else None
        )
    return None


class _Market:
    def __init__(self, split: Split, near: Division) -> None:
        self._worth, valuations = split.worth, split.problem.valuations
        powers = split.problem.objective.powers or [Fraction(1)] * len(valuations)
        self._powers = dict(zip(split.players, powers, strict=True))
        self._has = {
            player: each.exact(near.bundles[player]) for player, each in valuations.items()
        }

    def solve(
        self, edges: list[Edge]
    ) -> tuple[dict[str, Fraction], dict[str, Fraction], dict[Edge, Fraction]]:
        """Rates, prices and parts, on the forest of those edges that close no cycle."""
        goods_of, holders = self._forest(edges)
        rates, prices, parts = dict[str, Fraction](), dict[str, Fraction](), dict[Edge, Fraction]()
        for root in self._powers:
            if root in rates:
                continue
            rates[root], players, order = Fraction(1), [root], list[tuple[str, str, list[str]]]()
            for player in players:
                for good in (good for good in goods_of[player] if good not in prices):
                    prices[good] = rates[player] * self._worth[player][good]
                    others = [other for other in holders[good] if other != player]
                    rates |= {other: prices[good] / self._worth[other][good] for other in others}
                    players += others
                    order.append((player, good, others))
            # What the players of a tree can spend is what its goods, and their own, are worth.
            worth = sum(prices[good] for _, good, _ in order) + sum(
                rates[p] * self._has[p] for p in players
            )
            money = sum((self._powers[p] for p in players), Fraction(0))
            scale = money / worth if worth > 0 else Fraction(10**30)
            rates |= {player: rates[player] * scale for player in players}
            to_spend = {p: self._powers[p] - rates[p] * self._has[p] for p in players}
            for player, good, others in reversed(order):
                prices[good] *= scale
                parts |= {(other, good): to_spend[other] / prices[good] for other in others}
                parts[player, good] = 1 - sum((parts[other, good] for other in others), Fraction(0))
                to_spend[player] -= parts[player, good] * prices[good]
        return rates, prices, parts

    def _forest(self, edges: list[Edge]) -> tuple[Mapping[str, list[str]], Mapping[str, list[str]]]:
        tree = {player: player for player in self._powers}
        goods_of: dict[str, list[str]] = {player: [] for player in self._powers}
        holders: dict[str, list[str]] = {}
        for player, good in edges:
            if good in holders:
                if (old := tree[player]) == (new := tree[holders[good][0]]):
                    continue
                tree = {each: new if mark == old else mark for each, mark in tree.items()}
            holders.setdefault(good, []).append(player)
            goods_of[player].append(good)
        return goods_of, holders
