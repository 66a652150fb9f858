"""Collective utility functions, and other ways to compare vectors of utilities.

All take a list, array, Series or dict of any numbers, and are exact on integers and fractions.
"""

import math
import sys
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction
from itertools import accumulate
from typing import Any

from fairwire.errors import InputError
from fairwire.model.criteria.vectors import Vector, paired, some, vector


def utilitarian(utilities: Vector) -> Any:
    """The sum."""
    return sum(vector(utilities))


def egalitarian(utilities: Vector) -> Any:
    """The utility of the worst off."""
    return min(some(utilities))


def elitist(utilities: Vector) -> Any:
    """The utility of the best off."""
    return max(some(utilities))


def rank(utilities: Vector, k: int) -> Any:
    """The k-rank dictator: the k-th utility from the bottom, counting from 1."""
    utilities = vector(utilities)
    if not 1 <= k <= len(utilities):
        raise InputError(f"among {len(utilities)} players there is no rank {k}")
    return sorted(utilities)[k - 1]


def median(utilities: Vector) -> Any:
    """The median rank dictator; of two middle utilities, the lower."""
    utilities = some(utilities)
    return rank(utilities, (len(utilities) + 1) // 2)


def nash(utilities: Vector) -> Any:
    """The product. If it is too large or too small for a float, it is a Decimal."""
    factors = vector(utilities)
    with suppress(OverflowError):
        product = math.prod(factors)
        if not isinstance(product, float) or _is_normal(product):
            return product
    if any(isinstance(each, float) and not math.isfinite(each) for each in factors):
        return math.prod(factors)
    with localcontext(prec=34, Emin=MIN_EMIN, Emax=MAX_EMAX):
        ratios = (each.as_integer_ratio() for each in factors)
        wide = math.prod((Decimal(top) / bottom for top, bottom in ratios), start=Decimal(1))
        return float(wide) if not wide or _is_normal(float(wide)) else wide.normalize()


def _is_normal(number: float) -> bool:
    return sys.float_info.min <= abs(number) <= sys.float_info.max


def leximin(utilities: Vector) -> tuple[Any, ...]:
    """The ordered utility vector. Comparing two of these with `<` is the leximin ordering."""
    return tuple(sorted(vector(utilities)))


def owa(utilities: Vector, weights: Vector) -> Any:
    """The ordered weighted average. The first weight is for the worst off."""
    utilities, weights = vector(utilities), vector(weights, "weights")
    if len(weights) != len(utilities):
        raise InputError(f"{len(utilities)} players need as many weights, not {len(weights)}")
    return sum(weight * utility for weight, utility in zip(weights, sorted(utilities), strict=True))


def pareto_dominates(better: Vector, worse: Vector) -> bool:
    """Whether nobody has less in `better`, and somebody has more."""
    pairs = paired(better, worse)
    return all(high >= low for high, low in pairs) and any(high > low for high, low in pairs)


def lorenz(utilities: Vector) -> list[Any]:
    """For each k from 0 to n, the part of all utility that the k worst off have."""
    utilities = vector(utilities)
    total: Any = sum(utilities)
    if total <= 0 or min(utilities) < 0:
        raise InputError("inequality is defined for utilities that are not negative and not all 0")
    total = Fraction(total) if isinstance(total, int) else total
    return [part / total for part in accumulate(sorted(utilities), initial=0)]


def gini(utilities: Vector) -> Any:
    """0 if all are equal, and 1 - 1/n if one player has everything."""
    curve = lorenz(utilities)
    return 1 - (2 * sum(curve) - 1) / (len(curve) - 1)


def place_facility(positions: Vector, k: int) -> Any:
    """Where on a line the k-rank dictator puts a facility that everyone wants to be near.

    The k-th worst off is the farthest of the n - k + 1 nearest. So the best place is the middle
    of the tightest run of that many neighbours, the leftmost if several tie. O(n log n).
    """
    line = sorted(vector(positions, "positions"))
    rank(line, k)
    left, right = min(zip(line, line[-k:], strict=False), key=lambda ends: ends[1] - ends[0])
    return (left + right) / 2
