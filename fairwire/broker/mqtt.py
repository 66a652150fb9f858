"""A connection to a real broker. This is the one file that knows aiomqtt.

aiomqtt connects, keeps alive and notices a disconnection. Messages bypass its queue and its awaited
publish, each of which costs a task and a turn of the loop, and use the paho client inside it.
Everything goes at QoS 0: requests are repeated end to end, so the broker need keep nothing.
"""

import asyncio
import logging
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from fairwire.broker.address import Address
from fairwire.broker.connection import Connection
from fairwire.errors import BrokerError
from fairwire.logs import log

PATIENCE = 60.0  # seconds that a part started by hand waits for its broker
KEEPALIVE = 10  # seconds; a link that falls silent is given up within twice this
_HANDSHAKE = 5.0
_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 1.0

_quiet = logging.Logger("fairwire.mqtt", logging.CRITICAL)


class MqttConnection(Connection):
    def __init__(
        self, address: Address, *, patience: float = 0, say: Callable[[str], None] | None = None
    ) -> None:
        """`open` keeps trying for `patience` seconds, so that the broker may be started later."""
        super().__init__()
        self._address, self._patience, self._say = address, patience, say
        self._paho: Any = None
        self._keeper: asyncio.Task[None] | None = None

    def __str__(self) -> str:
        return str(self._address)

    async def open(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._opened = self._loop.create_future()
        self._keeper = asyncio.create_task(self._keep_connected())
        try:
            await self._opened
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

    def subscribe(self, topic: str) -> None:
        self.filters.add(topic)
        if self._paho:
            self._paho.subscribe(topic)

    def unsubscribe(self, topic: str) -> None:
        if topic in self.filters and self._paho:
            self._paho.unsubscribe(topic)
        self.filters.discard(topic)

    async def _keep_connected(self) -> None:
        give_up, pause = self._loop.time() + self._patience, _FIRST_RETRY
        task = asyncio.current_task()
        while task and not task.cancelling():
            try:
                await self._stay_connected()
            except (aiomqtt.MqttError, OSError) as error:
                log("no connection", broker=str(self), cause=str(error))
                if self.up:
                    pause = _FIRST_RETRY
                if not self._opened.done():
                    problem = self._explain(error)
                    if isinstance(error, MqttConnectError) or self._loop.time() >= give_up:
                        self._opened.set_exception(BrokerError(problem))
                        return
                    if self._say and pause == _FIRST_RETRY:
                        self._say(f"waiting up to {self._patience:g} s for a broker at {self}")
            finally:
                self.up, self._paho = False, None
            if not task.cancelling():
                await asyncio.sleep(pause)
                pause = min(2 * pause, _SLOWEST_RETRY)

    async def _stay_connected(self) -> None:
        client = aiomqtt.Client(
            self._address.host,
            self._address.port,
            identifier=f"fairwire{secrets.token_hex(7)}",
            will=aiomqtt.Will(self.will, b"", retain=True) if self.will else None,
            keepalive=KEEPALIVE,
            timeout=_HANDSHAKE,
            logger=_quiet,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
        paho: Any = client._client
        paho.disable_logger()
        paho.on_message, paho.on_publish = self._deliver, None
        try:
            async with client:
                paho.on_socket_register_write = lambda *_: self._loop.call_soon(self._write, paho)
                self._paho = paho
                await client.subscribe([(topic, 0) for topic in self.filters])
                self.up = True
                log("connected", broker=str(self))
                self.on_up()
                if not self._opened.done():
                    self._opened.set_result(None)
                await asyncio.shield(client._disconnected)
        finally:
            paho._sock_close()  # aiomqtt leaves it open after a failed handshake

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

    def _explain(self, error: Exception) -> str:
        if isinstance(error, MqttConnectError):
            return f"the broker at {self} refused the connection: {error}"
        cause = str(error).rpartition("] ")[2]
        if cause == "Operation timed out":
            cause = "something listens there, but does not answer in MQTT"
        return f"cannot reach a broker at {self} ({cause}); `fairwire broker` starts one"
