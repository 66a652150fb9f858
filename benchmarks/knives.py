"""How well ticks keep time, and how little envy Stromquist's procedure leaves."""

import asyncio
import time
from random import Random

import fairwire
from benchmarks.measure import cakes, new_transcript, show
from fairwire.broker.onlooker import onlooker
from fairwire.protocols.messages import Message
from fairwire.protocols.sweep import Tick
from tests.oracle import random_valuations, scenario, worth
from tests.rig import Rig

TICK, STEP = 0.01, 0.001


async def _lateness(rig: Rig) -> list[float]:
    """As another process receives them, against a schedule counted from each sweep's first tick."""
    url, late, began = rig.mosquitto().url, [], {}

    def hear(sender: str, tick: Message) -> None:
        if isinstance(tick, Tick) and tick.knife < 1:
            now, steps = time.perf_counter(), round((tick.knife - tick.start) / STEP)
            late.append(abs(now - steps * TICK - began.setdefault(tick.start, now - steps * TICK)))

    given = {
        "protocol": "dubins-spanier",
        "players": cakes(8),
        "options": {"tick": TICK, "step": STEP},
    }
    async with onlooker(url) as link:
        link.on_message = hear
        link.connection.subscribe("fairwire/1/broadcast/+/+")
        for _ in range(3):
            began.clear()
            flags = ["--broker", url, "--transcript", new_transcript(rig)]
            await asyncio.to_thread(rig.fairwire, "run", rig.write("s.json", given), *flags)
    return sorted(late)


def main(rig: Rig) -> None:
    late = asyncio.run(_lateness(rig))
    punctual, p99 = sum(each <= 0.005 for each in late) / len(late), late[int(0.99 * len(late))]
    show(
        f"{len(late):,} ticks at 100/s, 8 players: within 5 ms; p99",
        f"{punctual:.1%}  {1000 * p99:.1f} ms",
    )

    rng, worst = Random(0), 0
    for _ in range(3000):
        valuations = random_valuations(rng, 3)
        pieces = list(fairwire.play(scenario("stromquist", valuations)).allocation.values())
        for valuation, own in zip(valuations, pieces, strict=True):
            worst = max(
                worst, max(worth(valuation, each) for each in pieces) - worth(valuation, own)
            )
    show("Stromquist's worst envy on 3,000 random cakes, in exact fractions", f"{float(worst):.1e}")
