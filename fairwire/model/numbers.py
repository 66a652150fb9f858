"""Numbers as users give them."""

import math
from collections.abc import Iterable, Mapping
from typing import SupportsFloat

from fairwire.errors import InputError, shown

# Every promise holds to within this much of a whole cake, which is worth 1.
TOLERANCE = 1e-9


def finite(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, SupportsFloat):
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
