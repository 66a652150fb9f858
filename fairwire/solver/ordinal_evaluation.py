"""The criteria that need no numbers, for one allocation."""

from collections.abc import Mapping
from fractions import Fraction

from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.ordinal_envy import AS_TRUTH, ef1, no_envy, weakest
from fairwire.model.goods.measures import worth
from fairwire.model.goods.ordinal import Ordinal
from fairwire.solver.ordinal_pareto import Division, Efficiency, efficiency


def evaluate_ordinal(
    division: Division, entitlements: Mapping[str, Fraction], seconds: float
) -> Evaluation:
    valuations, bundles, goods, limits, _ = division
    unenvious, up_to_one = [], []
    for player, valuation in valuations.items():
        weight = entitlements.get(player, Fraction(1))
        others = [
            (theirs, weight / entitlements.get(p, 1))
            for p, theirs in bundles.items()
            if p != player
        ]
        unenvious += [no_envy(valuation, bundles[player], *other) for other in others]
        up_to_one.append(ef1(valuation, bundles[player], others))
    broken = tuple(limits.breaches(bundles))
    found = efficiency(division, seconds) if seconds else Efficiency(None)
    if broken and found.grade != "not":
        found = Efficiency(None)
    values = {
        player: {owner: float(worth(valuation, theirs)) for owner, theirs in bundles.items()}
        for player, valuation in valuations.items()
        if not isinstance(valuation, Ordinal)
    }
    place = {good: at for at, good in enumerate(goods)}
    witness = {p: tuple(sorted(b, key=place.__getitem__)) for p, b in (found.witness or {}).items()}
    return Evaluation(
        allocation=bundles,
        utilities={player: row[player] for player, row in values.items()},
        values=values,
        welfare={},
        proportional=None,
        envy_free=AS_TRUTH[weakest(unenvious)],
        envy={},
        lorenz=None,
        gini=None,
        ef1=AS_TRUTH[weakest(up_to_one)],
        pareto_efficient=AS_TRUTH[found.grade],
        dominated_by=witness or None,
        unallocated=limits.left_over(goods, bundles),
        broken_limits=broken,
        ordinal={
            "envy_free": weakest(unenvious),
            "ef1": weakest(up_to_one),
            "pareto_efficient": found.grade,
        },
    )
