"""Every use of a private part of aiomqtt. A test says so if an upgrade has moved one.

`_client` is the paho client inside. Sending and receiving through it spares each message a task
and a turn of the loop, which `make bench ONLY=library_internals` measures. The
futures are needed for correctness, as their functions say.
"""

from typing import Any

import aiomqtt

HUNG_UP = "hung up"


def paho_inside(client: aiomqtt.Client) -> Any:
    return client._client


def fail_when_hung_up_on(client: aiomqtt.Client) -> None:
    """aiomqtt misses a hang-up while it connects or subscribes, and sits out its timeout."""
    paho = paho_inside(client)
    on_disconnect = paho.on_disconnect

    def disconnected(*arguments: Any) -> None:
        if client._connected.done():
            on_disconnect(*arguments)
        else:
            client._connected.set_exception(aiomqtt.MqttError(HUNG_UP))

    def fail_subscriptions(_: object) -> None:
        for granted in client._pending_subscribes.values():
            if not granted.done():
                granted.set_exception(aiomqtt.MqttError(HUNG_UP))

    paho.on_disconnect = disconnected
    client._disconnected.add_done_callback(fail_subscriptions)


def acknowledge_disconnection(client: aiomqtt.Client) -> None:
    """Or asyncio prints a traceback, for an exception that nobody looked at."""
    if client._disconnected.done() and not client._disconnected.cancelled():
        client._disconnected.exception()
