"""A connection to a real broker.

aiomqtt connects, keeps alive and notices a disconnection. Messages bypass its queue and its awaited
publish, each of which costs a task and a turn of the loop, and use the paho client inside it.
Everything goes at QoS 0: requests are repeated end to end, so the broker need keep nothing.
"""

import asyncio
import logging
import os
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from fairwire.broker import aiomqtt_internals, paho_internals, topics
from fairwire.broker.address import Address, is_loopback
from fairwire.broker.aiomqtt_internals import HUNG_UP
from fairwire.broker.connection import Connection
from fairwire.broker.sockets import without_delays
from fairwire.errors import BrokerError, NameTaken
from fairwire.logs import log

_HANDSHAKE = 5.0
_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 1.0

# Where client ids are tied to user names, two parties with one login push each other off in turn.
# The newcomer is the one whose first two connections both end this soon, and she gives way.
_SHORT_LIFE = 2.0

_BAD_LOGIN = (134, 135)
_NO_SUBSCRIPTION = "subscription refused"

_quiet = logging.Logger("fairwire.mqtt", logging.CRITICAL)


class MqttConnection(Connection):
    def __init__(
        self, address: Address, *, patience: float = 0, say: Callable[[str], None] | None = None
    ) -> None:
        """`open` keeps trying for `patience` seconds, so that the broker may be started later."""
        super().__init__()
        self._address, self._patience, self._say = address, patience, say
        self._paho: Any = None
        self._tls = address.login.tls() if address.encrypted else None
        if say and address.login.password and not (address.encrypted or is_loopback(address.host)):
            say(f"warning: the password goes to {address} unencrypted")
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
        task, short_lives = asyncio.current_task(), 0
        while task and not task.cancelling():
            began = self._loop.time()
            try:
                await self._stay_connected()
            except (aiomqtt.MqttError, OSError) as error:
                log("no connection", broker=str(self), cause=str(error))
                if self.up:
                    pause = _FIRST_RETRY
                    short_lives += self._loop.time() - began < _SHORT_LIFE
                    if short_lives == self.epoch == 2 and self._address.login.password:
                        self.on_defeat(NameTaken(self.name))
                        return
                if not self._opened.done():
                    problem, lasting = self._explain(error)
                    if lasting or self._loop.time() >= give_up:
                        self._opened.set_exception(BrokerError(problem))
                        return
                    if self._say and pause == _FIRST_RETRY:
                        self._say(f"{problem}; waiting up to {self._patience:g} s")
            finally:
                self.up, self._paho = False, None
            if not task.cancelling():
                await asyncio.sleep(pause)
                pause = min(2 * pause, _SLOWEST_RETRY)

    async def _stay_connected(self) -> None:
        address, login = self._address, self._address.login
        client = aiomqtt.Client(
            address.host,
            address.port,
            identifier=f"fairwire{secrets.token_hex(7)}",
            username=login.user or (login.password and topics.level(self.name)),
            password=login.password,
            tls_context=self._tls,
            transport="websockets" if address.scheme in ("ws", "wss") else "tcp",
            websocket_path=address.path or None,
            will=aiomqtt.Will(self.will, b"", retain=True) if self.will else None,
            keepalive=_keepalive(),
            timeout=_HANDSHAKE,
            logger=_quiet,
        )
        paho = aiomqtt_internals.paho_inside(client)
        paho.disable_logger()
        paho.on_message, paho.on_publish = self._deliver, None
        aiomqtt_internals.fail_when_hung_up_on(client)
        try:
            async with client:
                if paho.socket() is None:
                    raise aiomqtt.MqttError(HUNG_UP)
                with without_delays(paho):
                    await self._serve(client, paho)
        finally:
            paho_internals.close_socket(paho)
            aiomqtt_internals.acknowledge_disconnection(client)

    async def _serve(self, client: aiomqtt.Client, paho: Any) -> None:
        paho.on_socket_register_write = lambda *_: self._loop.call_soon(self._write, paho)
        self._paho = paho
        codes = await client.subscribe([(topic, 0) for topic in self.filters])
        if any(getattr(code, "is_failure", False) for code in codes):
            raise aiomqtt.MqttError(_NO_SUBSCRIPTION)
        self.up, self.epoch = True, self.epoch + 1
        log("connected", broker=str(self))
        self.on_up()
        if not self._opened.done():
            self._opened.set_result(None)
        async for message in client.messages:  # none comes this way, but a disconnection does
            self.on_message(message.topic.value, message.payload)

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

    def _explain(self, error: Exception) -> tuple[str, bool]:
        """What went wrong, and whether waiting is pointless."""
        text, broker = str(error), f"the broker at {self}"
        cause = re.sub(r"^\[.*?\] | \(_ssl.c:\d+\)$", "", text)
        if isinstance(error, MqttConnectError) and error.rc in _BAD_LOGIN:
            if self._address.login.password:
                return f"{broker} refused the login: wrong password, or unknown user", True
            return f"{broker} wants a login; set FAIRWIRE_PASSWORD, or use a connection file", True
        if isinstance(error, MqttConnectError):
            return f"{broker} refused the connection: {cause}", True
        if "CERTIFICATE_VERIFY_FAILED" in text:
            why = cause.removeprefix("certificate verify failed: ")
            return (
                f"{broker} has a bad certificate ({why}); for a private CA, set FAIRWIRE_CA_FILE",
                True,
            )
        if text == _NO_SUBSCRIPTION:
            return f"{broker} does not let this user read the inbox of {self.name}", True
        if text == HUNG_UP or "SSL" in text or "EOF" in text or "reset" in text:
            wants = "a client certificate, or no TLS" if self._tls else "TLS (mqtts:// or wss://)"
            return f"{broker} hung up during the handshake; it may want {wants}", False
        if cause == "Operation timed out":
            cause = "something listens there, but does not answer in MQTT"
        return f"cannot reach a broker at {self} ({cause})", False


def _keepalive() -> int:
    """Seconds. A link that falls silent is given up within twice this."""
    given = os.environ.get("FAIRWIRE_KEEPALIVE", "")
    return int(given) if re.fullmatch(r"[1-9]\d{0,3}", given) else 10
