"""Choosing among allocations that are equally good.

Left to chance, one player gets all that nobody values, and a reviewer gets the paper that she left
out. So goods that add nothing to their holder are moved, which changes nobody's utility: first away
from whoever left them out, then so that they are spread evenly.
"""

from contextlib import suppress
from functools import cache

from fairwire.model.goods.measures import worth
from fairwire.model.goods.valuations import Additive, Allocation, Bids
from fairwire.solver.items import good_of, plain_form
from fairwire.solver.problem import Problem, allocation_from, bundles_of
from fairwire.solver.programs.bundle_value import TooHard
from fairwire.solver.programs.clock import Clock, OutOfTime
from fairwire.solver.programs.linear import total
from fairwire.solver.search import Search

_MOST_PAIRS_SOLVED = 5000  # of a player and a good, for which a second program is worth building
_SECONDS = 1.0
_GRACE = 0.1  # seconds beyond the time limit


def tidied(search: Search, allocation: Allocation) -> Allocation:
    problem, clock = search.problem, Clock(max(search.seconds_left, 0) + _GRACE)
    ties = _Ties(problem, allocation, clock)
    with suppress(OutOfTime, TooHard), clock.ruling():  # every step leaves one that is as good
        if problem.free_disposal or problem.disposal:
            ties.drop_idle()
        ties.spread()
        if ties.left_out() and (better := _fewer_left_out(search, ties)):
            (ties := _Ties(problem, better, clock)).spread()
    return allocation_from(ties.bundles)


class _Ties:
    def __init__(self, problem: Problem, allocation: Allocation, clock: Clock) -> None:
        self._problem, self.bundles, self._clock = problem, bundles_of(allocation), clock
        self._valuations = {player: plain_form(each) for player, each in problem.valuations.items()}
        self._mentions = cache(lambda player: set(self._valuations[player].goods))
        self._is_named = cache(lambda good: any(good in self._mentions(p) for p in self.bundles))

    def omits(self, player: str, good: str) -> bool:
        """Whether she left out a good that somebody else named."""
        return self._is_named(good) and good not in self._mentions(player)

    def left_out(self) -> int:
        if len(self.bundles) * len(self._problem.goods) > _MOST_PAIRS_SOLVED:
            return 0  # too many to do anything about
        return sum(self.omits(p, good) for p, bundle in self.bundles.items() for good in bundle)

    def drop_idle(self) -> None:
        for player, valuation in self._valuations.items():
            if isinstance(valuation, Bids) and not self._problem.limits:
                won = valuation.winning(frozenset(self.bundles[player]))
                if len(kept := frozenset().union(*(g for g, _ in won))) < len(self.bundles[player]):
                    self._try({player: sorted(kept)})
                continue
            for good in self._idle(player):
                if self._is_same(player, None, good):
                    self._try({player: self._without(player, good)})

    def spread(self) -> None:
        idle = {player: self._idle(player) for player in self.bundles}
        moved = True
        while moved:
            moved = False
            for giver, goods in idle.items():
                for good in list(goods):
                    self._clock.check()
                    if taker := self._pass_on(giver, good, idle):
                        goods.remove(good)
                        idle[taker].append(good)
                        moved = True

    def _pass_on(self, giver: str, good: str, idle: dict[str, list[str]]) -> str | None:
        def burden(player: str, more: int) -> tuple[bool, int, int]:
            counts = len(idle[player]) + more, len(self.bundles[player]) + more
            return self.omits(player, good), *counts

        now, most = burden(giver, 0), self._problem.limits.at_most
        able = (p for p, bundle in self.bundles.items() if len(bundle) != most.get(p))
        for _, taker in sorted((load, p) for p in able if (load := burden(p, 1)) < now):
            after = {giver: self._without(giver, good), taker: [*self.bundles[taker], good]}
            if all(self._is_same(p, after[p], good) for p in after) and self._try(after):
                return taker
        return None

    def _idle(self, player: str) -> list[str]:
        self._clock.check()
        bundle = self.bundles[player]
        return [good for good in bundle if self._is_same(player, None, good)]

    def _is_same(self, player: str, changed: list[str] | None, good: str) -> bool:
        """Whether her bundle is worth what `changed` is, which differs from it in `good`."""
        if isinstance(valuation := self._valuations[player], Additive):
            return not valuation.values.get(good)
        self._clock.check()
        changed = self._without(player, good) if changed is None else changed
        return worth(valuation, changed) == worth(valuation, self.bundles[player])

    def _without(self, player: str, good: str) -> list[str]:
        (rest := list(self.bundles[player])).remove(good)
        return rest

    def _try(self, changes: dict[str, list[str]]) -> bool:
        problem = self._problem
        if any(any(problem.limits.breaches_by(*each)) for each in changes.items()):
            return False
        self._clock.check()
        if problem.envy_rule or problem.objective.kind == "envy":
            before, after = allocation_from(self.bundles), allocation_from(self.bundles | changes)
            if any(problem.breaches(after)) or problem.key(after) < problem.key(before):
                return False
        self.bundles |= changes
        return True


def _fewer_left_out(search: Search, ties: _Ties) -> Allocation | None:
    """Where no single move helps, an exchange among several may, at no cost to anyone."""
    problem, before = search.problem, allocation_from(ties.bundles)
    if not problem.additive:
        return None
    from fairwire.solver.integer.formulation import Formulation
    from fairwire.solver.programs.program import SolverFailure

    formulation = Formulation(Search(problem, _SECONDS, within=search))
    utilities = problem.utilities(before)
    for player, utility in zip(before, utilities, strict=True):
        formulation.demand(player, utility)
    unwanted = total(
        holds
        for player, holdings in formulation.holdings.items()
        for item, holds in holdings.items()
        if ties.omits(player, good_of(item))
    )
    formulation.program.at_most(unwanted, ties.left_out() - 1)
    with suppress(SolverFailure):
        found = formulation.attempt(unwanted * -1, 0.5)
        if found and not problem.key(found.allocation) < problem.key(before):
            return found.allocation
    return None
