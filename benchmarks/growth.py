"""Time and peak memory at a usual size of each input, and at ten times that."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import fairwire
from benchmarks.measure import cakes, estate, interleaved, new_transcript, seconds, show
from rig.processes import Rig


def main(rig: Rig) -> None:
    def from_file(players: dict[str, Any], then: Callable[..., object], **how: Any) -> Any:
        return partial(then, rig.write(f"{new_transcript(rig)}.json", {"players": players}), **how)

    def auction(bids: int) -> dict[str, Any]:
        """As many goods as bids, so that the contest stays as keen."""
        rng, goods = Random(0), [f"g{n}" for n in range(bids)]
        offers = [{"goods": rng.sample(goods, 2), "value": rng.randint(1, 999)} for _ in goods]
        return {f"p{n}": {"type": "xor", "bids": offers[n : n + 5]} for n in range(0, bids, 5)}

    def table(rows: int) -> Any:
        lines = [f"name,{','.join(f'g{n}' for n in range(50))}"]
        lines += [
            ",".join(map(str, [name, *each["values"].values()]))
            for name, each in estate(rows, 50).items()
        ]
        return partial(fairwire.load, rig.write(f"{rows}.csv", "\n".join(lines)))

    def recorded(players: int) -> Any:
        fairwire.play(
            fairwire.Scenario("even-paz", cakes(players)), transcript=(path := new_transcript(rig))
        )
        return partial(fairwire.verify, path)

    play, solve = fairwire.play, fairwire.solve
    inputs: list[tuple[str, int, Callable[[int], Any]]] = [
        ("players, even-paz", 500, lambda n: from_file(cakes(n), play, protocol="even-paz")),
        (
            "segments, steinhaus",
            10_000,
            lambda n: from_file(cakes(3, n), play, protocol="steinhaus"),
        ),
        (
            "goods, round-robin",
            100,
            lambda n: from_file(estate(5, n), play, protocol="round-robin"),
        ),
        ("goods, envy-cycle", 100, lambda n: from_file(estate(5, n), play, protocol="envy-cycle")),
        (
            "goods, utilitarian",
            200,
            lambda n: from_file(estate(5, n), solve, objective="utilitarian"),
        ),
        ("bids, utilitarian", 200, lambda n: from_file(auction(n), solve, objective="utilitarian")),
        ("rows of a table", 100, table),
        ("players in a transcript, verify", 500, recorded),
    ]
    for what, usual, prepare in inputs:
        works = [prepare(usual), prepare(10 * usual)]
        small, large = interleaved(
            {str(n): partial(seconds, work) for n, work in enumerate(works)}, 3
        ).values()
        low, high = map(_peak, works)
        figures = f"{small:.2f} s  {large:.2f} s ({large / small:.0f} x)  "
        figures += f"{low:.1f} MB  {high:.1f} MB ({high / low:.0f} x)"
        show(f"{usual:,} and {10 * usual:,} {what}", figures)


def _peak(work: Callable[[], object]) -> float:
    """What Python allocates; HiGHS's own memory is not counted."""
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6
