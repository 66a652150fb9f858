"""Every criterion at once, for one allocation."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from typing import Any

from fairwire.errors import InputError
from fairwire.model.cake.piece import Piece
from fairwire.model.cake.valuations import CakeValuation
from fairwire.model.criteria import envy, welfare
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import Objective, read_objective
from fairwire.model.goods.measures import size, worth
from fairwire.model.numbers import TOLERANCE
from fairwire.solver.items import plain_form
from fairwire.solver.pareto import dominating
from fairwire.solver.problem import Problem, Solution, allocation_from, bundles_of
from fairwire.solver.programs.clock import Clock
from fairwire.solver.search import Search
from fairwire.solver.shares import maximin_shares

_USUAL = ("utilitarian", "egalitarian", "elitist", "median", "nash", "leximin")


def evaluate_cake(
    valuations: Mapping[str, CakeValuation],
    pieces: dict[str, Piece],
    entitlements: Mapping[str, Fraction],
    objectives: Sequence[Objective],
    seconds: float,
) -> Evaluation:
    from fairwire.solver.cake_pareto import dominating_division

    weights = [entitlements.get(player, Fraction(1)) for player in pieces]
    values = [[each.value(piece) for piece in pieces.values()] for each in valuations.values()]
    dues = [float(weight / sum(weights)) for weight in weights]
    common = by_values(pieces, values, dues, weights, objectives, tolerance=TOLERANCE)
    better, certain = dominating_division(valuations, pieces, seconds) if seconds else (None, False)
    return replace(
        common,
        pareto_efficient=not better if certain else None,
        dominated_by=better,
        maximin_shares=dict(zip(pieces, dues, strict=True)),
        maximin_fair=common.proportional,
    )


def evaluate_goods(
    problem: Problem,
    allocation: dict[str, tuple[str, ...]],
    objectives: Sequence[Objective],
    seconds: float,
    *,
    normalise: bool,
) -> Evaluation:
    """`problem` has the players' own units. With no `seconds`, nothing is searched for."""
    clock, limits = Clock(seconds), problem.limits
    valuations = {player: plain_form(each) for player, each in problem.valuations.items()}
    values = [[worth(each, held) for held in allocation.values()] for each in valuations.values()]
    dues = list(map(problem.fair_share, allocation))
    pairs = [
        (valuations[one], allocation[one], allocation[other], problem.ratio(one, other))
        for one, other in permutations(allocation, 2)
    ]
    better, broken = Solution(None, proven=False), tuple(limits.breaches(allocation))
    if seconds:
        better = dominating(Search(problem, seconds / 2), allocation_from(allocation))
    shares = maximin_shares(problem, clock)
    met = [share.is_met_by(values[seat][seat]) for seat, share in enumerate(shares.values())]

    sizes = [size(each, limits.copies) for each in valuations.values()] if normalise else []
    place = {good: at for at, good in enumerate(problem.goods)}
    witness = bundles_of(better.allocation or {}).items()
    weights = [problem.entitlements.get(player, Fraction(1)) for player in allocation]
    return replace(
        by_values(allocation, values, dues, weights, objectives, sizes),
        pareto_efficient=False if better.allocation else (better.proven and not broken) or None,
        dominated_by={p: tuple(sorted(held, key=place.__getitem__)) for p, held in witness} or None,
        ef1=all(envy.is_ef1(*pair) for pair in pairs),
        efx=all(envy.is_efx(*pair) for pair in pairs),
        maximin_shares={p: None if s.exact is None else float(s.exact) for p, s in shares.items()},
        maximin_fair=False if False in met else all(met) or None,
        unallocated=limits.left_over(problem.goods, allocation),
        broken_limits=broken,
    )


def by_values(
    allocation: dict[str, Any],
    values: list[list[Any]],
    dues: Sequence[Any],
    weights: Sequence[Fraction],
    objectives: Sequence[Objective],
    sizes: Sequence[Fraction] = (),
    tolerance: float = 0,
) -> Evaluation:
    utilities = [row[seat] for seat, row in enumerate(values)]
    # Each share as if its owner had her entitlement. A difference within the tolerance is none.
    compared = [
        [value * (own / other) for value, other in zip(row, weights, strict=True)]
        for row, own in zip(values, weights, strict=True)
    ]
    for row, own in zip(compared, utilities, strict=True):
        row[:] = [own if abs(value - own) <= tolerance else value for value in row]
    per_unit = [utility / weight for utility, weight in zip(utilities, weights, strict=True)]
    degrees = {"/".join(how): float(envy.degree_of_envy(compared, *how)) for how in envy.DEGREES}
    lorenz = gini = None
    with suppress(InputError):
        lorenz, gini = list(map(float, welfare.lorenz(per_unit))), float(welfare.gini(per_unit))
    return Evaluation(
        allocation=allocation,
        utilities=dict(zip(allocation, map(float, utilities), strict=True)),
        values={
            player: dict(zip(allocation, map(float, row), strict=True))
            for player, row in zip(allocation, values, strict=True)
        },
        welfare={each.name: degrees["/".join(each.degree)] for each in objectives if each.degree}
        | _welfare(utilities, weights, sizes, [each for each in objectives if not each.degree]),
        proportional=all(has + tolerance >= due for has, due in zip(utilities, dues, strict=True)),
        envy_free=envy.is_envy_free(compared),
        envy=degrees,
        lorenz=lorenz,
        gini=gini,
    )


def _welfare(
    utilities: Sequence[Any],
    weights: Sequence[Fraction],
    sizes: Sequence[Fraction],
    extra: Sequence[Objective],
) -> dict[str, Any]:
    exact = [Fraction(each) for each in utilities]
    if sizes:
        exact = [utility / (whole or 1) for utility, whole in zip(exact, sizes, strict=True)]
    usual = [read_objective(name, len(exact)) for name in _USUAL]
    found: dict[str, Any] = {}
    for each in (*extra, *usual):
        objective, divisors = each.among_unequal(weights)
        found[each.name] = objective.welfare([u / d for u, d in zip(exact, divisors, strict=True)])
    if len(set(weights)) == 1:  # the plain product, where the objective passes over those at 0
        product = welfare.nash(exact)
        found["nash"] = float(product) if not product or 1e-300 < abs(product) < 1e300 else None
    elif min(exact) <= 0:
        found["nash"] = None if min(exact) else 0.0
    return found | {"leximin": list(found["leximin"])}
