"""A broker and its links, which can be narrow, slow, lossy and cut, on the virtual clock.

As over TCP, each link delivers in order, so a large message holds up all that follows it.
"""

import asyncio
import math
from dataclasses import dataclass

from fairwire.broker.connection import Connection

RETRY = 1.0  # seconds between a party's tries to reconnect, at their slowest


@dataclass(frozen=True)
class Line:
    """One party's link to the broker."""

    delay: float = 0.001
    rate: float = math.inf  # bytes a second, each way
    loss: float = 0.0
    repeats: float = 0.0


class Queue:
    def __init__(self):
        self._free_at = 0.0

    def put(self, work, delay, then, *arguments):
        """After `work` seconds, during which all that follows must wait, and `delay` more."""
        loop = asyncio.get_running_loop()
        self._free_at = max(self._free_at + 1e-7, loop.time()) + work
        loop.call_at(self._free_at + delay, then, *arguments)


class Broker:
    def __init__(self, rng, service=0.0, largest=math.inf):
        """It spends `service` seconds on each message, and hangs up on one past `largest`."""
        self.rng, self._service, self.largest = rng, service, largest
        self.running, self._queue = True, Queue()
        self._retained, self._listeners, self.clients = {}, {}, {}
        self.overhear = lambda name, topic, payload: None  # all that any party tries to send

    def restart(self, seconds):
        self.running, self._queue = False, Queue()
        self._retained.clear()
        for client in list(self.clients):
            client.reset(will=False)
        asyncio.get_running_loop().call_later(seconds, setattr, self, "running", True)

    def take(self, topic, payload, retain):
        if self.running:
            self._queue.put(self._service, 0, self._route, self._queue, topic, payload, retain)

    def _route(self, queue, topic, payload, retain):
        if queue is not self._queue:
            return
        if retain:
            self._retained[topic] = payload
        for pattern in (topic, topic.rpartition("/")[0] + "/+"):
            for client in self._listeners.get(pattern, ()):
                client.send_down(topic, payload)

    def listen(self, client, pattern):
        self._listeners.setdefault(pattern, {})[client] = None
        for topic, payload in self._retained.items() if "/presence/" in pattern else ():
            if payload and pattern in (topic, topic.rpartition("/")[0] + "/+"):
                client.send_down(topic, payload)

    def unlisten(self, client, pattern):
        self._listeners.get(pattern, {}).pop(client, None)


class Client(Connection):
    def __init__(self, broker, line):
        super().__init__()
        self._broker, self._line = broker, line
        self._cut_until, self._closed = 0.0, False
        self._listening = set()

    def __str__(self):
        return "the simulator"

    async def open(self):
        self._loop = asyncio.get_running_loop()
        self._connect()
        while not self.up:  # noqa: ASYNC110
            await asyncio.sleep(0.05)

    async def close(self):
        self.kill(will=False)

    def kill(self, *, will=True):
        self._closed = True
        self.reset(will=will)

    def partition(self, seconds, *, noticed):
        """Nothing gets through for a while. If that is `noticed`, the connection ends too."""
        self._cut_until = self._loop.time() + seconds
        if noticed:
            self.reset()

    def reset(self, *, will=True):
        if not self.up:
            return
        self.up = False
        del self._broker.clients[self]
        for pattern in self._listening:
            self._broker.unlisten(self, pattern)
        if will and self.will:
            self._broker.take(self.will, b"", True)
        self._loop.call_later(0.05, self._connect)

    def _connect(self):
        if self._closed:
            return
        if not self._broker.running or self._loop.time() < self._cut_until:
            self._loop.call_later(RETRY * self._broker.rng.random(), self._connect)
            return
        self._uplink, self._downlink = Queue(), Queue()
        self.up, self.epoch = True, self.epoch + 1
        self._broker.clients[self] = None
        for pattern in sorted(self.filters):
            self._listen(pattern)
        self.on_up()

    def _listen(self, pattern):
        self._listening.add(pattern)
        self._broker.listen(self, pattern)

    def subscribe(self, topic):
        self.filters.add(topic)
        if self.up:
            self._listen(topic)

    def unsubscribe(self, topic):
        self.filters.discard(topic)
        self._broker.unlisten(self, topic)

    def publish(self, topic, payload, *, retain=False):
        if self.up:
            self._broker.overhear(self.name, topic, payload)
            self._carry(self._uplink, self._arrive, topic, payload, retain)

    def _arrive(self, topic, payload, retain):
        if len(payload) > self._broker.largest:
            self.reset()
        else:
            self._broker.take(topic, payload, retain)

    def send_down(self, topic, payload):
        self._carry(self._downlink, self.on_message, topic, payload)

    def _carry(self, queue, then, topic, payload, *more):
        line, chance, epoch = self._line, self._broker.rng.random(), self.epoch

        def arrive():
            if self.up and self.epoch == epoch and self._loop.time() >= self._cut_until:
                then(topic, payload, *more)

        for _ in range(0 if chance < line.loss else 2 if chance > 1 - line.repeats else 1):
            queue.put((len(topic) + len(payload)) / line.rate, line.delay, arrive)
