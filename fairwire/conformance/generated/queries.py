"""Queries made for a valuation: at its edges, inside its spikes, and within a hair of its ties."""

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise
from random import Random
from typing import Any

from fairwire.model.cake.piece import CAKE, NOTHING, Piece, split
from fairwire.model.cake.valuations import CakeValuation
from fairwire.model.goods.measures import alone
from fairwire.model.goods.ordinal import Ordinal, deciding
from fairwire.model.goods.valuations import Additive, GoodsValuation
from fairwire.protocols.cake.knife_queries import Call, Halve, Stop
from fairwire.protocols.cake.queries import Choose, Cut, Diminish, Evaluate, Label, Mark, Trim
from fairwire.protocols.goods.queries import Appraise, Comparison, Pick, Rank, Reveal, WireBundle
from fairwire.protocols.negotiation.queries import Declare, Quote
from fairwire.protocols.query import Query

Queries = Iterator[Query[Any]]

_HAIRS = (4e-9, -4e-9, 1e-7, -1e-7, 1e-5, 0)  # the least is just past what honesty forgives
_LENGTHS = (2, 3, 5, 40, 1100)  # past the usual sizes of a fixed buffer
_RATIOS = ("1", "2", "3", "1/2", "2/3", "7/5", "1000003/2000000")


