"""Many players at once, with default timeouts: time, faults, and how many requests are repeated.

`python -m benchmarks.crowds BROKER FIRST COUNT` connects many players from one process.
"""

import asyncio
import gc
import io
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stderr
from typing import Any
from unittest.mock import patch

import fairwire
from benchmarks.measure import cakes, new_transcript, show
from fairwire.agents.agent import Agent
from fairwire.agents.loading import make_strategy
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.broker.access import find_broker
from fairwire.broker.client import admits
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.loops import block_on
from fairwire.open_files import allow_open_files
from fairwire.protocols.messages import Ask, End
from rig.processes import Rig

PROCESSES, CONNECTED, HOSTS = 1000, 10_000, 2


def main(rig: Rig) -> None:
    allow_open_files(2 * CONNECTED)  # which the brokers inherit
    processes(rig)
    on_mosquitto(rig)
    on_a_cluster(rig)


def processes(rig: Rig) -> None:
    crowd = fairwire.Scenario("even-paz", cakes(PROCESSES))
    for what, url in (("Mosquitto", rig.mosquitto().url), ("the embedded broker", None)):
        _measure(rig, f"{PROCESSES:,} processes, {what}", crowd, url)


def on_mosquitto(rig: Rig) -> None:
    settings = "allow_anonymous true\nset_tcp_nodelay true\nconnection_messages false\n"
    url = rig.mosquitto(settings=settings).url
    _connected(rig, "Mosquitto", url, url)


def on_a_cluster(rig: Rig) -> None:
    rig.cluster(*(word for name in cakes(CONNECTED) for word in ("-p", name)))
    while not asyncio.run(admits(find_broker(rig.party_file("observer")).nodes[0], "observer")):
        time.sleep(0.5)
    _connected(rig, "three NATS nodes, over TLS", rig.party_file("{}"), rig.party_file("referee"))


def _connected(rig: Rig, what: str, theirs: object, ours: object) -> None:
    each, path = CONNECTED // HOSTS, {"PYTHONPATH": sys.path[0]}
    hosts = [
        rig.spawn(sys.executable, "-m", __name__, theirs, first, each, env=path)
        for first in range(0, CONNECTED, each)
    ]
    for host in hosts:
        host.says("all are online", seconds=900)
    remote = fairwire.Scenario("even-paz", dict.fromkeys(cakes(CONNECTED)))
    _measure(rig, f"{CONNECTED:,} connected, {what}", remote, ours)
    for host in hosts:
        host.kill()


def _measure(rig: Rig, what: str, scenario: fairwire.Scenario, broker: Any) -> None:
    sent: Counter[tuple[str, int]] = Counter()
    send: Callable[..., int] = Link.send

    def counting(link: Link, to: str, message: Any) -> int:
        if isinstance(message, Ask | End):
            sent[to, message.id] += 1
        return send(link, to, message)

    began = time.perf_counter()
    with patch.object(Link, "send", counting), redirect_stderr(io.StringIO()):
        result = fairwire.run(scenario, broker=broker, transcript=new_transcript(rig))
    assert result.status != "aborted", result.reason
    figures = f"{time.perf_counter() - began:.1f} s  {result.seconds:.1f} s  {len(result.faults)}"
    repeats = sent.total() / len(sent) - 1
    show(f"{what}: in all; dividing; faults; repeats", f"{figures}  {repeats:.2%}")


async def _host(broker: str, first: int, count: int) -> None:
    allow_open_files(2 * count)
    connecting, agents = asyncio.Semaphore(32), []

    async def connect(name: str, valuation: object) -> None:
        async with connecting:
            strategy = StrategyRunner(make_strategy("honest", valuation, 0, name))
            connection = MqttConnection(find_broker(broker.format(name)).nodes, patience=300)
            agent, ready = Agent(name, strategy, connection), asyncio.Event()
            agent.on_ready = ready.set
            agents.append(asyncio.create_task(agent.serve()))
            await ready.wait()

    players = list(cakes(CONNECTED).items())[first : first + count]
    await asyncio.gather(*(connect(*each) for each in players))
    gc.freeze()  # one collection over thousands of agents would stall them all for a second
    print("all are online", file=sys.stderr, flush=True)
    await asyncio.wait(agents, timeout=1800)


if __name__ == "__main__":
    block_on(_host(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
