"""Linear expressions, and the units in which exact numbers are handed to a float solver."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple


class Linear:
    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[int, float] | None = None, constant: float = 0.0) -> None:
        self.terms, self.constant = terms or {}, constant

    def __add__(self, other: "Linear | float") -> "Linear":
        return total([self, other if isinstance(other, Linear) else Linear(constant=other)])

    def __sub__(self, other: "Linear | float") -> "Linear":
        return self + other * -1

    def __rsub__(self, other: float) -> "Linear":
        return self * -1 + other

    def __mul__(self, factor: float) -> "Linear":
        terms = {column: factor * weight for column, weight in self.terms.items()}
        return Linear(terms, factor * self.constant)

    def at(self, point: Sequence[float]) -> float:
        return self.constant + sum(weight * point[column] for column, weight in self.terms.items())


ZERO, ONE = Linear(), Linear(constant=1.0)


def total(parts: Iterable[Linear]) -> Linear:
    result = Linear()
    for part in parts:
        result.constant += part.constant
        for column, weight in part.terms.items():
            result.terms[column] = result.terms.get(column, 0.0) + weight
    return result


class Scale(NamedTuple):
    """`unit` is 1 in the program, where all values are whole numbers of a few digits.

    HiGHS's tolerances are far below that 1, so they cannot hide a step. If the numbers are not all
    multiples of the unit, they are rounded, and always so that more allocations pass, not fewer.
    """

    unit: Fraction
    whole: bool  # whether nothing needs rounding


def scale_for(numbers: Iterable[Fraction], digits: int = 5) -> Scale:
    sizes = {(abs(number.numerator), number.denominator) for number in numbers if number} or {
        (1, 1)
    }
    grain = _grain(sizes)
    largest = max(top * (grain.denominator // bottom) for top, bottom in sizes) // grain.numerator
    if largest <= 10**digits:
        return Scale(grain, whole=True)
    return Scale(grain * -(-largest // 10**digits), whole=False)


def grain_of(numbers: Iterable[Fraction]) -> Fraction:
    """The greatest number of which all are whole multiples."""
    return _grain({(number.numerator, number.denominator) for number in numbers})


def _grain(pairs: set[tuple[int, int]]) -> Fraction:
    tops, bottoms = {top for top, _ in pairs}, {bottom for _, bottom in pairs}
    return Fraction(math.gcd(*tops) or 1, math.lcm(*bottoms))


def rounded_down(number: Fraction, unit: Fraction) -> int:
    return number.numerator * unit.denominator // (number.denominator * unit.numerator)


def rounded_up(number: Fraction, unit: Fraction) -> int:
    return -(-number.numerator * unit.denominator // (number.denominator * unit.numerator))
