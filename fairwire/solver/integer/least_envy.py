"""The least degree of envy."""

import math
from fractions import Fraction
from itertools import permutations

from fairwire.solver.integer.envy import envy_of, most_envy, unit_for
from fairwire.solver.integer.formulation import Formulation
from fairwire.solver.programs.linear import Linear, rounded_down, scale_for
from fairwire.solver.programs.order import degree
from fairwire.solver.search import Search


def minimise_envy(search: Search) -> None:
    formulation, problem = Formulation(search), search.problem
    pair = problem.objective.degree[0]
    ratios = {each: problem.ratio(*each) for each in permutations(formulation.players, 2)}
    factors = {(player, factor) for (player, _), ratio in ratios.items() for factor in (ratio, 1)}
    numbers = (n * factor for player, factor in factors for n in problem.valuations[player].numbers)
    common = Fraction(1) if pair == "boolean" else scale_for(numbers).unit
    envies: dict[str, list[tuple[Linear, float]]] = {player: [] for player in formulation.players}
    for (player, other), ratio in ratios.items():
        encoding = formulation.encodings[player]
        unit = unit_for(encoding, ratio) if pair == "boolean" else common
        envy = envy_of(
            encoding, formulation.worth[player], formulation.holdings[other], ratio, unit
        )
        envies[player].append((envy, most_envy(encoding, ratio, unit)))
    goal = (
        degree(formulation.program, list(envies.values()), problem.objective.degree, whole=True)
        * -1
    )

    def cutoff() -> float:
        return rounded_down(search.key, common) + 0.5 if search.best else -math.inf

    while found := formulation.attempt(goal, 0.25, cutoff(), lambda bound: bound * float(common)):
        if found.bound < cutoff():
            return
        formulation.rule_out(found.allocation)
