"""Families of cakes that are hard for an envy-free division, and liars who try to prolong it."""

import fairwire
from rig.exact_cakes import constant, random_valuations


def _weights(rng):
    return [rng.uniform(0, 9) for _ in range(12)]


def nearly_identical(rng, count, by=None):
    weights, by = _weights(rng), by or rng.choice([1e-2, 1e-4, 1e-6, 1e-8, 3e-9])
    return [constant(w * (1 + by * rng.uniform(-1, 1)) for w in weights) for _ in range(count)]


def spiky(rng, count):
    """Most of a player's value lies in a spike, nearly as steep as may be, and spikes overlap."""

    def one():
        start = rng.choice([0.3, 0.7]) + rng.uniform(0, 2e-6)
        weights = [rng.uniform(0, 0.1), 1, rng.uniform(0, 0.1)]
        return constant(weights) | {"breaks": [0, start, start + 1.1e-6, 1]}

    return [one() for _ in range(count)]


def sloping(rng, count):
    return [{"type": "piecewise-linear", "densities": _weights(rng)} for _ in range(count)]


def nearly_identical_slopes(rng, count):
    each = nearly_identical(rng, count)
    return [{"type": "piecewise-linear", "densities": it["weights"]} for it in each]


FAMILIES = {
    "random": lambda rng, count: [constant(_weights(rng)) for _ in range(count)],
    "ties and zeros": random_valuations,
    "sloping": sloping,
    "identical": lambda rng, count: [constant(_weights(rng))] * count,
    "nearly identical": nearly_identical,
    "nearly identical slopes": nearly_identical_slopes,
    "spiky": spiky,
}


class Inconsistent(fairwire.Strategy):
    """Marks by her taste, and gives values that have nothing to do with it, or with each other."""

    def evaluate(self, query):
        return [self.rng.choice([0, 1, self.rng.random()]) for _ in query.pieces]


class Stalling(fairwire.Strategy):
    """Never really cuts, and puts all the value of a piece into its smallest part."""

    def mark(self, query):
        return query.piece[0][0]

    def cut(self, query):
        return [query.piece[0][0]] * (query.parts - 1)

    def evaluate(self, query):
        lengths = [sum(end - start for start, end in piece) for piece in query.pieces]
        return [1e-100 / max(length, 1e-20) ** 4 if length else 0 for length in lengths]
