"""Objectives that look at the utilities in order: sums, rank dictators, leximin and averages."""

import math
from fractions import Fraction

from fairwire.solver.integer.formulation import Formulation
from fairwire.solver.programs.linear import Linear, rounded_down, scale_for, total
from fairwire.solver.programs.order import Ranks
from fairwire.solver.search import Search


def ranks_in(formulation: Formulation, unit: Fraction | None) -> Ranks:
    """Of the utilities in `unit`, or each in her own."""
    encodings = formulation.encodings
    units = {player: unit or each.scale.unit for player, each in encodings.items()}
    return Ranks(
        formulation.program,
        [formulation.utility(*each) for each in units.items()],
        [encodings[player].span(unit) for player, unit in units.items()],
        lambda: [encodings[p].above(formulation.holdings[p], unit) for p, unit in units.items()],
        whole=True,
    )


def maximise_average(search: Search) -> None:
    objective, formulation = search.problem.objective, Formulation(search)
    # A plain sum puts no value into any row, so it can tell more digits apart.
    unit = formulation.common_scale(8 if objective.is_plain_sum else 5).unit
    weighing = scale_for(objective.weights, digits=3)
    goal = ranks_in(formulation, unit).average(
        [weight / weighing.unit for weight in objective.weights]
    )
    unit *= weighing.unit

    def cutoff() -> float:
        """Any better allocation's goal is well above this. With whole weights, goals are whole."""
        if not search.best:
            return -math.inf
        return rounded_down(search.key, unit) + (0.5 if weighing.whole else -0.5)

    while found := formulation.attempt(goal, 0.25, cutoff(), lambda bound: bound * float(unit)):
        if found.bound < cutoff():
            return
        formulation.rule_out(found.allocation)
        if objective.monotone and not objective.is_plain_sum:
            formulation.outdo(search.problem.utilities(found.allocation))


def raise_rank(search: Search, k: int) -> None:
    """Maximise the k-th utility from the bottom; for leximin, at no cost to those below.

    Each attempt must beat the best so far, and that is demanded of each player in her own unit.
    So the proof stands even where the players' scales are too far apart for one program.
    """
    weights = search.problem.objective.weights
    while True:
        formulation = _better_at(search, k)[0]
        unit = formulation.common_scale().unit
        factor = float(unit * weights[k - 1] if weights else unit)
        goal = ranks_in(formulation, unit).below(k)
        found = formulation.attempt(goal, 0.25, bound_from=factor.__mul__)
        if not found or found.bound < rounded_down(sorted(search.utilities)[k - 1], unit) + 0.5:
            return


def lift_one(search: Search, k: int) -> bool:
    """Of several who tie up to rank k, lift as many as can be."""
    formulation, lifted = _better_at(search, k)
    return bool(formulation.attempt(lifted, 0.25))


def _better_at(search: Search, k: int) -> tuple[Formulation, Linear]:
    """Also how many players are above the present level of rank k."""
    formulation, ordered = Formulation(search), sorted(search.utilities)
    if not ordered:
        return formulation, Linear()
    for lower in range(k - 1 if search.problem.objective.kind == "leximin" else 0):
        if lower == 0 or ordered[lower] > ordered[lower - 1]:
            formulation.demand_of(len(ordered) - lower, ordered[lower])
    above = formulation.demand_of(len(ordered) - k + 1, ordered[k - 1], strictly=True)
    return formulation, total(above.values())
