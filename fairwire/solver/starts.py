"""Quick first allocations, so that even the shortest time limit has something to return."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction

from fairwire.errors import InputError
from fairwire.model.goods.measures import favourite
from fairwire.model.goods.picking import Picking
from fairwire.model.goods.valuations import Allocation, Or
from fairwire.solver.items import plain_form
from fairwire.solver.problem import Problem, allocation_from
from fairwire.solver.programs.bundle_value import TooHard
from fairwire.solver.search import Search


def offer_any(search: Search) -> Allocation | None:
    """One within the limits, whatever it is worth; None if only a search would find one."""
    problem = search.problem
    easy = [player for player, each in problem.valuations.items() if not isinstance(each, Or)]
    for takers in (list(problem.valuations), easy):
        with suppress(TooHard):
            if allocation := _any_allocation(problem, takers):
                search.offer(allocation)
            return allocation
    return None


def _any_allocation(problem: Problem, takers: list[str]) -> Allocation | None:
    if not (problem.limits or problem.disposal):
        goods = () if problem.free_disposal else problem.goods
        dealt = {
            p: frozenset(goods[seat :: len(takers)]) for seat, p in enumerate(takers[: len(goods)])
        }
        return dict.fromkeys(problem.valuations, frozenset[str]()) | dealt
    for counted in (True, False) if problem.disposal else (False,):
        with suppress(InputError):
            flow = problem.counted_placements if counted else problem.placements
            if problem.is_within_limits(bundles := flow.bundles()):
                return allocation_from(bundles)
    return None


def round_robin(search: Search, wishes: Callable[[str], Sequence[str]] | None) -> Allocation | None:
    """What honest players would pick. With additive values, `wishes` has her favourite last."""
    problem = search.problem
    try:
        picking = Picking(
            list(problem.valuations), problem.goods, problem.limits, problem.entitlements
        )
    except InputError:
        return None
    lists: dict[str, list[str]] = {}
    for player in picking.turns():
        search.check()
        if wishes:
            wished = (
                lists[player] if player in lists else lists.setdefault(player, list(wishes(player)))
            )
            good = picking.last_open(player, wished)
        elif offer := picking.offer(player):
            good = favourite(plain_form(problem.valuations[player]), picking.bundles[player], offer)
        else:
            good = None
        if good:
            picking.take(player, good)
    return allocation_from(picking.bundles)


def neediest_first(search: Search) -> Allocation:
    """Each good goes to whoever it raises by the greatest part. This knows no limits."""
    problem = search.problem
    allocation: Allocation = dict.fromkeys(problem.valuations, frozenset())
    utilities = dict(zip(allocation, problem.utilities(allocation), strict=True))

    def need(player: str, gained: Fraction) -> tuple[bool, Fraction]:
        gain, has = gained - utilities[player], utilities[player]
        return gain > 0, gain / max(has, gain / 1000) if gain > 0 else gained

    for good in problem.goods:
        search.check()
        gained = {p: v.exact(allocation[p] | {good}) for p, v in problem.valuations.items()}
        taker = max(gained, key=lambda player: need(player, gained[player]))
        allocation[taker], utilities[taker] = allocation[taker] | {good}, gained[taker]
    return allocation
