"""Queries, rounds and cuts of `envy-free` against the number of players."""

from random import Random
from statistics import fmean

import fairwire
from benchmarks.measure import show
from rig.exact_cakes import scenario
from rig.hard_cakes import FAMILIES

CAKES = 5


def main(rig):
    for family, contiguous in (("random", False), ("nearly identical", False), ("random", True)):
        for count in (4, 6, 10, 20):
            cakes = (FAMILIES[family](Random(seed), count) for seed in range(CAKES))
            results = [
                fairwire.play(scenario("envy-free", each, contiguous=contiguous)) for each in cakes
            ]
            means = (
                fmean(getattr(r, key) for r in results) for key in ("queries", "rounds", "cuts")
            )
            label = f"{family}{', contiguous' * contiguous}, {count} players: queries, rounds, cuts"
            show(label, ", ".join(f"{mean:.0f}" for mean in means))
