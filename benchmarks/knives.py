"""How well ticks keep time, and how little envy Stromquist's procedure leaves."""

import asyncio
import time
from random import Random

import psutil

import fairwire
from benchmarks.measure import cakes, new_transcript, show
from fairwire.broker.onlooker import onlooker
from fairwire.protocols.cake.sweep import Tick
from fairwire.protocols.messages import Message
from rig.exact_cakes import random_valuations, scenario, worth
from rig.processes import Rig

TICK, STEP = 0.01, 0.001


async def _lateness(rig: Rig) -> list[float]:
    """As another process receives them. A sweep's most punctual tick shows when it began."""
    url, late = rig.mosquitto().url, list[float]()
    sweeps: dict[float, list[float]] = {}

    def hear(sender: str, tick: Message) -> None:
        if isinstance(tick, Tick) and tick.knife < 1:
            due = round((tick.knife - tick.start) / STEP) * TICK
            sweeps.setdefault(tick.start, []).append(time.perf_counter() - due)

    given = {
        "protocol": "dubins-spanier",
        "players": cakes(8),
        "options": {"tick": TICK, "step": STEP},
    }
    async with onlooker(url) as link:
        link.on_message = hear
        link.connection.subscribe("fairwire/1/broadcast/+/+")
        for _ in range(3):
            sweeps.clear()
            flags = ["--broker", url, "--transcript", new_transcript(rig)]
            await asyncio.to_thread(rig.fairwire, "run", rig.write("s.json", given), *flags)
            late += [offset - min(sweep) for sweep in sweeps.values() for offset in sweep]
    return late


def _floor() -> list[float]:
    """How late this machine wakes a process that does nothing else."""
    began, late = time.perf_counter(), []
    for number in range(1, 1001):
        time.sleep(max(began + number * TICK - time.perf_counter(), 0))
        late.append(time.perf_counter() - began - number * TICK)
    return late


def main(rig: Rig) -> None:
    for what, trial in (
        ("ticks, 8 players", lambda: asyncio.run(_lateness(rig))),
        ("sleeps", _floor),
    ):
        psutil.cpu_times_percent()
        late = sorted(trial())
        stolen = getattr(psutil.cpu_times_percent(), "steal", 0)  # by a virtual machine's host
        punctual = sum(each <= 0.005 for each in late) / len(late)
        figures = f"{punctual:.1%}  {1000 * late[int(0.99 * len(late))]:.1f} ms  {stolen:.0f}%"
        show(f"{len(late):,} {what}, at 100/s: within 5 ms; p99; CPU stolen", figures)

    rng, worst = Random(0), 0
    for _ in range(3000):
        valuations = random_valuations(rng, 3)
        pieces = list(fairwire.play(scenario("stromquist", valuations)).allocation.values())
        for valuation, own in zip(valuations, pieces, strict=True):
            worst = max(
                worst, max(worth(valuation, each) for each in pieces) - worth(valuation, own)
            )
    show("Stromquist's worst envy on 3,000 random cakes, in exact fractions", f"{float(worst):.1e}")
