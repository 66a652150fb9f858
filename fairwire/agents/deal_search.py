"""Finding deals, one kind at a time.

Each deal is one player's to find, so that no search is made twice: a gift is the giver's, and any
other deal is that of the earliest seat among those searched.
"""

import asyncio
from collections.abc import Awaitable, Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from fairwire.model.goods.rationality import NEVER, Rationality, Scoring
from fairwire.model.goods.valuations import Allocation, Bundle
from fairwire.protocols.negotiation.deals import Kind

# Two players sharing k goods have 2^k ways to do it, and a group's search takes 3^k steps a member.
MOST_GOODS_IN_PAIR = 14
MOST_GOODS_IN_GROUP = 12

# What a player says that bundles are worth to her; None if she does not say.
Quotes = Callable[[str, Sequence[Bundle]], Awaitable[list[float] | None]]
Move = dict[str, tuple[str, str]]  # for each good that moves, from whom and to whom


@dataclass
class Survey:
    """One player's look at one state of the ledger."""

    me: str
    bundles: Allocation  # of those present, in seat order
    rule: Rationality
    quotes: Quotes
    complete: bool = True  # whether every deal was looked at
    _found: list[tuple[float, Move]] = field(default_factory=list)

    async def moves(self, kind: Kind) -> list[Move]:
        """Deals of this kind that the quotes make worth proposing, best first."""
        seats = list(self.bundles)
        later = seats[seats.index(self.me) + 1 :]
        if kind == "multilateral":
            await self._in_groups(later)
        else:
            peers = later if kind in ("swap", "bilateral") else set(seats) - {self.me}
            await asyncio.gather(*(self._with(peer, kind) for peer in seats if peer in peers))
        return [move for _, move in sorted(self._found, key=lambda found: -found[0])]

    async def _with(self, peer: str, kind: Kind) -> None:
        mine, theirs = self.bundles[self.me], self.bundles[peer]
        pool = {"cluster": mine, "bilateral": mine | theirs}.get(kind, ())
        if len(pool) > MOST_GOODS_IN_PAIR:
            self.complete = False
        elif kept := list(_keepings(kind, mine, theirs)):
            values = await self._values(
                {self.me: [mine, *kept], peer: [theirs, *((mine | theirs) - each for each in kept)]}
            )
            if values:
                before, *after = zip(*values, strict=True)
                merits = [self.rule.merit(before, each) for each in after]
                best = sorted(range(len(kept)), key=lambda at: -merits[at])
                for at in best if kind == "one-good" else best[:4]:
                    self._keep(merits[at], {self.me: kept[at], peer: (mine | theirs) - kept[at]})

    async def _in_groups(self, later: list[str]) -> None:
        """Threes first, which reveal less. A search of the whole group covers every smaller one."""
        for others in combinations(later, 2) if len(later) > 2 else ():
            await self._among([self.me, *others])
            if self._found:
                return
        if len(later) >= 2:
            self.complete = True
            await self._among([self.me, *later])

    async def _among(self, group: list[str]) -> None:
        pool = sorted(good for player in group for good in self.bundles[player])
        if len(pool) > MOST_GOODS_IN_GROUP:
            self.complete = False
            return
        every: list[Bundle] = [frozenset()]  # a bundle's place here is its bit mask
        for good in pool:
            every += [bundle | {good} for bundle in every]
        if not (values := await self._values(dict.fromkeys(group, every))):
            return
        held = [every.index(self.bundles[player]) for player in group]
        before = [row[mask] for row, mask in zip(values, held, strict=True)]
        for scoring in self.rule.scorings(before):
            masks = await _best_partition(values, held, scoring)
            if parties := [at for at, mask in enumerate(masks) if mask != held[at]]:
                merit = self.rule.merit(
                    [before[at] for at in parties], [values[at][masks[at]] for at in parties]
                )
                self._keep(merit, {group[at]: every[masks[at]] for at in parties})

    async def _values(self, wanted: dict[str, list[Bundle]]) -> list[list[float]] | None:
        rows = await asyncio.gather(*(self.quotes(*each) for each in wanted.items()))
        self.complete &= None not in rows
        return None if None in rows else [row for row in rows if row]

    def _keep(self, merit: float, after: Allocation) -> None:
        if merit > 0:
            owner = {good: player for player in after for good in self.bundles[player]}
            moved = ((good, to) for to, bundle in after.items() for good in sorted(bundle))
            self._found.append((merit, {g: (owner[g], to) for g, to in moved if owner[g] != to}))


def _keepings(kind: Kind, mine: Bundle, theirs: Bundle) -> Iterator[Bundle]:
    """What the searcher would hold after each deal of this kind."""

    def parts(bundle: Bundle, sizes: Iterable[int]) -> list[Bundle]:
        return [frozenset(part) for size in sizes for part in combinations(sorted(bundle), size)]

    gives, takes = {
        "one-good": ([1], [0]),
        "cluster": (range(2, len(mine) + 1), [0]),
        "swap": ([1], [1]),
        "bilateral": (range(1, len(mine) + 1), range(1, len(theirs) + 1)),
    }[kind]
    taken = parts(theirs, takes)
    return ((mine - gift) | gain for gift in parts(mine, gives) for gain in taken)


async def _best_partition(values: list[list[float]], held: list[int], score: Scoring) -> list[int]:
    """The bundles, as masks, with the highest total score: dynamic programming over subsets."""
    size = len(values[0])
    totals, choices = [0.0] + [NEVER] * (size - 1), []
    for place, row in enumerate(values):
        scores = [0.0 if mask == held[place] else score(place, row[mask]) for mask in range(size)]
        best, chosen = [NEVER] * size, [0] * size
        for used, total in enumerate(totals):
            free = mask = size - 1 - used
            while total > NEVER:
                if total + scores[mask] > best[used | mask]:
                    best[used | mask], chosen[used | mask] = total + scores[mask], mask
                if not mask:
                    break
                mask = (mask - 1) & free
        totals = best
        choices.append(chosen)
        await asyncio.sleep(0)  # the agent must go on answering meanwhile
    masks, left = [], size - 1
    for chosen in reversed(choices):
        masks.append(chosen[left])
        left -= chosen[left]
    return masks[::-1]
