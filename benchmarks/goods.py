"""The solver and negotiation, on additive values. Medians of seeded instances."""

import time
from statistics import median

import fairwire
from benchmarks.measure import estate, new_transcript, show
from rig.processes import Rig

SOLVES = [
    (5, 20, "egalitarian"),
    (5, 20, "nash"),
    (5, 20, "leximin"),
    (10, 50, "egalitarian"),
    (10, 50, "nash"),
]


def main(rig: Rig) -> None:
    for players, goods, objective in SOLVES:
        scenarios = (fairwire.Scenario(None, estate(players, goods, seed)) for seed in range(11))
        results = [fairwire.solve(scenario, objective) for scenario in scenarios]
        assert all(result.optimal for result in results)
        times = [result.seconds for result in results]
        show(
            f"{objective}, {players} x {goods}: median; worst",
            f"{median(times):.2f} s  {max(times):.2f} s",
        )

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
