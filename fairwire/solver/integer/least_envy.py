"""The least degree of envy."""

import math
from fractions import Fraction
from itertools import permutations

from fairwire.solver.integer.envy import envy_of, most_envy, unit_for
from fairwire.solver.integer.formulation import Formulation
from fairwire.solver.programs.linear import ZERO, Linear, rounded_down, scale_for, total
from fairwire.solver.search import Search


def minimise_envy(search: Search) -> None:
    formulation, problem = Formulation(search), search.problem
    program, (pair, by_player, by_society) = formulation.program, problem.objective.degree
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
        most = most_envy(encoding, ratio, unit)
        if pair == "boolean":
            program.at_most(envy, (envies_her := program.binary()) * most)
            envy, most = envies_her, 1
        elif pair == "positive":
            program.at_most(envy, positive := program.variable(0, most))
            envy = positive
        envies[player].append((envy, most))

    def gathered(how: str, parts: list[tuple[Linear, float]]) -> tuple[Linear, float]:
        if how == "sum" or not parts:
            return total(part for part, _ in parts), sum(most for _, most in parts)
        most = max(most for _, most in parts)
        greatest = program.variable(-most, most, integer=True)
        for part, _ in parts:
            program.at_least(greatest, part)
        return greatest, most

    goal = ZERO - gathered(by_society, [gathered(by_player, each) for each in envies.values()])[0]

    def cutoff() -> float:
        return rounded_down(search.key, common) + 0.5 if search.best else -math.inf

    while found := formulation.attempt(goal, 0.25, cutoff(), lambda bound: bound * float(common)):
        if found.bound < cutoff():
            return
        formulation.rule_out(found.allocation)
