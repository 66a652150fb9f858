"""The most valuable set of disjoint bids, where there are too many to search."""

from fractions import Fraction
from functools import lru_cache

from fairwire.errors import InputError
from fairwire.solver.programs.highs import Program
from fairwire.solver.programs.linear import Linear, scale_for, total

_PACKING = 10  # seconds for the value of one bundle, without which nothing can be returned


@lru_cache(maxsize=64)
def pack(
    bids: tuple[tuple[frozenset[str], Fraction], ...],
) -> list[tuple[frozenset[str], Fraction]]:
    """The most valuable set of disjoint bids."""
    program, scale = Program(), scale_for((value for _, value in bids), digits=11)
    wins = [program.binary() for _ in bids]
    takers: dict[str, list[Linear]] = {}
    for (goods, _), win in zip(bids, wins, strict=True):
        for good in sorted(goods):
            takers.setdefault(good, []).append(win)
    for rivals in takers.values():
        program.at_most(total(rivals), 1)
    worth = total(win * scale.of(value) for (_, value), win in zip(bids, wins, strict=True))
    status, point, _ = program.maximise(worth, scale.of(scale.step) / 2, seconds=_PACKING)
    if status != "solved" or not point:
        raise InputError(f"{len(bids):,} OR bids overlap too much to be valued in {_PACKING} s")
    return [bid for bid, win in zip(bids, wins, strict=True) if win.at(point) > 0.5]
