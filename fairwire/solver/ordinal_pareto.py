"""Pareto efficiency, where some preferences have no numbers.

An allocation is *not* efficient if another is surely no worse for all and surely better for one. It
is *necessarily* efficient if no other could be, however the preferences are completed. In between
it is *possibly* efficient. Either witness is looked for among small trades first, and then among
all allocations. Rankings need no such search (Aziz, Biró, Lang, Lesca and Monnot): the first kind
of witness is a cycle of exchanges, and where all rank every good, the second is a swap of two for
one.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, pairwise, permutations, product
from typing import NamedTuple, cast

from fairwire.model.criteria.ordinal_envy import Grade, at_least
from fairwire.model.goods.limits import Limits
from fairwire.model.goods.ordinal import Ranking
from fairwire.model.goods.valuations import GoodsValuation
from fairwire.solver.programs.clock import Clock, OutOfTime

Bundles = dict[str, tuple[str, ...]]

_MOST_TO_RECUR = 500  # players; with more, trying every allocation would never end anyway


class Efficiency(NamedTuple):
    grade: Grade | None  # None if time ran out before anything was shown
    witness: Bundles | None = None


class Division(NamedTuple):
    valuations: Mapping[str, GoodsValuation]
    bundles: Bundles
    goods: Sequence[str]
    limits: Limits
    disposal: bool


def efficiency(division: Division, seconds: float) -> Efficiency:
    """`possibly` without a witness means that there was no time to tell it from `necessarily`."""
    valuations, _, goods, limits, _ = division
    rankings = [each for each in valuations.values() if isinstance(each, Ranking)]
    plain = len(rankings) == len(valuations) and not limits
    search, found = _Search(division, Clock(seconds)), Efficiency(None)
    with suppress(OutOfTime):
        sure = chain(search.gifts(), _cycles(division) if plain else search.swaps())
        if better := search.first(sure, surely=True) or (not plain and search.any(surely=True)):
            return Efficiency("not", better)
        found = Efficiency("possibly")
        if not (rival := search.first(search.two_for_one(), surely=False)) and not (
            plain and all(len(each.goods) == len(goods) for each in rankings)
        ):
            rival = search.first(search.swaps(), surely=False) or search.any(surely=False)
        found = Efficiency("possibly" if rival else "necessarily", rival)
    return found


def _without(bundle: Sequence[str], *items: str) -> tuple[str, ...]:
    return tuple((Counter(bundle) - Counter(items)).elements())


class _Search:
    """A trade is the new bundles of those whose bundles change."""

    def __init__(self, division: Division, clock: Clock) -> None:
        self._valuations, self._held, self._goods, self._limits, disposal = division
        self._clock, self._spare = clock, self._limits.left_over(self._goods, self._held)
        self._may_stay = (
            sum(map(self._limits.supply, self._goods)) if disposal else len(self._spare)
        )

    def gifts(self) -> Iterator[Bundles]:
        for taker, hers in self._held.items():
            yield from ({taker: (*hers, good)} for good in dict.fromkeys(self._spare))
        for giver, his in self._held.items():
            valuation = self._valuations[giver]
            for good in dict.fromkeys(his):
                if not isinstance(valuation, Ranking) or good not in valuation.place:
                    takers = (each for each in self._held.items() if each[0] != giver)
                    yield from (
                        {giver: _without(his, good), t: (*hers, good)} for t, hers in takers
                    )

    def swaps(self) -> Iterator[Bundles]:
        for (one, his), (other, hers) in permutations(self._held.items(), 2):
            for give, take in product(his, hers) if one < other else ():
                yield {one: (*_without(his, give), take), other: (*_without(hers, take), give)}

    def two_for_one(self) -> Iterator[Bundles]:
        for (one, his), (other, hers) in permutations(self._held.items(), 2):
            if isinstance(ranking := self._valuations[one], Ranking):
                places = {good: ranking.place[good] for good in his if good in ranking.place}
                worst = sorted(places, key=places.__getitem__)[-2:]
                for take in ranking.worth_removing(hers) if len(worst) == 2 else ():
                    yield {
                        one: (*_without(his, *worst), take),
                        other: (*_without(hers, take), *worst),
                    }

    def _gains(self, player: str, bundle: tuple[str, ...], surely: bool) -> bool | None:
        """Whether she is, or may be, better off; None if she is, or may be, worse off."""
        self._clock.check()
        valuation, old = self._valuations[player], self._held[player]
        if any(self._limits.breaches_by(player, bundle)):
            return None
        kept, gained = at_least(valuation, bundle, old), not at_least(valuation, old, bundle)
        return gained if kept or (gained and not surely) else None

    def first(self, trades: Iterable[Bundles], *, surely: bool) -> Bundles | None:
        for trade in trades:
            gains = [self._gains(player, bundle, surely) for player, bundle in trade.items()]
            if None not in gains and any(gains):
                return self._held | trade
        return None

    def any(self, *, surely: bool) -> Bundles | None:
        players, hopeless = list(self._held), set[Hashable]()
        if len(players) > _MOST_TO_RECUR:
            raise OutOfTime
        known: dict[tuple[int, tuple[int, ...]], bool | None] = {}

        def share_out(seat: int, left: tuple[int, ...], gained: bool) -> Bundles | None:
            if seat == len(players):
                return {} if gained and sum(left) <= self._may_stay else None
            if (seat, left, gained) in hopeless:
                return None
            player, all_that_is_left = (
                players[seat],
                seat == len(players) - 1 and not self._may_stay,
            )
            most = map(min, left, (self._limits.most_of(player, good) for good in self._goods))
            for counts in [left] if all_that_is_left else product(*(range(n + 1) for n in most)):
                self._clock.check()
                if (seat, counts) not in known:
                    known[seat, counts] = self._gains(player, self._bundle(counts), surely)
                if (gains := known[seat, counts]) is not None:
                    rest = tuple(a - b for a, b in zip(left, counts, strict=True))
                    if (others := share_out(seat + 1, rest, gained or gains)) is not None:
                        return {player: self._bundle(counts)} | others
                if len(known) > 1_000_000:
                    known.clear()
            hopeless.add((seat, left, gained))
            return None

        return share_out(0, tuple(map(self._limits.supply, self._goods)), False)

    def _bundle(self, counts: Sequence[int]) -> tuple[str, ...]:
        return tuple(good for good, n in zip(self._goods, counts, strict=True) for _ in range(n))


def _cycles(division: Division) -> Iterator[Bundles]:
    """A good leads to its holder's place for it, a place to its goods and to the place above."""
    rankings = cast(Mapping[str, Ranking], division.valuations)
    holder = {good: player for player, bundle in division.bundles.items() for good in bundle}
    edges: dict[Hashable, list[Hashable]] = {good: [] for good in division.goods}
    for player, ranking in rankings.items():
        for at, level in enumerate(ranking.order):
            edges[player, at] = [*level, *[(player, at - 1)] * bool(at)]
            for good in (good for good in level if holder.get(good) == player):
                edges[good].append((player, at))
    component = _components(edges)
    for player, ranking in rankings.items():
        for above, below in pairwise((player, at) for at in range(len(ranking.order))):
            if component[above] == component[below]:
                ring = [node for node in _path(edges, above, below) if isinstance(node, str)]
                taker = {good: holder[ring[at - 1]] for at, good in enumerate(ring)}
                yield {
                    each: (
                        *_without(division.bundles[each], *ring),
                        *(g for g in ring if taker[g] == each),
                    )
                    for each in taker.values()
                }
                return


