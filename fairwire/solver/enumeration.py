"""Trying every allocation, in whole numbers. For few goods it is the quickest proof."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations, product
from operator import mul
from typing import Any

from fairwire.model.criteria.envy import degree_of_envy
from fairwire.model.goods.measures import worth
from fairwire.model.goods.valuations import Allocation, Or
from fairwire.solver.items import plain_form
from fairwire.solver.problem import Problem, allocation_from
from fairwire.solver.programs.clock import Clock
from fairwire.solver.search import Search

Codes = list[int]  # each player's bundle, with a few bits for each good


def count_of(problem: Problem) -> float:
    """About how much work it is, in allocations."""
    players, allocations, bundles = len(problem.valuations), 1.0, 1.0
    takers = players + _may_leave(problem)
    dear = (v for v in map(plain_form, problem.valuations.values()) if isinstance(v, Or))
    if len(problem.goods) > 12 and any(len(each.entries) > 24 for each in dear):
        return math.inf  # each large bundle would be a search of its own
    for good in problem.goods:
        supply = problem.limits.supply(good)
        if good in problem.limits.seats and players < 30:
            allocations *= sum(math.comb(players, k) for k in range(min(supply, players) + 1))
        else:
            allocations *= math.comb(takers + supply - 1, supply) if supply < 30 else math.inf
        bundles *= problem.limits.copies.get(good, 1) + 1
        if allocations > 1e12:
            return math.inf
    return allocations * max(players / 4, 1) + 3 * players * min(bundles, allocations)


def _may_leave(problem: Problem) -> bool:
    """Whether an optimum may have to leave out a good that could be given."""
    if problem.disposal or problem.limits.stated().keys() - {"copies"}:
        return problem.to_hand_out < sum(map(problem.limits.supply, problem.goods))
    return problem.free_disposal and bool(problem.envy_rule or not problem.objective.monotone)


class Outcomes:
    """Every allocation within the limits, and its utilities in one whole unit."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self._problem, self._clock, self.players = problem, clock, list(problem.valuations)
        self._width = max(map(problem.limits.supply, problem.goods), default=1).bit_length()
        self.per = math.lcm(
            *{each.denominator for hers in problem.valuations.values() for each in hers.numbers}
        )
        self.goods_in, self.worth = cache(self._goods_in), cache(self._worth)

    def __iter__(self) -> Iterator[tuple[Codes, list[int]]]:
        size, seats = self._width * len(self._problem.goods), range(len(self.players))
        mask, shifts = (1 << size) - 1, [seat * size for seat in seats]
        ways = [self._ways(place, shifts) for place in range(len(self._problem.goods))]
        handed_out, required = cache(self._handed_out), self._problem.to_hand_out
        limited = self._problem.limits or self._problem.disposal
        for number, packed in enumerate(map(sum, product(*ways))):
            if number % 128 == 127:
                self._clock.check()
            codes = [packed >> shift & mask for shift in shifts]
            if not limited or sum(map(handed_out, seats, codes)) >= required:
                yield codes, list(map(self.worth, seats, codes))

    def allocation(self, codes: Codes) -> Allocation:
        return allocation_from(dict(zip(self.players, map(self.goods_in, codes), strict=True)))

    def _ways(self, place: int, shifts: list[int]) -> list[int]:
        good, limits = self._problem.goods[place], self._problem.limits
        takers = [1 << shift + place * self._width for shift in shifts]
        choose: Any = combinations if good in limits.seats else combinations_with_replacement
        counts = range(limits.supply(good), -1, -1)[: None if _may_leave(self._problem) else 1]
        return [sum(chosen) for count in counts for chosen in choose(takers, count)]

    def _goods_in(self, code: int) -> list[str]:
        goods, width = enumerate(self._problem.goods), self._width
        return [good for at, good in goods for _ in range(code >> at * width & (1 << width) - 1)]

    def _worth(self, seat: int, code: int) -> int:
        value = worth(plain_form(self._problem.valuations[self.players[seat]]), self.goods_in(code))
        return value.numerator * (self.per // value.denominator)

    def _handed_out(self, seat: int, code: int) -> float:
        bundle = {self.players[seat]: self.goods_in(code)}
        return (
            -math.inf
            if any(self._problem.limits.breaches(bundle))
            else self._problem.handed_out(bundle)
        )


def try_all(search: Search) -> bool:
    problem, outcomes = search.problem, Outcomes(search.problem, search)
    key, is_fair, best = _whole_key(problem, outcomes), _fairness(problem, outcomes), None
    for codes, utilities in outcomes:
        if (best is None or key(codes, utilities) > best) and is_fair(codes, utilities):
            best = key(codes, utilities)
            search.offer(outcomes.allocation(codes))
    return True


def _whole_key(problem: Problem, outcomes: Outcomes) -> Callable[[Codes, list[int]], Any]:
    """It puts allocations in the order of the objective, without fractions where it can."""
    objective, players = problem.objective, outcomes.players
    if objective.kind == "envy":
        ratios = _whole([[problem.ratio(one, other) for other in players] for one in players])

        def envy(codes: Codes, _: list[int]) -> Any:
            values = [
                [outcomes.worth(seat, code) * ratio for code, ratio in zip(codes, row, strict=True)]
                for seat, row in enumerate(ratios)
            ]
            return -degree_of_envy(values, *objective.degree)

        return envy
    if objective.powers:
        weighted = cache(lambda *whole: objective.key([Fraction(u, outcomes.per) for u in whole]))
        return lambda _, utilities: weighted(*utilities)
    if objective.kind == "nash":
        return lambda _, utilities: (
            len(above := [u for u in utilities if u > 0]),
            math.prod(above),
        )
    if objective.kind == "leximin":
        return lambda _, utilities: sorted(utilities)
    (weights,) = _whole([objective.weights])
    return lambda _, utilities: sum(map(mul, weights, sorted(utilities)))


def _whole(rows: Sequence[Sequence[Fraction]]) -> list[list[int]]:
    per = math.lcm(*(each.denominator for row in rows for each in row))
    return [[int(each * per) for each in row] for row in rows]


def _fairness(problem: Problem, outcomes: Outcomes) -> Callable[[Codes, list[int]], bool]:
    players, per = outcomes.players, outcomes.per
    floors = [(players.index(p), math.ceil(floor * per)) for p, floor in problem.floors.items()]
    pairs = list(permutations(range(len(players)), 2)) if problem.envy_rule else []

    @cache
    def objects(seat: int, other: int, own: int, theirs: int) -> bool:
        if not problem.entitlements:
            envies = outcomes.worth(seat, theirs) > outcomes.worth(seat, own)
            if not envies or problem.envy_rule == "envy-free":
                return envies
        bundles = outcomes.goods_in(own), outcomes.goods_in(theirs)
        return problem.objects(players[seat], players[other], *bundles)

    return lambda codes, utilities: (
        not (
            any(utilities[seat] < floor for seat, floor in floors)
            or any(objects(one, other, codes[one], codes[other]) for one, other in pairs)
            or (problem.rivals and problem.is_outdone([Fraction(each, per) for each in utilities]))
        )
    )
