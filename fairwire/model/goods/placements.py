"""Ways to hand out as many goods as the limits allow, whatever anyone thinks of them.

That is a maximum flow: from a source to each player, up to her `at_most`; through a node for each
of her lists of clashes, which lets one good by; to the goods; and to a sink, up to their supply.
One such flow is kept, as a witness that the picks so far can be completed. A player may pick a good
just if the witness can be changed along a cycle so that it gives her that good.

A good that is on several lists of clashes passes through the first only, so a change is made only
if it keeps to the others too. Then the witness is sound, but may not be the largest.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from fairwire.errors import InputError
from fairwire.model.goods.limits import Limits
from fairwire.wording import counted, listed

_SOURCE, _SINK = 0, 1


def _members(nodes: int) -> Iterator[int]:
    """A set of nodes is a whole number, with a bit for each."""
    while nodes:
        yield (node := nodes.bit_length() - 1)
        nodes ^= 1 << node


class Placements:
    def __init__(
        self,
        players: Sequence[str],
        goods: Sequence[str],
        limits: Limits,
        counts: Callable[[str, str], bool] | None = None,
    ) -> None:
        """If `counts` is given, only a player and good that it is true of are to be matched."""
        self._limits = limits
        self._names = ["", "", *goods, *players]  # by node; a list of clashes has its player's
        self._good = {good: node for node, good in enumerate(goods, 2)}
        self._player = {player: node for node, player in enumerate(players, 2 + len(goods))}
        self._goods = (1 << len(goods)) - 1 << 2
        self._room: dict[tuple[int, int], int] = {}  # where it is not the 1 or 0 that a bit says
        self._out, self._into = [0] * len(self._names), [0] * len(self._names)
        self._doors: dict[tuple[str, int], int] = {}  # by player and list of clashes
        self.held: dict[str, Counter[str]] = {player: Counter() for player in players}
        self.exact = all(len(lists) == 1 for lists in limits.lists_of.values())
        for good, node in self._good.items():
            self._widen(node, _SINK, limits.supply(good))
        # Most goods are open to most players, once each, and those edges are all set together.
        simple = {g for g in goods if not (counts or g in limits.copies or g in limits.lists_of)}
        everyone, nodes = (1 << len(players)) - 1 << 2 + len(goods), self._nodes_of(simple)
        for good in simple:
            self._into[self._good[good]] = everyone
        others = [good for good in goods if good not in simple]
        for player, own in self._player.items():
            barred = simple.intersection(limits.forbidden.get(player, ()))
            self._out[own] = nodes ^ self._nodes_of(barred)
            for good in barred:
                self._into[self._good[good]] ^= 1 << own
            self._connect(player, [g for g in others if not counts or counts(player, g)])
        self._fill({} if counts else limits.at_least)

    @property
    def count(self) -> int:
        return sum(bundle.total() for bundle in self.held.values())

    def bundles(self) -> dict[str, list[str]]:
        return {player: list(bundle.elements()) for player, bundle in self.held.items()}

    def open_to(self, player: str, goods: Sequence[str]) -> list[str]:
        """Those of `goods` that she can be given now without costing any placement or minimum."""
        own, lists = self._player[player], self._limits.lists_of
        by_door = {own: self._nodes_of(good for good in goods if good not in lists)}
        for good in filter(lists.__contains__, goods):
            door = self._door(player, good)
            by_door[door] = by_door.get(door, 0) | 1 << self._good[good]
        free = 0
        for door, nodes in by_door.items():
            free |= nodes & self._into[door]  # the witness gives her these already
            found = self._reaching(door, nodes & self._out[door] & ~free)
            sound = (1 << node for node in _members(found) if self._cycle(door, node))
            free |= found if self.exact else sum(sound)
        return [good for good in goods if free >> self._good[good] & 1]

    def give(self, player: str, good: str) -> None:
        """For good. It must be open to her."""
        door, node, own = self._door(player, good), self._good[good], self._player[player]
        if not self._has(node, door):
            self._push(self._cycle(door, node))
        self._widen(node, door, -1)
        if door != own:
            self._widen(door, own, -1)

    def _nodes_of(self, goods: Iterable[str]) -> int:
        return sum(1 << self._good[good] for good in goods)

    def _connect(self, player: str, goods: Sequence[str]) -> None:
        limits, own = self._limits, self._player[player]
        barred = limits.closed_to(player, ())
        for good in goods:
            if good in barred:
                continue
            if good not in limits.copies and good not in limits.lists_of:
                self._out[own] |= 1 << self._good[good]
                self._into[self._good[good]] |= 1 << own
            elif most := limits.most_of(player, good):
                if not self._door(player, good):
                    self._doors[player, limits.lists_of[good][0]] = door = len(self._names)
                    self._names.append(player)
                    self._out.append(0)
                    self._into.append(0)
                    self._widen(own, door, 1)
                self._widen(self._door(player, good), self._good[good], most)

    def _door(self, player: str, good: str) -> int:
        """The node from which her flow reaches a good; 0 if its list of clashes has none yet."""
        lists = self._limits.lists_of.get(good)
        return self._doors.get((player, lists[0]), 0) if lists else self._player[player]

    def _fill(self, at_least: Mapping[str, int]) -> None:
        for player, least in at_least.items():
            while self.held[player].total() < least:
                if not self._add_one(player):
                    raise InputError(self._shortage(player))
        total = sum(map(self._limits.supply, self._good))
        most = {player: self._limits.at_most.get(player, total) for player in self._player}
        hungry = list(self._player)
        room = {player: most[player] - self.held[player].total() for player in hungry}
        for turn in range(total):  # in turns, so that the witness is about even
            if not (hungry := [p for p in hungry if turn < room[p] and self._add_one(p)]):
                break
        for player, node in self._player.items():
            has = self.held[player].total()
            self._widen(_SOURCE, node, most[player] - has)
            self._widen(node, _SOURCE, has - at_least.get(player, 0))

    def _add_one(self, player: str) -> bool:
        start, shunned = self._player[player], 0
        while path := self._path(start, _SINK, shunned):
            if self._is_sound(path):
                self._push(path)
                return True
            shunned |= 1 << next(node for node in path if self._goods >> node & 1)
        return False

    def _cycle(self, door: int, good: int) -> list[int]:
        cycle = [door, *self._path(good, door)]
        return cycle if len(cycle) > 1 and self._is_sound(cycle) else []

    def _moves(self, path: list[int]) -> Iterator[tuple[str, str, int]]:
        for tail, head in pairwise(path):
            if self._goods >> head & 1 and tail != _SINK:
                yield self._names[tail], self._names[head], 1
            elif self._goods >> tail & 1 and head != _SINK:
                yield self._names[head], self._names[tail], -1

    def _is_sound(self, path: list[int]) -> bool:
        if self.exact:
            return True
        after: dict[str, Counter[str]] = {}
        for player, good, change in self._moves(path):
            after.setdefault(player, self.held[player].copy())[good] += change
        lists = self._limits.lists_of
        bundles = (each.elements() for each in after.values())
        uses = ([number for good in each for number in lists.get(good, ())] for each in bundles)
        return all(len(set(numbers)) == len(numbers) for numbers in uses)

    def _push(self, path: list[int]) -> None:
        for player, good, change in self._moves(path):
            self.held[player][good] += change
        for tail, head in pairwise(path):
            self._widen(tail, head, -1)
            self._widen(head, tail, 1)

    def _has(self, tail: int, head: int) -> int:
        return self._out[tail] >> head & 1

    def _widen(self, tail: int, head: int, by: int) -> None:
        had = self._has(tail, head)
        if (room := self._room.pop((tail, head), had) + by) > 1:
            self._room[tail, head] = room
        if had != (room > 0):
            self._out[tail] ^= 1 << head
            self._into[head] ^= 1 << tail

    def _path(self, start: int, end: int, shunned: int = 0) -> list[int]:
        """A shortest path with room on it; empty if there is none."""
        came_from, seen, queue = {start: start}, 1 << start | shunned, [start]
        for node in queue:
            onward = self._out[node] & ~seen
            if self._has(node, end) or (last := onward & self._into[end]):
                path = [end, node] if self._has(node, end) else [end, next(_members(last)), node]
                while path[-1] != start:
                    path.append(came_from[path[-1]])
                return path[::-1]
            seen |= onward
            for each in _members(onward):
                came_from[each] = node
                queue.append(each)
        self._stuck = seen
        return []

    def _reaching(self, end: int, wanted: int) -> int:
        """Those of `wanted` from which a path with room leads to `end`."""
        seen, frontiers = 1 << end, [1 << end]
        while frontiers:
            for node in _members(frontiers.pop()):
                if not wanted & ~seen:
                    return wanted
                if fresh := self._into[node] & ~seen:
                    seen |= fresh
                    frontiers.append(fresh)
        return wanted & seen

    def _shortage(self, player: str) -> str:
        """The players whom the failed search reached share too few goods among them."""
        needs = self._limits.at_least
        short = [each for each, node in self._player.items() if self._stuck >> node & 1]
        have, need = sum(self.held[p].total() for p in short), sum(needs.get(p, 0) for p in short)
        who = f"{listed(short)} need" if len(short) > 1 else f"{player} needs"
        can = "leave" if self.exact else "were found to leave"
        return (
            f"{who} at least {counted(need, 'good')}{' between them' * (len(short) > 1)}, and the "
            f"limits {can} only {have:,}"
        )


def check_minimums(players: Sequence[str], goods: Sequence[str], limits: Limits) -> None:
    """Raise InputError, with the cause, if the players cannot all have their `at_least`."""
    needs, supply = limits.at_least, sum(map(limits.supply, goods))
    for player, least in needs.items():
        if least > limits.at_most.get(player, least):
            most = limits.at_most[player]
            raise InputError(f"{player} needs at least {least:,}, but may have at most {most:,}")
    if sum(needs.values()) > supply:
        there = f"there {'is' if supply == 1 else 'are'} {counted(supply, 'good')}"
        there += ", counting copies and seats" * (supply > len(goods))
        if len(needs) > 1 and len(alike := set(needs.values())) == 1:
            each = f"{len(needs):,} players need at least {min(alike):,} each"
            raise InputError(f"{each}, and {there}")
        who = f"{listed(needs)} need{'s' * (len(needs) == 1)}"
        raise InputError(f"{who} at least {sum(needs.values()):,} in all, and {there}")
    if needs and (limits.forbidden or limits.seats or limits.clashes):
        # With each good on its first list only, a refusal is certain. The solver checks the rest.
        first: dict[int, list[str]] = {}
        for good, lists in limits.lists_of.items():
            first.setdefault(lists[0], []).append(good)
        Placements(players, goods, replace(limits, clashes=tuple(map(tuple, first.values()))))
