"""A connection to a real broker, which reconnects by itself and moves to another node if need be.

aiomqtt connects, keeps alive and notices a disconnection. Messages bypass its queue and its awaited
publish, each of which costs a task and a turn of the loop, and use the paho client inside it.
Everything goes at QoS 0: requests are repeated end to end, so the broker need keep nothing.
"""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import cycle
from typing import Any

import aiomqtt

from fairwire.broker import topics
from fairwire.broker.address import Address, as_urls, is_loopback, spread
from fairwire.broker.client import FAILURES, admits, connected, tls_for
from fairwire.broker.connection import Connection
from fairwire.broker.diagnosis import Diagnosis, InboxRefused, diagnose
from fairwire.broker.sockets import without_delays
from fairwire.errors import BrokerError, NameTaken
from fairwire.logs import log
from fairwire.protocols.messages import BULKY

_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 1.0

# Where client ids are tied to user names, two parties with one login push each other off in turn.
# The newcomer is the one whose first two connections both end this soon, and she gives way.
_SHORT_LIFE = 2.0

_REVOKED = 3.0  # seconds of refusals, since a broker that is starting may not know its users yet


class MqttConnection(Connection):
    def __init__(
        self,
        nodes: Address | Sequence[Address],
        *,
        patience: float = 0,
        say: Callable[[str], None] | None = None,
    ) -> None:
        """`open` keeps trying for `patience` seconds, so that the broker may be started later."""
        super().__init__()
        self._nodes = (nodes,) if isinstance(nodes, Address) else tuple(nodes)
        self._patience, self._say = patience, say or (lambda text: None)
        self._node = self._nodes[0]
        self._paho: Any = None
        self._keeper: asyncio.Task[None] | None = None
        self._subscribing: dict[int, str] = {}  # by the packet's id
        self._sent_bulk = False  # on this connection, which the broker may have ended for that
        self._short_lives = 0
        self._down: set[Address] = set()
        self._failures: list[str] = []
        for node in self._nodes:
            if node.encrypted:
                tls_for(node.login)  # now, so that a bad certificate is reported as bad input
            elif node.login.password and not is_loopback(node.host):
                self._say(f"warning: the password goes to {node} unencrypted")

    def __str__(self) -> str:
        return str(self._node) if self.up else as_urls(self._nodes)

    async def open(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._opened = self._loop.create_future()
        self._keeper = asyncio.create_task(self._keep_connected())
        try:
            await asyncio.wait([self._opened, self._keeper], return_when=asyncio.FIRST_COMPLETED)
            (self._opened if self._opened.done() else self._keeper).result()
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        if self._keeper:
            self._keeper.cancel()
            await asyncio.wait([self._keeper])

    def publish(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        if self._paho:
            self._paho.publish(topic, payload, 0, retain)
            self._sent_bulk |= len(payload) > BULKY

    def subscribe(self, topic: str) -> None:
        self.filters.add(topic)
        if self._paho:
            self._subscribing[self._paho.subscribe(topic)[1]] = topic

    def unsubscribe(self, topic: str) -> None:
        if topic in self.filters and self._paho:
            self._paho.unsubscribe(topic)
        self.filters.discard(topic)

    async def failed_nodes(self) -> list[str]:
        if len(self._nodes) > 1:
            well = await asyncio.gather(*(admits(node, self.name) for node in self._nodes))
            down = [node for node, admitted in zip(self._nodes, well, strict=True) if not admitted]
            self._failures += [str(node) for node in down if node not in self._down]
            self._down = set(down)
        return list(self._failures)

    async def _keep_connected(self) -> None:
        task, give_up = asyncio.current_task(), self._loop.time() + self._patience
        pause, refused_since = _FIRST_RETRY, None
        found: list[Diagnosis] = []  # one for each node that has been tried since the last pause
        nodes = cycle(spread(self._nodes, self.name))
        while True:
            self._node, epoch = next(nodes), self.epoch
            diagnosis = await self._stay_connected()
            if not task or task.cancelling():
                return None
            if self._short_lives == self.epoch == 2 and self._node.login.password:
                return self.on_defeat(NameTaken(self.name))
            if self.epoch > epoch:
                pause, refused_since, found = _FIRST_RETRY, None, []
            found.append(diagnosis)
            if len(found) < len(self._nodes):
                continue
            now, worst = self._loop.time(), max(found, key=lambda each: each.lasting)
            problem = worst.words if worst.lasting else "; ".join(each.words for each in found)
            if not self._opened.done():
                if worst.lasting or now >= give_up:
                    return self._opened.set_exception(BrokerError(problem))
                if pause == _FIRST_RETRY:
                    self._say(f"{problem}; waiting up to {self._patience:g} s")
            elif worst.login and now - (refused_since := refused_since or now) > _REVOKED:
                revoked = f"the broker at {self} no longer accepts the login of {self.name}"
                return self.on_defeat(BrokerError(f"{revoked}; it was removed or changed"))
            await asyncio.sleep(pause)
            pause, found = min(2 * pause, _SLOWEST_RETRY), []

    async def _stay_connected(self) -> Diagnosis:
        """Be connected to one node for as long as that lasts, and say why it did not."""
        began, self._sent_bulk = self._loop.time(), False
        try:
            async with connected(self._node, self.name, self.will) as (client, paho):
                with without_delays(paho):
                    await self._serve(client, paho)
        except FAILURES as error:
            log("no connection", broker=str(self._node), cause=str(error))
            was_up, self.up, self._paho = self.up, False, None
            if not was_up:
                will = None if self._opened.done() else self.will  # a will that was taken before
                return await diagnose(error, self._node, self.name, will)
            self._short_lives += self._loop.time() - began < _SHORT_LIFE and not self._sent_bulk
        finally:
            self.up, self._paho = False, None
        return Diagnosis(f"lost the broker at {self._node}")

    async def _serve(self, client: aiomqtt.Client, paho: Any) -> None:
        paho.on_message, paho.on_publish = self._deliver, None
        paho.on_socket_register_write = lambda *_: self._loop.call_soon(self._write, paho)
        self._watch_refusals(paho)
        self._paho, filters = paho, sorted(self.filters)
        codes = await client.subscribe([(topic, 0) for topic in filters])
        for topic, code in zip(filters, codes, strict=False):
            if getattr(code, "is_failure", False):
                if topic == topics.inbox(self.name):
                    raise InboxRefused
                self.on_refusal(topic)
        self.up, self.epoch = True, self.epoch + 1
        log("connected", broker=str(self))
        self.on_up()
        if not self._opened.done():
            self._opened.set_result(None)
        async for message in client.messages:  # none comes this way, but a disconnection does
            self.on_message(message.topic.value, message.payload)

    def _watch_refusals(self, paho: Any) -> None:
        on_subscribe, self._subscribing = paho.on_subscribe, {}

        def subscribed(client: Any, userdata: Any, packet: int, codes: Any, more: Any) -> None:
            if (topic := self._subscribing.pop(packet, None)) is None:
                on_subscribe(client, userdata, packet, codes, more)
            elif codes[0].is_failure:
                self.on_refusal(topic)

        paho.on_subscribe = subscribed

    def _deliver(self, _client: object, _userdata: object, message: Any) -> None:
        try:
            self.on_message(message.topic, message.payload)
        except Exception as error:  # aiomqtt would take it for a broken connection
            self._loop.call_exception_handler({"message": "a handler failed", "exception": error})

    def _write(self, paho: Any) -> None:
        with suppress(OSError):  # the reader reports a broken connection
            paho.loop_write()
        if paho.want_write() and paho.socket():
            self._loop.add_writer(paho.socket().fileno(), self._write, paho)
