"""Seeded tables of the shapes that people bring. This needs nothing but Python."""

from collections.abc import Callable
from random import Random

Rows = list[list[int]]


def random_points(rng: Random, players: int, goods: int) -> Rows:
    """Each spreads 1,000 points."""

    def spread() -> list[int]:
        edges = [0, *sorted(rng.randint(0, 1000) for _ in range(goods - 1)), 1000]
        return [edges[n + 1] - edges[n] for n in range(goods)]

    return [spread() for _ in range(players)]


def identical(rng: Random, players: int, goods: int) -> Rows:
    return [[rng.randint(1, 9999) for _ in range(goods)]] * players


def nearly_identical(rng: Random, players: int, goods: int) -> Rows:
    """Within 10% of each other."""
    appraisals = [rng.randint(100, 9999) for _ in range(goods)]
    return [[round(v * rng.uniform(0.95, 1.05)) for v in appraisals] for _ in range(players)]


def few_distinct_values(rng: Random, players: int, goods: int) -> Rows:
    return [[rng.choice([0, 0, 1, 1, 2, 3]) for _ in range(goods)] for _ in range(players)]


def more_players_than_goods(rng: Random, players: int, goods: int) -> Rows:
    return [[rng.choice([0, rng.randint(1, 99)]) for _ in range(goods)] for _ in range(players)]


def chores(rng: Random, players: int, goods: int) -> Rows:
    return [[-value for value in row] for row in random_points(rng, players, goods)]


USUAL = ("egalitarian", "nash", "leximin")

# Each family's sizes, and the objectives that mean something for it.
FAMILIES: dict[
    Callable[[Random, int, int], Rows], tuple[list[tuple[int, int]], tuple[str, ...]]
] = {
    random_points: ([(5, 20), (10, 50)], USUAL),
    identical: ([(3, 20), (5, 40)], USUAL),
    nearly_identical: ([(4, 16), (5, 30)], USUAL),
    few_distinct_values: ([(5, 20), (10, 50)], USUAL),
    more_players_than_goods: ([(30, 6), (100, 9)], ("nash", "leximin")),
    chores: ([(5, 20), (8, 32)], ("egalitarian", "leximin")),
}
