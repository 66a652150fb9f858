import math
from fractions import Fraction
from random import Random

import pytest

import fairwire
from rig.exact_cakes import TOLERANCE, assert_partition, random_valuations, scenario, worth


@pytest.mark.parametrize("weights", [[1, 2, 3, 7], [1, 999_983, 10**9], [0.1, 2.5, "1/3", 33.3]])
def test_each_honest_player_gets_her_entitlement_in_few_queries(weights):
    rng = Random(str(weights))
    for seed in range(60):
        valuations = random_valuations(rng, count := rng.randint(1, 6))
        liars = {seat: rng.choice(["random", "garbled"]) for seat in range(1, count, 2) if seed % 2}
        given = scenario("unequal-shares", valuations, liars, seed=seed)
        drawn = [rng.choice(weights) for _ in valuations]
        for player, weight in zip(given["players"], drawn, strict=True):
            player["entitlement"] = weight
        exact = [Fraction(str(weight)) for weight in drawn]
        dues, result = [each / sum(exact) for each in exact], fairwire.play(given)
        assert_partition(result.allocation)
        for seat in set(range(count)) - set(liars):
            assert worth(valuations[seat], result.allocation[f"p{seat}"]) >= dues[seat] - TOLERANCE
        claims = math.lcm(*(due.denominator for due in dues))
        assert result.queries <= 2 * (count - 1) * (claims - 1).bit_length()
        assert result.promises[0].held
        assert liars or fairwire.evaluate(given, result, time_limit=1e-3).proportional
