"""What reaching into aiomqtt is worth: round trips with its inner paho client, and without.

`python -m benchmarks.library_internals WITHOUT URL` is the referee, and with a name the agent.
"""

import asyncio
import secrets
import sys
from functools import partial
from typing import Any

import aiomqtt

import fairwire
from benchmarks.measure import interleaved, show
from benchmarks.round_trips import ON_AND_ON
from fairwire.broker import mqtt
from fairwire.protocols.catalogue import PROCEDURES
from rig.processes import Rig


def _without_the_paho_client() -> None:
    """Messages go through aiomqtt's own queue and its awaited publish."""
    serve, sending = mqtt.MqttConnection._serve, set()

    async def publicly(self: Any, client: aiomqtt.Client, paho: Any) -> None:
        def publish(topic: str, payload: bytes, *, retain: bool = False) -> None:
            sending.add(task := asyncio.create_task(client.publish(topic, payload, retain=retain)))
            task.add_done_callback(sending.discard)

        def on_up() -> None:
            paho.on_message, paho.on_publish = client._on_message, client._on_publish
            announce()

        announce, self.on_up, self.publish = self.on_up, on_up, publish
        await serve(self, client, paho)

    mqtt.MqttConnection._serve = publicly


WITHOUT = {
    "nothing": lambda: None,
    "aiomqtt's inner paho client": _without_the_paho_client,
}


def main(rig: Rig) -> None:
    path = {"PYTHONPATH": sys.path[0]}

    def rate(command: list[str]) -> float:
        return float(rig.spawn(*command, env=path).finish().out)

    trials = {}
    for without in WITHOUT:
        command = [sys.executable, "-m", __name__, without, rig.mosquitto().url]
        rig.spawn(*command, "ann", env=path).says("is online")
        trials[without] = partial(rate, command)
    rates = interleaved(trials, 7)
    for without, figure in rates.items():
        show(
            f"round trips without {without}", f"{figure:,.0f}/s  {figure / rates['nothing']:.2f} x"
        )


if __name__ == "__main__":
    without, url, *name = sys.argv[1:]
    WITHOUT[without]()
    if name:
        fairwire.serve("honest", fairwire.PiecewiseConstant([1]), name=name[0], broker=url)
    else:
        PROCEDURES["on-and-on"] = ON_AND_ON
        scenario = fairwire.Scenario("on-and-on", {"ann": None})
        result = fairwire.run(scenario, broker=url, transcript=f"{secrets.token_hex(4)}.jsonl")
        print(result.queries / result.seconds)
