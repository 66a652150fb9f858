"""Collective utility functions, and other ways to compare vectors of utilities.

All take any numbers, and are exact on integers and fractions.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

from fairwire.errors import InputError

Utilities = Sequence[Any]


def utilitarian(utilities: Utilities) -> Any:
    """The sum."""
    return sum(utilities)


def egalitarian(utilities: Utilities) -> Any:
    """The utility of the worst off."""
    return min(utilities)


def elitist(utilities: Utilities) -> Any:
    """The utility of the best off."""
    return max(utilities)


def rank(utilities: Utilities, k: int) -> Any:
    """The k-rank dictator: the k-th utility from the bottom, counting from 1."""
    if not 1 <= k <= len(utilities):
        raise InputError(f"among {len(utilities)} players there is no rank {k}")
    return sorted(utilities)[k - 1]


def median(utilities: Utilities) -> Any:
    """The median rank dictator; of two middle utilities, the lower."""
    return rank(utilities, (len(utilities) + 1) // 2)


def nash(utilities: Utilities) -> Any:
    """The product."""
    return math.prod(utilities)


def leximin(utilities: Utilities) -> tuple[Any, ...]:
    """The ordered utility vector. Comparing two of these with `<` is the leximin ordering."""
    return tuple(sorted(utilities))


def owa(utilities: Utilities, weights: Sequence[Any]) -> Any:
    """The ordered weighted average. The first weight is for the worst off."""
    if len(weights) != len(utilities):
        raise InputError(f"{len(utilities)} players need as many weights, not {len(weights)}")
    return sum(weight * utility for weight, utility in zip(weights, sorted(utilities), strict=True))


def pareto_dominates(better: Utilities, worse: Utilities) -> bool:
    """Whether nobody has less in `better`, and somebody has more."""
    pairs = list(zip(better, worse, strict=True))
    return all(high >= low for high, low in pairs) and any(high > low for high, low in pairs)


def lorenz(utilities: Utilities) -> list[Any]:
    """For each k from 0 to n, the part of all utility that the k worst off have."""
    total: Any = sum(utilities)
    if total <= 0 or min(utilities) < 0:
        raise InputError("inequality is defined for utilities that are not negative and not all 0")
    total = Fraction(total) if isinstance(total, int) else total
    return [part / total for part in accumulate(sorted(utilities), initial=0)]


def gini(utilities: Utilities) -> Any:
    """0 if all are equal, and 1 - 1/n if one player has everything."""
    return 1 - (2 * sum(lorenz(utilities)) - 1) / len(utilities)


def place_facility(positions: Sequence[Any], k: int) -> Any:
    """Where on a line the k-rank dictator puts a facility that everyone wants to be near.

    The k-th worst off is the farthest of the n - k + 1 nearest. So the best place is the middle
    of the tightest run of that many neighbours, the leftmost if several tie. O(n log n).
    """
    rank(positions, k)
    line = sorted(positions)
    left, right = min(zip(line, line[-k:], strict=False), key=lambda ends: ends[1] - ends[0])
    return (left + right) / 2
