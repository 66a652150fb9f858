"""Every criterion for an allocation with payments, or with goods that are split."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import Objective
from fairwire.model.goods.measures import size
from fairwire.model.numbers import meant
from fairwire.solver.divisible.split import TOLERANCE, Division, Split
from fairwire.solver.evaluation import by_values
from fairwire.solver.items import plain_form
from fairwire.solver.kinds import optimise
from fairwire.solver.problem import Problem, allocation_from, bundles_of
from fairwire.solver.programs.clock import Clock, OutOfTime
from fairwire.solver.search import Search
from fairwire.solver.shares import own_division
from fairwire.wording import with_parts


def evaluate_mixed(
    problem: Problem,
    allocation: dict[str, tuple[str, ...]],
    fractions: Mapping[str, Mapping[str, float]],
    payments: Mapping[str, float],
    objectives: Sequence[Objective],
    seconds: float,
    *,
    normalise: bool,
    rounding: float = 0,
) -> Evaluation:
    """The problem's objective is the plain sum. A good that is split counts as divisible."""
    named = {*problem.divisible, *(good for parts in fractions.values() for good in parts)}
    problem = replace(problem, divisible=tuple(good for good in problem.goods if good in named))
    split, clock, players = Split(problem), Clock(seconds), list(allocation)
    division = split.division(allocation_from(allocation), fractions)
    paid = {player: meant(payments.get(player, 0)) for player in players}
    gross = {p: {owner: split.value(p, owner, division) for owner in players} for p in players}
    net = [[value - paid[owner] for owner, value in row.items()] for row in gross.values()]
    weights = [problem.entitlements.get(player, Fraction(1)) for player in players]
    dues = [
        split.due(p) - sum(paid.values()) * w / sum(weights)
        for p, w in zip(players, weights, strict=True)
    ]
    sizes = [size(plain_form(v), problem.limits.copies) for v in problem.valuations.values()]
    noise = float(max(map(split.size, players))) * TOLERANCE * bool(named)
    slack = noise + rounding * float(max(weights) / min(weights)) * (1 + 1e-9)
    found = by_values(allocation, net, dues, weights, objectives, sizes * normalise, slack)
    broken = tuple(split.whole.limits.breaches(bundles_of(division.bundles))) + tuple(
        f"{player} has some of {good}, which she may not have"
        for player, parts in division.parts.items()
        for good in parts
        if good in problem.limits.forbidden.get(player, ())
    )
    better, proven, shares = None, False, dict.fromkeys(players)
    if seconds:
        better, proven = (_by_the_sum if payments else _by_gains)(
            split, division, Clock(seconds / 2)
        )
    if seconds and not payments:
        shares = {
            p: _share(problem, p, clock.seconds_left / (len(players) - seat))
            for seat, p in enumerate(players)
        }
    met = [share is not None and gross[p][p] >= share - noise for p, share in shares.items()]
    return replace(
        found,
        utilities={player: float(row[player]) for player, row in gross.items()},
        values={
            p: {owner: float(value) for owner, value in row.items()} for p, row in gross.items()
        },
        fractions={player: dict(parts) for player, parts in fractions.items()},
        payments={player: float(each) for player, each in paid.items() if payments},
        pareto_efficient=False if better else (proven and not broken) or None,
        dominated_by=better
        and {
            player: (*bundle, *with_parts({g: float(x) for g, x in better.parts[player].items()}))
            for player, bundle in bundles_of(better.bundles).items()
        },
        maximin_shares=shares,
        maximin_fair=None if None in shares.values() else all(met),
        unallocated=tuple(
            g
            for g in problem.limits.left_over(problem.goods, allocation)
            if not any(g in each for each in fractions.values())
        ),
        broken_limits=broken,
    )


def _by_the_sum(split: Split, division: Division, clock: Clock) -> tuple[Division | None, bool]:
    """With money, any gain in the sum can be shared so that all are better off."""
    found = optimise(Search(split.problem, math.inf, within=clock))
    if not found.allocation:
        return None, False
    best = split.division(found.allocation, found.fractions)
    slack = max(map(split.size, split.players)) * TOLERANCE if split.goods else 0
    return best if split.key(best) - split.key(division) > slack else None, found.proven


def _by_gains(split: Split, division: Division, clock: Clock) -> tuple[Division | None, bool]:
    from fairwire.solver.divisible.model import PEAK, Model  # numpy is slow to load
    from fairwire.solver.programs.linear import total
    from fairwire.solver.programs.program import SolverFailure

    with suppress(OutOfTime, SolverFailure):
        model = Model(split, clock)
        pairs = zip(split.players, split.utilities(division), strict=True)
        gains = [model.utilities[player] - model.of(player, has) for player, has in pairs]
        for gain in gains:
            model.program.at_least(gain, 0)
        solved = model.program.maximise(total(gains), PEAK * TOLERANCE)
        dominated = solved and total(gains).at(solved.point) > 10 * PEAK * TOLERANCE
        return model.read(solved.point) if solved and dominated else None, True
    return None, False


def _share(problem: Problem, player: str, seconds: float) -> float | None:
    found = optimise(Search(hers := own_division(problem, player), seconds))
    if not (found.proven and found.allocation):
        return None
    return float((split := Split(hers)).key(split.division(found.allocation, found.fractions)))
