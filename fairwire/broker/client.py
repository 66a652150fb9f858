"""One attempt to connect to one node of a broker."""

import logging
import os
import re
import secrets
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any

import aiomqtt

from fairwire.broker import aiomqtt_internals, paho_internals, topics
from fairwire.broker.address import Address, Login

FAILURES = (aiomqtt.MqttError, OSError)

_HANDSHAKE = 5.0

_quiet = logging.Logger("fairwire.mqtt", logging.CRITICAL)
_context = lru_cache(maxsize=16)(Login.tls)


def tls_for(login: Login) -> ssl.SSLContext:
    """Parties in one process share a context, unless their certificates differ."""
    return _context(replace(login, user=None, password=None))


@asynccontextmanager
async def connected(
    node: Address, name: str, will: str | None = None
) -> AsyncIterator[tuple[aiomqtt.Client, Any]]:
    """A client and the paho client inside it. `will` is a retained topic to clear if we vanish."""
    login = node.login
    client = aiomqtt.Client(
        node.host,
        node.port,
        identifier=f"fairwire{secrets.token_hex(7)}",
        username=login.user or (login.password and topics.level(name)),
        password=login.password,
        tls_context=tls_for(login) if node.encrypted else None,
        transport="websockets" if node.scheme in ("ws", "wss") else "tcp",
        websocket_path=node.path or None,
        will=aiomqtt.Will(will, b"", retain=True) if will else None,
        keepalive=_keepalive(),
        timeout=_HANDSHAKE,
        logger=_quiet,
    )
    paho = aiomqtt_internals.paho_inside(client)
    paho.disable_logger()
    aiomqtt_internals.fail_when_hung_up_on(client)
    try:
        async with client:
            if paho.socket() is None:
                raise aiomqtt.MqttError(aiomqtt_internals.HUNG_UP)
            yield client, paho
    finally:
        paho_internals.close_socket(paho)
        aiomqtt_internals.acknowledge_disconnection(client)


async def admits(node: Address, name: str, will: str | None = None) -> bool:
    try:
        async with connected(node, name, will):
            return True
    except FAILURES:
        return False


def _keepalive() -> int:
    """Seconds. A link that falls silent is given up within twice this."""
    given = os.environ.get("FAIRWIRE_KEEPALIVE", "")
    return int(given) if re.fullmatch(r"[1-9]\d{0,3}", given) else 10
