"""Queries a second, with validation and the transcript on, beside mango-agents' bare echo."""

import sys
from importlib.util import find_spec
from typing import Any

import fairwire
from benchmarks.measure import STOCK, cakes, estate, interleaved, new_transcript, show
from fairwire.plugins import CAKE, Mark, Procedure, Promises, Table
from fairwire.protocols.catalogue import PROCEDURES
from rig.processes import Rig

COUNT = 3000


async def _ask_on_and_on(table: Table[Any]) -> dict[str, Any]:
    for number in range(COUNT):
        await table.ask(table.players[0], Mark(CAKE, number / COUNT))
    return {table.players[0]: CAKE}


ON_AND_ON = Procedure("on-and-on", "", _ask_on_and_on, Promises())


def main(rig: Rig) -> None:
    tuned, stock = rig.mosquitto(), rig.mosquitto(settings=STOCK)
    builtin = list(PROCEDURES.values())
    PROCEDURES["on-and-on"] = ON_AND_ON

    def run(protocol: str, players: dict[str, Any], broker: Any, **options: Any) -> fairwire.Result:
        scenario = fairwire.Scenario(protocol, players, options=options)
        result = fairwire.run(scenario, broker=broker.url, transcript=new_transcript(rig))
        assert result.status == "complete"
        return result

    def rate(protocol: str, players: int, broker: Any) -> float:
        result = run(protocol, cakes(players), broker)
        return result.queries / result.seconds

    trials = {
        "round trips to one player": lambda: rate("on-and-on", 1, tuned),
        "the same on a stock Mosquitto": lambda: rate("on-and-on", 1, stock),
        "Banach-Knaster, 48 players": lambda: rate("banach-knaster", 48, tuned),
    }
    if find_spec("mango"):
        peer = [sys.executable, "-m", "benchmarks.mango_echo", tuned.port]
        path = {"PYTHONPATH": sys.path[0]}
        rig.spawn(*peer, env=path).says("ready")
        trials["mango-agents' echo"] = lambda: float(rig.spawn(*peer, COUNT, env=path).finish().out)
    rates = interleaved(trials, 7)
    for what, figure in rates.items():
        echo = rates.get("mango-agents' echo")
        show(what, f"{figure:,.0f}/s" + (f"  {figure / echo:.2f} x mango" if echo else ""))
    del PROCEDURES["on-and-on"]

    # A stall of Nagle's algorithm against a delayed acknowledgement would add 40 ms.
    for each in builtin:
        count = each.players or 5
        players = (
            cakes(count)
            if "cake" in each.needs
            else estate(count, count if each.name == "rent" else 12)
        )
        times = interleaved(
            {
                name: lambda b=broker, p=players, n=each.name: (
                    run(n, p, b, tick=0, rent=900).seconds
                )
                for name, broker in (("tuned", tuned), ("stock", stock))
            },
            3,
        )
        show(
            f"{each.name}, tuned and stock", "  ".join(f"{1000 * t:.0f} ms" for t in times.values())
        )
