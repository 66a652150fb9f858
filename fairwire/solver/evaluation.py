"""Every criterion at once, for one allocation."""

import time
from collections.abc import Mapping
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
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.goods.valuations import Additive, GoodsValuation
from fairwire.model.numbers import TOLERANCE
from fairwire.solver.problem import Problem


def evaluate_cake(
    valuations: Mapping[str, CakeValuation], pieces: dict[str, Piece], seconds: float
) -> Evaluation:
    from fairwire.solver.pareto import dominating_division

    values = [[each.value(piece) for piece in pieces.values()] for each in valuations.values()]
    for seat, row in enumerate(values):  # a difference within the tolerance is none
        row[:] = [row[seat] if abs(value - row[seat]) <= TOLERANCE else value for value in row]
    common = _common(pieces, values, [1 - TOLERANCE * len(pieces)] * len(pieces))
    better, certain = dominating_division(valuations, pieces, seconds)
    return replace(
        common,
        pareto_efficient=not better if certain else None,
        dominated_by=better,
        maximin_shares=dict.fromkeys(pieces, 1 / len(pieces)),
        maximin_fair=common.proportional,
    )


def evaluate_goods(
    valuations: Mapping[str, GoodsValuation],
    goods: tuple[str, ...],
    allocation: dict[str, tuple[str, ...]],
    seconds: float,
) -> Evaluation:
    from fairwire.solver.pareto import dominating
    from fairwire.solver.search import Search

    deadline = time.monotonic() + seconds
    bundles = {player: frozenset(bundle) for player, bundle in allocation.items()}
    values = [[each.exact(bundle) for bundle in bundles.values()] for each in valuations.values()]
    wholes = [each.exact(frozenset(goods)) for each in valuations.values()]
    pairs = [
        (valuations[one], bundles[one], bundles[other]) for one, other in permutations(bundles, 2)
    ]
    problem = Problem(valuations, goods, read_objective("utilitarian", len(bundles)))
    better = dominating(Search(problem, seconds / 2), bundles)

    shares: dict[str, float | None] = {}
    met: list[bool | None] = []
    for seat, (player, valuation) in enumerate(valuations.items()):
        turn = (deadline - time.monotonic()) / (len(bundles) - seat)
        share, proven = maximin_share(valuation, goods, len(bundles), turn)
        shares[player] = float(share) if proven else None
        # Even unproven, a share is at least what was found, and an additive one at most 1/n.
        surely = (
            isinstance(valuation, Additive) and values[seat][seat] * len(bundles) >= wholes[seat]
        )
        met.append(False if values[seat][seat] < share else (proven or surely) or None)

    given = frozenset().union(*bundles.values())
    return replace(
        _common(allocation, values, wholes),
        pareto_efficient=not better.allocation if better.proven else None,
        dominated_by=better.allocation
        and {p: tuple(g for g in goods if g in held) for p, held in better.allocation.items()},
        ef1=all(envy.is_ef1(*pair) for pair in pairs),
        efx=all(envy.is_efx(*pair) for pair in pairs),
        maximin_shares=shares,
        maximin_fair=False if False in met else all(met) or None,
        unallocated=tuple(good for good in goods if good not in given),
    )


def maximin_share(
    valuation: GoodsValuation, goods: tuple[str, ...], parts: int, seconds: float
) -> tuple[Fraction, bool]:
    """The most that she can make the worst of `parts` bundles worth, and whether that is proven."""
    from fairwire.solver.optimum import optimise
    from fairwire.solver.search import Search

    if valuation.monotone and len(valuation.goods) < parts:
        return valuation.exact(frozenset()), True  # some bundle holds nothing that she wants
    clones = {str(part): valuation for part in range(parts)}
    search = Search(Problem(clones, goods, read_objective("egalitarian", parts)), seconds)
    proven = optimise(search).proven
    return min(search.utilities), proven


def _common(allocation: dict[str, Any], values: list[list[Any]], wholes: list[Any]) -> Evaluation:
    utilities = [row[seat] for seat, row in enumerate(values)]
    lorenz = gini = None
    with suppress(InputError):
        lorenz, gini = list(map(float, welfare.lorenz(utilities))), float(welfare.gini(utilities))
    product = welfare.nash(utilities)
    sums = (welfare.utilitarian, welfare.egalitarian, welfare.elitist, welfare.median)
    return Evaluation(
        allocation=allocation,
        utilities=dict(zip(allocation, map(float, utilities), strict=True)),
        values={
            player: dict(zip(allocation, map(float, row), strict=True))
            for player, row in zip(allocation, values, strict=True)
        },
        welfare={function.__name__: float(function(utilities)) for function in sums}
        | {"nash": float(product) if abs(product) < 1e300 else None}
        | {"leximin": list(map(float, welfare.leximin(utilities)))},
        proportional=envy.is_proportional(utilities, wholes),
        envy_free=envy.is_envy_free(values),
        envy={"/".join(how): float(envy.degree_of_envy(values, *how)) for how in envy.DEGREES},
        lorenz=lorenz,
        gini=gini,
    )
