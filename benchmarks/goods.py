"""The solver, round robin and negotiation, on additive values. Medians of seeded instances."""

import time
from functools import partial
from random import Random
from statistics import median

import fairwire
from benchmarks import families
from benchmarks.measure import estate, new_transcript, seconds, show
from rig.processes import ROOT, Rig

SOLVES = [
    (families.identical, 3, 20, "nash"),
    (families.identical, 5, 30, "nash"),
    (families.identical, 5, 30, "leximin"),
    (families.identical, 5, 40, "nash"),
    (families.identical, 5, 40, "leximin"),
    (families.nearly_identical, 5, 30, "leximin"),
    (families.more_players_than_goods, 100, 9, "nash"),
    (families.random_points, 10, 50, "egalitarian"),
]
REVIEWERS = ROOT.parent / "shared" / "data" / "preflib" / "00037-00000001.cat"


def table(rows: families.Rows) -> fairwire.Scenario:
    values = ({f"g{n}": value for n, value in enumerate(row)} for row in rows)
    return fairwire.Scenario(None, {f"p{n}": fairwire.Additive(v) for n, v in enumerate(values)})


def main(rig: Rig) -> None:
    fairwire.solve(table(families.random_points(Random(0), 3, 9)))  # which loads the libraries
    for family, players, goods, objective in SOLVES:
        scenarios = (table(family(Random(seed), players, goods)) for seed in range(11))
        results = [fairwire.solve(scenario, objective) for scenario in scenarios]
        assert all(result.optimal for result in results)
        times = [result.seconds for result in results]
        what = f"{family.__name__.replace('_', ' ')}, {players} x {goods}, {objective}"
        show(f"{what}: median; worst", f"{median(times):.2f} s  {max(times):.2f} s")

    for players, goods in [(2, 20_000), (100, 20_000), (20_000, 9)]:
        rng = Random(0)
        large = table([[rng.randint(1, 999) for _ in range(goods)] for _ in range(players)])
        took = [fairwire.solve(large, each, time_limit=2).seconds for each in ("nash", "leximin")]
        show(
            f"{players:,} x {goods:,} with a limit of 2 s: the longer of two", f"{max(took):.2f} s"
        )

    picking = fairwire.Scenario("round-robin", estate(20, 1000))
    took = [seconds(partial(fairwire.play, picking)) for _ in range(5)]
    show("round robin in memory, 20 x 1,000", f"{median(took):.2f} s")
    rng = Random(0)
    rooms = table([[400 + room + rng.randint(0, 60) for room in range(200)] for _ in range(200)])
    took = [seconds(partial(fairwire.play, rooms, protocol="rent", rent=100_000)) for _ in range(3)]
    show("rent in memory, 200 rooms, with the audit", f"{median(took):.2f} s")
    if REVIEWERS.exists():
        limits = {"seats": 3, "omitted": "forbidden", "at_most": 10}
        assign = partial(fairwire.solve, REVIEWERS, "utilitarian", **limits)
        show("201 reviewers, 613 papers, 3 seats: reading and solving", f"{seconds(assign):.1f} s")
        gap = fairwire.solve(REVIEWERS, "nash", time_limit=10).gap
        show("the same without limits, nash: under the bound after 10 s", f"{gap:.2%}")

    url, rows = rig.mosquitto().url, []
    for seed in range(5):
        scenario, began = (
            fairwire.Scenario("negotiation", estate(20, 100, seed)),
            time.perf_counter(),
        )
        result = fairwire.run(scenario, broker=url, transcript=new_transcript(rig))
        assert result.optimal and result.distance == 0
        rows.append((result.seconds, time.perf_counter() - began, len(result.deals or ())))
    converging, whole, deals = map(median, zip(*rows, strict=True))
    figures = f"{converging:.1f} s  {whole:.1f} s  {deals} deals"
    show("negotiation, 20 processes, 100 goods: converging; whole run", figures)
