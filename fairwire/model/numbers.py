"""Numbers as users give them."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational

from fairwire.errors import InputError
from fairwire.wording import shown

# Every promise holds to within this much of a whole cake, which is worth 1.
TOLERANCE = 1e-9


def finite(value: object, what: str) -> float:
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    try:
        number = float(value)
    except (OverflowError, TypeError):
        raise InputError(f"{what} is too large, or is not a single number") from None
    if not math.isfinite(number):
        raise InputError(f"{what} must be a finite number, not {number}")
    return number


def non_negative(values: object, what: str) -> list[float]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list of numbers, not {shown(values)}")
    numbers = [finite(value, f"{what}[{index}]") for index, value in enumerate(values)]
    for index, number in enumerate(numbers):
        if number < 0:
            raise InputError(f"{what}[{index}] must not be negative, but is {number:g}")
    return numbers


def exact(value: object, what: str) -> Fraction:
    """The number that was meant: 0.1 is a tenth, and the float nearest to 1/3 is a third."""
    number = finite(value, what)
    if number and not 1e-100 <= abs(number) <= 1e100:
        raise InputError(f"{what} must lie between 1e-100 and 1e100 in size, or be 0")
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return meant(number)


def meant(number: float) -> Fraction:
    """The shortest decimal that is this float; or, if that is long, a simple fraction that is."""
    written = Fraction(Decimal(repr(number)))
    if written.denominator > 10**12:
        simple = written.limit_denominator(10**5)
        if float(simple) == number:
            return simple
    return written
