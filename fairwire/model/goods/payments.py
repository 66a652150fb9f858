"""Side payments: who pays what, so that every party to a deal keeps a part of its surplus.

Payments are floats on the wire. They are put on a grid of powers of two, where floats add without
rounding, so that they come to exactly 0 in any language and in any order.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction

# (each party's gain in value, the proposer) -> each party's weight in sharing the surplus, above 0.
Split = Callable[[Mapping[str, Fraction], str], Mapping[str, Fraction | int]]

_NEGLIGIBLE = 0.001  # a tenth of a cent
_ALWAYS_STATED = 10**12  # below this, floats lie closer together than that

SPLITS: dict[str, Split] = {
    "equal": lambda gains, proposer: dict.fromkeys(gains, 1),
    "proposer": lambda gains, proposer: {
        party: len(gains) - 1 if party == proposer else 1 for party in gains
    },
}


def payments_for(
    gains: Mapping[str, Fraction], proposer: str, split: Split
) -> dict[str, float] | None:
    """What each party pays, always less than she gains; None if the surplus is too thin."""
    surplus, weights = sum(gains.values()), split(gains, proposer)
    total = sum(weights.values())
    ideal = {
        party: gain - Fraction(surplus * weights[party]) / total for party, gain in gains.items()
    }
    for bits in (40, 52):  # the coarser grid leaves room to add up many deals exactly
        payments = balanced(ideal, bits)
        if all(Fraction(payments[party]) < gain for party, gain in gains.items()):
            return payments
    return None


def can_be_stated(paid: Mapping[str, Fraction]) -> bool:
    """Whether floats that add up to exactly 0 can say these totals. Beside 1e30, none says 4.2."""
    if sum(map(abs, paid.values())) < _ALWAYS_STATED:
        return True
    even = balanced(paid)
    return all(
        abs(even[party] - total) <= max(float(abs(total)) / 10**9, _NEGLIGIBLE)
        for party, total in paid.items()
    )


def balances(paid: Mapping[str, Fraction]) -> dict[str, float]:
    """Totals as floats that add up to exactly 0, unless that would visibly change somebody's.

    A notary enters no deal after which it would. The first release did, and those ledgers open.
    """
    return balanced(paid) if can_be_stated(paid) else {p: float(total) for p, total in paid.items()}


def balanced(amounts: Mapping[str, Fraction], bits: int = 52) -> dict[str, float]:
    """The nearest floats on one grid that, like `amounts`, add up to exactly 0."""
    _, exponent = math.frexp(sum(map(abs, amounts.values())))
    grid = Fraction(2) ** (exponent - bits)
    steps = {party: amount // grid for party, amount in amounts.items()}
    by_remainder = sorted(amounts, key=lambda party: -(amounts[party] % grid))
    for party in by_remainder[: -sum(steps.values())]:
        steps[party] += 1
    return {party: float(count * grid) for party, count in steps.items()}
