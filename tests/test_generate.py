"""Random instances follow their stated distributions, and a seed means the same for good."""

from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest

import fairwire as fw
from fairwire import generate


def rows(scenario):
    return [[int(n) for n in player.valuation.numbers] for player in scenario.players]


def test_a_seed_gives_these_in_every_release():
    """People publish seeds, so never change what is expected here."""
    drawn = {name: rows(getattr(generate, name)(2, 3, seed=7)) for name in DRAWN}
    assert drawn == DRAWN
    assert generate.cake(1, 3, seed=7).players[0].valuation.weights == (33, 16, 66)
    assert rows(generate.uniform(2, 3, seed=np.int64(8))) != DRAWN["uniform"]


DRAWN = {
    "uniform": [[32, 15, 65], [7, 54, 36]],
    "points": [[151, 173, 676], [72, 579, 349]],
    "correlated": [[20, 35, 52], [20, 34, 35]],
    "binary": [[1, 1, 0], [1, 0, 1]],
    "mallows": [[3, 1, 2], [3, 2, 1]],
}


def test_each_keeps_to_its_definition():
    assert {n for row in rows(generate.uniform(20, 20, low=-2, high=1)) for n in row} == {
        -2,
        -1,
        0,
        1,
    }
    assert {sum(row) for row in rows(generate.points(50, 7, total=100))} == {100}
    assert 0.17 < np.mean(rows(generate.binary(50, 50, chance=0.2))) < 0.23
    for agreement, expected in [(0, 0), (0.5, 0.5), (1, 1)]:
        table = rows(generate.correlated(2, 3000, agreement=agreement))
        assert np.corrcoef(table)[0, 1] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("phi", [0, 0.4, 1])
def test_mallows_weighs_a_ranking_by_its_swaps(phi):
    players = generate.mallows(6000, 3, phi=phi, ordinal=True).players
    seen = Counter(player.valuation.goods for player in players)
    weights = {
        order: phi ** sum(a > b for a, b in combinations(order, 2))
        for order in permutations(["g1", "g2", "g3"])
    }
    for order, weight in weights.items():
        assert seen[order] / 6000 == pytest.approx(weight / sum(weights.values()), abs=0.02)
    scores = generate.mallows(1, 3, phi=phi).players[0].valuation.values
    assert [scores[good] for good in players[0].valuation.goods] == [3, 2, 1]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: generate.uniform(0, 3), "players must be a whole number from 1"),
        (lambda: generate.points(2, 2.5), "goods must be a whole number"),
        (lambda: generate.uniform(2, 2, low=5, high=4), "high must be a whole number from 5"),
        (lambda: generate.binary(2, 2, chance=50), "chance must be from 0 to 1"),
        (lambda: generate.cake(2, seed=None), "seed must be a number"),
        (lambda: generate.cake(100_000, 20_000), "at most 2,000,000"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()
