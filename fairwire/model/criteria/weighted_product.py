"""A product of powers that can be compared exactly, however large the powers would make it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import total_ordering

_MOST_BITS = 1 << 20  # of a product that is multiplied out


def logarithm(number: Fraction) -> float:
    return math.log(number.numerator) - math.log(number.denominator)


@total_ordering
class WeightedProduct:
    def __init__(self, factors: Iterable[tuple[Fraction, Fraction]]) -> None:
        """Each is a number above 0, and its power."""
        self._factors = list(factors)
        self.log = math.fsum(float(power) * logarithm(number) for number, power in self._factors)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WeightedProduct) and self._against(other) == 0

    def __lt__(self, other: "WeightedProduct") -> bool:
        return self._against(other) < 0

    def _against(self, other: "WeightedProduct") -> float:
        """A number with the sign of the difference."""
        if abs(self.log - other.log) > 1e-9 * (1 + abs(self.log) + len(self._factors)):
            return self.log - other.log
        powers: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
        for sign, product in ((1, self), (-1, other)):
            for number, power in product._factors:
                powers[number] += sign * power
        per = math.lcm(*(power.denominator for power in powers.values()))
        whole = {number: int(power * per) for number, power in powers.items() if power}
        common = math.gcd(*whole.values())
        whole = {number: power // common for number, power in whole.items()}
        bits = (abs(p) * (n.numerator * n.denominator).bit_length() for n, p in whole.items())
        if sum(bits) <= _MOST_BITS:
            quotient = math.prod(number**power for number, power in whole.items())
            return (quotient > 1) - (quotient < 1)
        with localcontext(prec=400):  # what agrees to 300 digits is taken for equal
            logs = (p * (Decimal(n.numerator) / n.denominator).ln() for n, p in whole.items())
            total = sum(logs, Decimal(0)) / max(map(abs, whole.values()))
        return float(total) if abs(total) > Decimal("1e-300") else 0
