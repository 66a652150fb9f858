"""Payments as people make them: in whole units, and in few transfers."""

import heapq
from collections.abc import Mapping
from fractions import Fraction

LANDLORD = None  # takes whatever the players pay together


def in_units(payments: Mapping[str, Fraction], unit: Fraction) -> dict[str, Fraction]:
    """Those with the largest remainders round up, so that the total stays as it is.

    That must be a multiple of the unit. No two payments then move apart by more than one unit.
    """
    whole = {player: paid // unit for player, paid in payments.items()}
    short = round(sum(payments.values()) / unit) - sum(whole.values())
    for player in sorted(payments, key=lambda player: -(payments[player] % unit))[:short]:
        whole[player] += 1
    return {player: count * unit for player, count in whole.items()}


def transfers(payments: Mapping[str, Fraction]) -> list[tuple[str, str | None, Fraction]]:
    """Who pays whom how much. Each transfer settles somebody, and equal amounts settle two."""
    names = [*payments, LANDLORD]
    sums = [*payments.values(), -sum(payments.values(), Fraction(0))]
    owed: dict[Fraction, list[int]] = {}
    for seat, paid in enumerate(sums):
        if paid < 0:
            owed.setdefault(-paid, []).append(seat)
    found, payers = [], list[tuple[Fraction, int]]()
    for seat, paid in enumerate(sums):
        if paid > 0 and owed.get(paid):
            found.append((seat, owed[paid].pop(0), paid))
        elif paid > 0:
            heapq.heappush(payers, (-paid, seat))
    payees = sorted((-amount, seat) for amount, seats in owed.items() for seat in seats)
    while payers:
        (debt, payer), (claim, payee) = heapq.heappop(payers), heapq.heappop(payees)
        found.append((payer, payee, amount := min(-debt, -claim)))
        for queue, left, seat in ((payers, debt + amount, payer), (payees, claim + amount, payee)):
            if left:
                heapq.heappush(queue, (left, seat))
    return [(str(names[payer]), names[payee], amount) for payer, payee, amount in sorted(found)]
