"""Local search for any language, objective and kind of allocation, judged exactly at each step."""

from collections import Counter
from random import Random
from typing import Any

from fairwire.model.goods.valuations import Allocation, Listed
from fairwire.solver.items import as_goods, as_items, plain_form
from fairwire.solver.problem import bundles_of
from fairwire.solver.search import Search

Changes = dict[str, list[str]]


def wander(search: Search, allocation: Allocation, patience: int) -> None:
    """Make random small changes that do no harm, until `patience` in a row have not helped."""
    problem, rng, tries = search.problem, Random(0), 0
    utilities = dict(zip(allocation, problem.utilities(allocation), strict=True))

    def merit(candidate: Allocation, values: list[Any]) -> tuple[Any, ...]:
        return (
            -sum(1 for _ in problem.breaches(candidate)),
            problem.key(candidate, values),
            sorted(values),
        )

    best = merit(allocation, list(utilities.values()))
    while (tries := tries + 1) < patience:
        search.check()
        changes = _change(search, allocation, rng)
        before = {player: as_goods(allocation[player]) for player in changes}
        if not changes or problem.handed_out(changes) < problem.handed_out(before):
            continue
        if any(any(problem.limits.breaches_by(*each)) for each in changes.items()):
            continue
        changed = {player: as_items(bundle) for player, bundle in changes.items()}
        after = utilities | {p: problem.valuations[p].exact(b) for p, b in changed.items()}
        if not (found := merit(candidate := allocation | changed, list(after.values()))) < best:
            if found > best:
                tries = 0
                search.offer(candidate)
            allocation, utilities, best = candidate, after, found


def _change(search: Search, allocation: Allocation, rng: Random) -> Changes:
    """A player takes a good, or all that one of her bids or terms names; she may give one back."""
    problem = search.problem
    valuation = plain_form(problem.valuations[taker := rng.choice(list(allocation))])
    own = as_goods(allocation[taker])
    if isinstance(valuation, Listed) and valuation.entries and rng.random() < 0.5:
        wanted = sorted(rng.choice(valuation.entries)[0].difference(own))
    else:
        wanted = rng.sample(problem.goods, min(len(problem.goods), 1))
    changes, giver = {taker: own + wanted}, None
    for good in wanted:
        holders = {p: items for p, items in allocation.items() if good in items}
        held = Counter(each for bundle in bundles_of(holders).values() for each in bundle)
        if held[good] == problem.limits.supply(good):
            giver = rng.choice(list(holders))
            changes.setdefault(giver, as_goods(allocation[giver])).remove(good)
    if own and giver != taker and rng.random() < 0.5:
        changes[taker].remove(returned := rng.choice(own))
        if giver:
            changes[giver].append(returned)
    return changes