def _components(edges: Mapping[Hashable, list[Hashable]]) -> dict[Hashable, Hashable]:
    """For each node, one that stands for all that it can reach and be reached from (Kosaraju)."""
    finished, seen = [], set[Hashable]()
    stack: list[tuple[Hashable, Iterator[Hashable]]] = [(None, iter(edges))]
    while stack:
        if (node := next((each for each in stack[-1][1] if each not in seen), None)) is None:
            finished.append(stack.pop()[0])
        else:
            seen.add(node)
            stack.append((node, iter(edges[node])))
    back: dict[Hashable, list[Hashable]] = {node: [] for node in edges}
    for node, onward in edges.items():
        for each in onward:
            back[each].append(node)
    component: dict[Hashable, Hashable] = {}
    for root in reversed(finished[:-1]):
        left = [root]
        while left:
            if (node := left.pop()) not in component:
                component[node] = root
                left += back[node]
    return component


def _path(
    edges: Mapping[Hashable, list[Hashable]], start: Hashable, end: Hashable
) -> list[Hashable]:
    came_from, queue = {start: start}, [start]
    for node in queue:
        for each in (each for each in edges[node] if each not in came_from):
            came_from[each] = node
            queue.append(each)
    path = [end]
    while path[-1] != start:
        path.append(came_from[path[-1]])
    return path[::-1]
