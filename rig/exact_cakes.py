"""Cakes in exact fractions. Nothing here uses Fairwire's arithmetic."""

from fractions import Fraction
from itertools import pairwise

TOLERANCE = Fraction(1, 10**9)


def constant(weights):
    return {"type": "piecewise-constant", "weights": list(weights)}


def worth(valuation, piece):
    """What a piece is worth, for a valuation as a scenario writes it."""
    heights = [Fraction(x) for x in valuation.get("weights") or valuation["densities"]]
    count = len(heights) - ("densities" in valuation)
    even = [Fraction(i, count) for i in range(count + 1)]
    breaks = [Fraction(x) for x in valuation.get("breaks", even)]

    def area(start, end):
        total = Fraction(0)
        for i, (left, right) in enumerate(pairwise(breaks)):
            low, high = max(left, start), min(right, end)
            if low >= high:
                continue
            if "weights" in valuation:
                total += heights[i] * (high - low) / (right - left)
            else:
                along = ((low + high) / 2 - left) / (right - left)
                total += (heights[i] + along * (heights[i + 1] - heights[i])) * (high - low)
        return total

    return sum(area(Fraction(start), Fraction(end)) for start, end in piece) / area(0, 1)


def random_valuation(rng):
    """Small whole numbers and many zeros, so that ties and worthless stretches are common."""
    count = rng.randint(1, 7)
    linear = rng.random() < 0.3
    heights = [rng.choice([0, 0, 1, 1, 2, 3, rng.uniform(0, 9)]) for _ in range(count + linear)]
    if not any(heights):
        heights[rng.randrange(len(heights))] = 1
    valuation = {"type": "piecewise-linear", "densities": heights} if linear else constant(heights)
    if rng.random() < 0.3:
        inner = sorted(rng.sample(range(1, 1000), count - 1))
        valuation["breaks"] = [0, *(x / 1000 for x in inner), 1]
    return valuation


def random_valuations(rng, count):
    valuations = []
    for _ in range(count):
        twin = valuations and rng.random() < 0.25
        valuations.append(rng.choice(valuations) if twin else random_valuation(rng))
    return valuations


def scenario(protocol, valuations, strategies=None, **options):
    players = [
        {"name": f"p{seat}", "valuation": valuation, "strategy": (strategies or {}).get(seat)}
        for seat, valuation in enumerate(valuations)
    ]
    return {"protocol": protocol, "players": players, "options": options}


def assert_partition(allocation):
    intervals = sorted(tuple(each) for piece in allocation.values() for each in piece)
    assert (intervals[0][0], intervals[-1][1]) == (0, 1)
    assert all(start < end for start, end in intervals)
    assert all(left[1] == right[0] for left, right in pairwise(intervals))


def assert_fair(allocation, valuations, *, share=None, envy_free=False, seats=None):
    """The pieces partition the cake, and the players in `seats` have what they were promised."""
    assert_partition(allocation)
    pieces = list(allocation.values())
    for seat in range(len(pieces)) if seats is None else seats:
        own = worth(valuations[seat], pieces[seat])
        assert own >= (share or Fraction(1, len(pieces))) - TOLERANCE, (seat, valuations)
        for piece in pieces if envy_free else ():
            assert own >= worth(valuations[seat], piece) - TOLERANCE, (seat, valuations)
