"""How many there are of each good, and who may hold what."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import chain, pairwise

from fairwire.wording import counted, listed

Bundles = Mapping[str, Sequence[str]]  # in which a good is repeated for each copy


@dataclass(frozen=True)
class Limits:
    """A good that is in neither `copies` nor `seats` exists once."""

    copies: Mapping[str, int] = field(default_factory=dict)  # a player may get several
    seats: Mapping[str, int] = field(default_factory=dict)  # a player may get one
    clashes: tuple[tuple[str, ...], ...] = ()  # nobody gets two of one list
    at_least: Mapping[str, int] = field(default_factory=dict)
    at_most: Mapping[str, int] = field(default_factory=dict)
    forbidden: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def stated(self) -> dict[str, object]:
        """Those that limit anything, by name."""
        return {each.name: value for each in fields(self) if (value := getattr(self, each.name))}

    def __bool__(self) -> bool:
        return self._any

    @cached_property
    def _any(self) -> bool:
        return bool(self.stated())

    @cached_property
    def lists_of(self) -> dict[str, list[int]]:
        """For each good that clashes, the numbers of its lists."""
        found: dict[str, list[int]] = {}
        for number, clash in enumerate(self.clashes):
            for good in clash:
                found.setdefault(good, []).append(number)
        return found

    @cached_property
    def _barred(self) -> dict[str, frozenset[str]]:
        return {player: frozenset(goods) for player, goods in self.forbidden.items()}

    def of(self, players: Collection[str]) -> "Limits":
        """Without the minimums of those who have dropped out."""
        return replace(self, at_least={p: n for p, n in self.at_least.items() if p in players})

    def without(self, goods: Collection[str]) -> "Limits":
        """For the other goods."""
        barred = {p: tuple(g for g in hers if g not in goods) for p, hers in self.forbidden.items()}
        return replace(self, forbidden={player: hers for player, hers in barred.items() if hers})

    def supply(self, good: str) -> int:
        return self.copies.get(good) or self.seats.get(good, 1)

    def most_of(self, player: str, good: str) -> int:
        """How many of one good she may hold, if she holds nothing else."""
        if good in self._barred.get(player, ()):
            return 0
        most = 1 if good in self.lists_of else self.copies.get(good, 1)
        return min(most, self.at_most.get(player, most))

    def closed_to(self, player: str, bundle: Iterable[str]) -> set[str]:
        """The goods that she may not add to `bundle`, even if she has room."""
        closed = set(self._barred.get(player, ()))
        for good in bundle:
            closed.update(*(self.clashes[number] for number in self.lists_of.get(good, ())))
            if good in self.seats:
                closed.add(good)
        return closed

    def breaches_by(self, player: str, bundle: Sequence[str]) -> Iterator[str]:
        """Each limit of hers that the bundle breaks, in words."""
        has = f"{player} has {counted(len(bundle), 'good')}"
        if len(bundle) > self.at_most.get(player, len(bundle)):
            yield f"{has}, and may have at most {self.at_most[player]}"
        if len(bundle) < self.at_least.get(player, 0):
            yield f"{has}, and needs at least {self.at_least[player]}"
        if barred := [good for good in bundle if good in self._barred.get(player, ())]:
            yield f"{player} has {listed(dict.fromkeys(barred))}, which she may not have"
        if twice := [g for g, count in Counter(bundle).items() if count > 1 and g in self.seats]:
            yield f"{player} has more than one seat of {listed(twice)}"
        by_list: dict[int, list[str]] = {}
        for good in bundle:
            for number in self.lists_of.get(good, ()):
                by_list.setdefault(number, []).append(good)
        for goods in by_list.values():
            if len(goods) > 1:
                yield f"{player} has {listed(goods)}, which clash"

    def breaches(self, bundles: Bundles) -> Iterator[str]:
        for good, count in Counter(chain(*bundles.values())).items():
            if count > self.supply(good):
                yield f"{good} is given {count:,} times, past its {self.supply(good):,}"
        for player, bundle in bundles.items() if self else ():
            yield from self.breaches_by(player, bundle)

    def left_over(self, goods: Sequence[str], bundles: Bundles) -> tuple[str, ...]:
        given = Counter(chain(*bundles.values()))
        return tuple(good for good in goods for _ in range(self.supply(good) - given[good]))

    def further_seats(self, players: int) -> list[tuple[tuple[str, ...], int]]:
        """The seats after each good's first that can be filled, as bundles, and how many of each.

        These and every copy make up the whole, of which each player is due her part.
        """
        filled = {good: min(count, players) for good, count in self.seats.items()}
        return [
            (tuple(good for good, count in filled.items() if count >= more), more - fewer)
            for fewer, more in pairwise(sorted({1, *filled.values()}))
        ]

    def every_copy(self, goods: Sequence[str]) -> tuple[str, ...]:
        return tuple(good for good in goods for _ in range(self.copies.get(good, 1)))
