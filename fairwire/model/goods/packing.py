"""The best set of disjoint bids, which is what a bundle is worth in the OR language."""

from collections import Counter
from fractions import Fraction

Bid = tuple[frozenset[str], Fraction]

# The problem is NP-hard. Small ones, which is nearly all, are searched; the rest go to the solver.
_MOST_SEARCHED = 24


def best_packing(bids: list[Bid]) -> list[Bid]:
    wanted = Counter(good for goods, _ in bids for good in goods)
    uncontested = [bid for bid in bids if all(wanted[good] == 1 for good in bid[0])]
    contested = [bid for bid in bids if any(wanted[good] > 1 for good in bid[0])]
    if len(contested) > _MOST_SEARCHED:
        from fairwire.solver.programs.bundle_value import pack

        return uncontested + pack(tuple(contested))

    known: dict[tuple[int, ...], tuple[Fraction, list[Bid]]] = {(): (Fraction(0), [])}

    def best(open_bids: tuple[int, ...]) -> tuple[Fraction, list[Bid]]:
        if open_bids not in known:
            bid, others = contested[open_bids[0]], open_bids[1:]
            total, chosen = best(tuple(i for i in others if bid[0].isdisjoint(contested[i][0])))
            known[open_bids] = max((total + bid[1], [bid, *chosen]), best(others), key=_total)
        return known[open_bids]

    return uncontested + best(tuple(range(len(contested))))[1]


def _total(packing: tuple[Fraction, list[Bid]]) -> Fraction:
    return packing[0]
