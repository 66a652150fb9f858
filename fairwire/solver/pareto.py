"""Pareto efficiency: either an allocation that dominates the given one, or a proof of none."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

from fairwire.model.cake.piece import Interval, Piece, union
from fairwire.model.cake.valuations import CakeValuation, PiecewiseConstant
from fairwire.model.goods.valuations import Allocation
from fairwire.model.numbers import TOLERANCE
from fairwire.solver.formulation import Formulation
from fairwire.solver.problem import Solution
from fairwire.solver.programs.highs import Program
from fairwire.solver.programs.linear import Linear, total
from fairwire.solver.search import OutOfTime, Search

_MOST_CAKE_VARIABLES = 200_000


def dominating(search: Search, allocation: Allocation) -> Solution:
    formulation = Formulation(search.problem)
    utilities: list[Fraction] = search.problem.utilities(allocation)
    gainers = []
    for player, utility in zip(formulation.players, utilities, strict=True):
        gainers.append(formulation.program.binary())
        formulation.demand(player, utility)
        formulation.demand(player, utility, strictly=True, applies=gainers[-1])
    formulation.program.at_least(total(gainers), 1)
    try:  # any one will do, and the goal only steers toward it
        attempt = search.attempt(formulation, total(formulation.utility.values()), math.inf)
    except OutOfTime:
        return Solution(None, proven=False)
    return Solution(attempt and attempt.allocation, proven=bool(attempt) or not search.blind)


def dominating_division(
    valuations: Mapping[str, CakeValuation], pieces: Mapping[str, Piece], seconds: float
) -> tuple[dict[str, Piece] | None, bool]:
    """A division that dominates `pieces`, if one is found, and whether the answer is certain.

    The cake is cut into cells, which a linear program shares out. That covers every division only
    if all densities are constant within a cell; otherwise, finding nothing proves nothing.
    """
    flat = all(isinstance(each, PiecewiseConstant) for each in valuations.values())
    edges = {point for each in valuations.values() for point in getattr(each, "breaks", ())}
    edges |= {point for piece in pieces.values() for interval in piece for point in interval}
    cells = list(pairwise(sorted(edges if flat else edges | {n / 128 for n in range(129)})))
    if len(cells) * len(valuations) > _MOST_CAKE_VARIABLES:
        return None, False
    program = Program()
    parts = {player: [program.variable() for _ in cells] for player in valuations}
    for rivals in zip(*parts.values(), strict=True):
        program.between(1, total(rivals), 1)
    had = {player: each.value(pieces[player]) for player, each in valuations.items()}

    def gain_of(player: str) -> Linear:
        """In thousandths, so that HiGHS's tolerance is well inside ours."""
        worths = (valuations[player].value([cell]) for cell in cells)
        has = total(part * worth for part, worth in zip(parts[player], worths, strict=True))
        return (has - had[player]) * 1000

    gains = list(map(gain_of, valuations))
    for gain in gains:
        program.at_least(gain, 0)
    status, point, _ = program.maximise(total(gains), 0, seconds=seconds)
    if status != "solved" or not point:
        return None, False
    slices: dict[str, list[Interval]] = {player: [] for player in valuations}
    for place, cell in enumerate(cells):
        shares = {player: row[place].at(point) for player, row in parts.items()}
        for player, interval in _share_out(cell, shares, flat=flat):
            slices[player].append(interval)
    better = {player: union(intervals) for player, intervals in slices.items()}
    changes = [each.value(better[player]) - had[player] for player, each in valuations.items()]
    if min(changes) >= -TOLERANCE and max(changes) > 10 * TOLERANCE:
        return better, True
    return None, flat


def _share_out(
    cell: Interval, shares: Mapping[str, float], *, flat: bool
) -> list[tuple[str, Interval]]:
    takers = [(player, share) for player, share in shares.items() if share > 1e-12]
    if not flat:  # slices that mirror each other about the middle are worth their length on a slope
        takers = [(player, share / 2) for player, share in (*takers, *reversed(takers))]
    start, end = cell
    slices, left, done = [], start, 0.0
    for place, (player, share) in enumerate(takers, 1):
        done += share
        right = end if place == len(takers) else min(start + done * (end - start), end)
        slices.append((player, (left, right)))
        left = right
    return slices