class Cakes:
    def __init__(self, valuation: CakeValuation, rng: Random) -> None:
        self._valuation, self._rng, self._value = valuation, rng, valuation.value

    def point(self) -> float:
        """Anywhere, or where much of the value is, or on a break."""
        rng, breaks = self._rng, getattr(self._valuation, "breaks", (0.0, 1.0))
        if (luck := rng.random()) < 0.3:
            return self._valuation.mark(CAKE, rng.random())
        return rng.random() if luck < 0.8 else float(rng.choice(breaks))

    def piece(self, intervals: int | None = None) -> Piece:
        count = intervals or self._rng.choice([1, 1, 2, 5])
        ends = sorted({self.point() for _ in range(2 * count)})
        return tuple(zip(ends[::2], ends[1::2], strict=False)) or CAKE

    def pieces(self, count: int) -> tuple[Piece, ...]:
        """A division, of which the best piece comes last in a long list."""
        ends = sorted([0.0, 1.0, *(self.point() for _ in range(count + min(count // 2, 20)))])
        parts: list[list[tuple[float, float]]] = [[] for _ in range(count)]
        for at, (start, end) in enumerate(pairwise(ends)):
            parts[at % count] += [(start, end)] if start < end else []
        pieces = list(map(tuple, parts))
        self._rng.shuffle(pieces)
        return tuple(sorted(pieces, key=self._value) if count > 5 else pieces)

    def near_ties(self) -> Iterator[tuple[Piece, ...]]:
        for hair in _HAIRS:
            share = self._rng.uniform(0.34, 0.49)
            left, right = (self._valuation.mark(CAKE, at) for at in (share, 1 - share - hair))
            yield ((0.0, left),), ((left, right),), ((right, 1.0),)

    def lone(self) -> list[Piece]:
        return [CAKE, self.piece(40), ((0.0, 0.5), (0.5, 1.0)), *(self.piece() for _ in range(7))]

    def lists(self) -> list[tuple[Piece, ...]]:
        odd = (NOTHING, self.piece(300), self.piece(1), NOTHING)
        return [
            *map(self.pieces, _LENGTHS[:3]),
            *self.near_ties(),
            odd,
            *map(self.pieces, _LENGTHS[3:]),
        ]

    def mark(self) -> Queries:
        yield from (Mark(CAKE, share) for share in (0.0, 1e-7, 1 - 1e-7, 1.0))
        yield from (Mark(CAKE, (n + self._rng.random()) / 12) for n in range(12))
        yield from (Mark(piece, self._rng.random()) for piece in [*self.lone(), self.piece(300)])

    def cut(self) -> Queries:
        yield from (Cut(piece, self._rng.randint(2, 7)) for piece in self.lone())
        yield Cut(CAKE, 70)

    def choose(self) -> Queries:
        yield from map(Choose, [(self.piece(),), *self.lists()])

    def label(self) -> Queries:
        for pieces in self.lists():
            count, hair = self._rng.randint(1, len(pieces)), self._rng.choice(_HAIRS)
            values = sorted(map(self._value, pieces))
            yield Label(pieces, _within((values[count - 1] + hair) / (sum(values) or 1)), count)
        yield from (Label(pieces, 0.5, 3) for pieces in (self.pieces(2), self.pieces(3)))
        for pieces in self.near_ties():
            yield Label(pieces, _within(self._value(pieces[0])), 2)

    def diminish(self) -> Queries:
        for at, piece in enumerate(self.lone()):
            part = split(piece, self.point())[at % 2] or piece
            yield Diminish(part, piece, self._rng.random() / 2, "left" if at % 3 else "right")
        for at, hair in enumerate(_HAIRS):
            share = _within(self._value(piece := self.piece()) + hair)
            yield Diminish(piece, CAKE, share, "left" if at < 2 else "right")

    def trim(self) -> Queries:
        yield from map(Trim, self.lists())

    def evaluate(self) -> Queries:
        yield from map(Evaluate, self.lists())

    def stop(self) -> Queries:
        yield from (Stop(piece, self._rng.random(), self.point()) for piece in self.lone())
        for hair in _HAIRS:
            piece, knife = ((self._rng.random() / 4, 1.0),), self._rng.uniform(0.3, 0.9)
            passed = self._value(split(piece, knife)[0]) + hair
            yield Stop(piece, _within(passed / (self._value(piece) or 1)), knife)

    def halve(self) -> Queries:
        yield from (Halve(tuple(self.point() for _ in range(n))) for n in (0, 1, 3, 70))

    def call(self) -> Queries:
        def pair() -> tuple[float, float]:
            low, high = sorted((self.point(), self.point()))
            return low, high

        yield from (Call(tuple(pair() for _ in range(n))) for n in (0, 1, 5, 1000))
        yield from (Call((middle[0],)) for _, middle, _ in self.near_ties())
        for left, (middle,), _ in self.near_ties():  # the middle piece is then the rival
            rival = self._valuation.mark(CAKE, 2 * self._value(left) + self._rng.choice(_HAIRS))
            yield Call(((middle[0], rival),))


def _within(share: float) -> float:
    return min(max(share, 0.0), 1.0)


class Bundles:
    def __init__(self, valuation: GoodsValuation, rng: Random) -> None:
        self._every, self._bids = (
            (*valuation.goods, "unheard of"),
            not isinstance(valuation, Ordinal),
        )
        self._valuation = valuation = deciding(valuation)
        self._rng = rng
        # Beside a vast value the others are lost in a float, so it is only asked about by itself.
        self.goods = [good for good in self._every if abs(alone(valuation, good)) < 1e12]
        self.goods = self.goods if len(self.goods) > 1 else list(self._every)
        self._additive = isinstance(valuation, Additive)

    def bundle(self, most: int = 5) -> WireBundle:
        pool = self.goods[:24] if self._rng.random() < 0.7 and most <= 5 else self.goods
        size = self._rng.randint(0, most) if most <= 5 else most
        return tuple(self._rng.sample(pool, min(size, len(pool))))

    def bundles(self, count: int) -> tuple[WireBundle, ...]:
        return tuple(self.bundle() for _ in range(count))

    def near_ties(self) -> list[tuple[WireBundle, WireBundle]]:
        """The small bundles whose values are closest, equal ones among them."""
        few = self.goods[:24]
        small = [each for size in (1, 2) for each in combinations(few, size)]
        value = {each: self._valuation.value(each) for each in small}
        pairs = [p for p in pairwise(sorted(small, key=value.__getitem__)) if not {*p[0]} & {*p[1]}]
        pairs.sort(key=lambda p: (value[p[1]] - value[p[0]]) / (abs(value[p[1]]) or 1))
        equal = [p for p in pairs if value[p[0]] == value[p[1]]]
        equal.sort(key=lambda p: len(p[0]) == len(p[1]))
        return equal[:3] + [p for p in pairs if p not in equal][:5]

    def lists(self) -> list[tuple[WireBundle, ...]]:
        singles = tuple((good,) for good in self._every[:400])
        lengths = _LENGTHS if self._additive else _LENGTHS[:4]
        return [
            *map(self.bundles, lengths[:3]),
            *self.near_ties(),
            singles,
            (self.bundle(200), ()),
            *map(self.bundles, lengths[3:]),
        ]

    def pick(self) -> Queries:
        for _ in range(12):
            held = self.bundle(3)
            if offered := tuple(good for good in self.bundle() if good not in held):
                yield Pick(held, offered)
        singles = sorted(self._every, key=lambda good: alone(self._valuation, good))
        for low, high in [each for each in self.near_ties() if len(each[0] + each[1]) == 2]:
            yield from (Pick((), low + high), Pick((), high + low))
        few = set(self.goods[:24])  # neighbours in value, so that any that is misvalued shows
        yield from (Pick((), pair) for pair in pairwise(good for good in singles if good in few))
        yield Pick((), (*(f"other {n}" for n in range(1100)), *singles))

    def rank(self) -> Queries:
        yield from map(Rank, [(self.bundle(),), *self.lists()])

    def reveal(self) -> Queries:
        yield from (Reveal(self._every), Reveal(self.bundle()))

    def appraise(self) -> Queries:
        for count in (1, 2, 2, 3, 3, 4, 4, 6, 70):
            goods = self._rng.sample(self.goods, min(len(self.goods), 3 * count))
            shares = tuple(tuple(goods[at::count]) for at in range(count))
            yield Appraise(shares, self._rng.randrange(count), tuple(goods))
        for low, high in self.near_ties():
            yield Appraise((high, low), 1, low + high)
        if self._bids:
            yield Appraise.for_bids(tuple(self.goods[:400]))

    def compare(self) -> Queries:
        """Appraisals as they are with unequal entitlements, copies and limits."""
        rng, few = self._rng, self.goods[:24]
        for count in (2, 2, 3, 3, 4, 4, 6, 6):
            goods, own = rng.sample(few, min(len(few), 3 * count)), rng.randrange(count)
            shares = tuple(tuple(goods[at::count]) for at in range(count))
            comparisons: list[Comparison] = [
                {
                    "bundle": share + share[: rng.choice([0, 0, 1])],
                    "ratio": rng.choice(_RATIOS),
                    "most": rng.choice([None, None, 1, 2]),
                }
                for share in shares
            ]
            comparisons[own] |= {"ratio": "1", "most": None}
            yield Appraise(shares, own, tuple(goods), tuple(comparisons))
        yield from self._decided_by_one_field()

    def _decided_by_one_field(self) -> Queries:
        """With goods that are close in value, a ratio, a copy or a limit turns the answer."""
        value = {good: alone(self._valuation, good) for good in self.goods[:24]}
        liked = sorted((good for good in value if value[good] > 0), key=value.__getitem__)
        threes = zip(liked, liked[1:], liked[2:], strict=False)
        for low, own, high in sorted(threes, key=lambda t: value[t[2]] / value[t[0]])[:2]:
            others: tuple[Comparison, ...] = (
                {"bundle": (own,), "ratio": "1", "most": None},
                {"bundle": (low,), "ratio": "3", "most": None},
                {"bundle": (high,), "ratio": "1/3", "most": None},
                {"bundle": (low,) * 3, "ratio": "1", "most": None},
                {"bundle": (low,) * 3, "ratio": "1", "most": 1},
            )
            shares = tuple(each["bundle"][:1] for each in others)
            yield Appraise(shares, 0, (low, own, high), others)

    def declare(self) -> Queries:
        yield Declare()

    def quote(self) -> Queries:
        yield from map(Quote, self.lists())


def drawn(kind: str, valuation: Any, rng: Random, rounds: int) -> list[Query[Any]]:
    source = (
        Cakes(valuation, rng) if isinstance(valuation, CakeValuation) else Bundles(valuation, rng)
    )
    draw: Callable[[], Queries] = getattr(source, kind)
    return [query for _ in range(rounds) for query in draw()]


def probe(valuation: Any, rng: Random) -> Query[Any]:
    """A question whose answer shows what the agent takes its valuation to be."""
    if isinstance(valuation, CakeValuation):
        return Evaluate(Cakes(valuation, rng).pieces(12))
    source = Bundles(valuation, rng)
    singles = tuple((good,) for good in source.goods[:400])
    return Appraise(((), *singles, *source.bundles(20)), 0, ())
