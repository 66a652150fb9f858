"""Pareto efficiency of a cake: a division that dominates the given one, or a proof of none."""

from collections.abc import Mapping
from itertools import pairwise

from fairwire.model.cake.piece import Interval, Piece, union
from fairwire.model.cake.valuations import CakeValuation, PiecewiseConstant
from fairwire.model.numbers import TOLERANCE
from fairwire.solver.programs.clock import Clock, OutOfTime
from fairwire.solver.programs.linear import Linear, total
from fairwire.solver.programs.program import Program, SolverFailure

_MOST_CAKE_VARIABLES = 200_000


def dominating_division(
    valuations: Mapping[str, CakeValuation], pieces: Mapping[str, Piece], seconds: float
) -> tuple[dict[str, Piece] | None, bool]:
    """A division that dominates `pieces`, if one is found, and whether the answer is certain.

    The cake is cut into cells, which a linear program shares out. That covers every division only
    if all densities are constant within a cell; otherwise, finding nothing proves nothing.
    """
    try:
        return _dominating(valuations, pieces, Clock(seconds))
    except (OutOfTime, SolverFailure):
        return None, False


def _dominating(
    valuations: Mapping[str, CakeValuation], pieces: Mapping[str, Piece], clock: Clock
) -> tuple[dict[str, Piece] | None, bool]:
    flat = all(isinstance(each, PiecewiseConstant) for each in valuations.values())
    edges = {point for each in valuations.values() for point in getattr(each, "breaks", ())}
    edges |= {point for piece in pieces.values() for interval in piece for point in interval}
    cells = list(pairwise(sorted(edges if flat else edges | {n / 128 for n in range(129)})))
    if len(cells) * len(valuations) > _MOST_CAKE_VARIABLES:
        return None, False
    program = Program(clock)
    parts = {player: [program.variable() for _ in cells] for player in valuations}
    for rivals in zip(*parts.values(), strict=True):
        program.between(1, total(rivals), 1)
    had = {player: each.value(pieces[player]) for player, each in valuations.items()}

    def gain_of(player: str) -> Linear:
        """In ten-thousandths, so that HiGHS's tolerance is well inside ours."""
        worths = (valuations[player].value([cell]) for cell in cells)
        has = total(part * worth for part, worth in zip(parts[player], worths, strict=True))
        return (has - had[player]) * 10_000

    gains = list(map(gain_of, valuations))
    for gain in gains:
        program.at_least(gain, 0)
    if not (solved := program.maximise(total(gains), 0)):
        return None, False
    point = solved.point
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
