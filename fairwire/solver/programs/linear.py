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
    """`unit` is 1 in the program, and `step` is the least difference that is looked for.

    Where the numbers are whole multiples of a grain that is not too fine, that grain is both. The
    program is then in integers, and a bound less than one step above an allocation is a proof.
    """

    unit: Fraction
    step: Fraction
    whole: bool
    blind: bool = False  # whether some number is too small beside the largest to be seen at all

    def of(self, number: Fraction) -> float:
        return float(number / self.unit)


def scale_for(numbers: Iterable[Fraction], digits: int = 8) -> Scale:
    """A scale that tells numbers apart down to `digits` digits below the largest."""
    sizes = {abs(number) for number in numbers if number} or {Fraction(1)}
    largest, finest = max(sizes), max(sizes) / 10**digits
    grain = largest
    for size in sizes:
        common = math.gcd(grain.numerator * size.denominator, size.numerator * grain.denominator)
        grain = Fraction(common, grain.denominator * size.denominator)
        if grain < finest:
            break
    if largest / grain <= 10 ** (digits - 3):
        return Scale(grain, grain, whole=True)
    return Scale(finest * 10**4, max(grain, finest), False, grain < finest > min(sizes) / 10)
