"""Playing one schedule: the parties, their mishaps, and a record of all that they sent."""

import asyncio
import io
import os
import secrets
from contextlib import ExitStack, redirect_stderr, suppress
from random import Random
from typing import NamedTuple
from unittest.mock import patch

import msgpack

import fairwire
from fairwire.agents.agent import Agent
from fairwire.agents.loading import make_strategy
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.broker.access import find_broker
from fairwire.formats.scenario import plan_for
from fairwire.launcher import local
from fairwire.loops import VirtualLoop, block_on
from fairwire.referee.progress import Progress
from rig.simulator.network import Broker, Client, Line

_FOREVER = 3600  # virtual seconds


class Sent(NamedTuple):
    at: float
    sender: str
    topic: str
    message: dict
    size: int
    synced: bytes  # how much of the transcript would have outlived a power cut then


class World:
    def __init__(self, schedule, transcript):
        self.schedule, self.transcript = schedule, transcript
        self.sent, self.result, self._synced = [], None, b""
        self._rng = Random(schedule.seed)
        self._plan = plan_for(fairwire.load(schedule.scenario), None, {})
        self._players = {player["name"]: player for player in schedule.scenario["players"]}
        self._broker = Broker(self._rng, schedule.service, schedule.largest)
        self._broker.overhear = self._overhear
        self._waiting = list(schedule.mishaps)
        self._clients, self._tasks = {}, {}
        self._crash = None

    def play(self):
        """Chance in the product follows the seed too, so that any failure can be replayed."""
        replacements = [
            (secrets, "randbits", self._rng.getrandbits),
            (secrets, "token_hex", lambda size: self._rng.randbytes(size).hex()),
            (os, "fsync", self._sync),
            (local, "MqttConnection", lambda *_, **__: self._connect("referee")),
        ]
        with ExitStack() as stack:
            stack.enter_context(redirect_stderr(io.StringIO()))
            for replacement in replacements:
                stack.enter_context(patch.object(*replacement))
            block_on(self._play(), VirtualLoop)
        return self

    async def _play(self):
        self._loop, self.errors = asyncio.get_running_loop(), []
        self._loop.set_exception_handler(lambda loop, context: self.errors.append(context))
        for name in self._players:
            self._start(name)
        with suppress(TimeoutError):
            async with asyncio.timeout(_FOREVER):
                while not self.result:
                    await self._referee()
        self.ended_at, self._waiting, self._players = self._loop.time(), [], {}

    async def _referee(self):
        how = {"broker": find_broker("simulator"), "transcript": self.transcript, "resume": True}
        launch = local.launch(self._plan, {}, progress=Progress(), referee="referee", **how)
        self._tasks["referee"] = task = asyncio.create_task(launch)
        await asyncio.wait([task])
        if self._crash:
            (left, seconds), self._crash = self._crash, None
            self.transcript.write_bytes(left)  # a dead process writes no last words
            await asyncio.sleep(seconds)
        else:
            self.result = task.result()

    def _start(self, name):
        if not (player := self._players.get(name)):  # the run ended while she was away
            return
        strategy = make_strategy(player.get("strategy") or "honest", player["valuation"], 0, name)
        agent = Agent(name, StrategyRunner(strategy), self._connect(name))
        self._tasks[name] = asyncio.create_task(agent.serve())

    def _connect(self, name):
        self._clients[name] = Client(self._broker, self.schedule.lines.get(name, Line()))
        return self._clients[name]

    def _sync(self, handle):
        self._synced = self.transcript.read_bytes()

    def _overhear(self, sender, topic, payload):
        message = msgpack.unpackb(payload) if payload else {"type": None}
        self.sent.append(
            Sent(self._loop.time(), sender, topic, message, len(payload), self._synced)
        )
        for mishap in list(self._waiting):
            if mishap.after in (len(self.sent), message["type"]):
                self._waiting.remove(mishap)
                self._loop.call_soon(self._strike, mishap)

    def _strike(self, mishap):
        client, task = self._clients.get(mishap.victim), self._tasks.get(mishap.victim)
        if mishap.victim == "broker":
            self._broker.restart(mishap.seconds)
        elif task.done() or not client.up:
            pass
        elif mishap.kind in ("partition", "disconnection"):
            client.partition(mishap.seconds, noticed=mishap.kind == "disconnection")
        elif mishap.victim == "referee":
            data = self.transcript.read_bytes()
            left = data[: mishap.cut(data)] if mishap.kind == "power cut" else data
            self._crash = left, mishap.seconds
            client.kill()
            task.cancel()
        else:
            client.kill()
            task.cancel()
            self._loop.call_later(mishap.seconds, self._start, mishap.victim)
