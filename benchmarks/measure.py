"""Timing, inputs and printing."""

import secrets
import time
from collections.abc import Callable, Mapping
from random import Random
from statistics import median
from typing import Any

from rig.processes import Rig

STOCK = "allow_anonymous true\n"  # Mosquitto as it comes, without set_tcp_nodelay


def interleaved(trials: Mapping[str, Callable[[], float]], rounds: int = 5) -> dict[str, float]:
    """Medians. The trials take turns, so that a busy spell of the machine falls on all alike."""
    samples = [[trial() for trial in trials.values()] for _ in range(rounds)]
    return dict(zip(trials, map(median, zip(*samples, strict=True)), strict=True))


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def show(what: str, figure: str) -> None:
    print(f"  {what:66} {figure}", flush=True)


def new_transcript(rig: Rig) -> str:
    return str(rig.folder / f"{secrets.token_hex(4)}.jsonl")


def cakes(players: int, segments: int = 8) -> dict[str, Any]:
    rng = Random(players)
    weights = ([rng.randint(1, 99) for _ in range(segments)] for _ in range(players))
    return {f"p{n}": {"type": "piecewise-constant", "weights": w} for n, w in enumerate(weights)}


def estate(players: int, goods: int, seed: int = 0) -> dict[str, Any]:
    """Each player spreads 1,000 points at random."""
    rng = Random(seed)

    def spread() -> dict[str, int]:
        edges = [0, *sorted(rng.randint(0, 1000) for _ in range(goods - 1)), 1000]
        return {f"g{n}": edges[n + 1] - edges[n] for n in range(goods)}

    return {f"p{n}": {"type": "additive", "values": spread()} for n in range(players)}
