"""Settings of a connected socket that keep small messages from waiting."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_QUICKACK = getattr(socket, "TCP_QUICKACK", 0)


@contextmanager
def without_delays(paho: Any) -> Iterator[None]:
    # By its number, since a WebSocket does not give the socket beneath it away.
    borrowed, read = socket.socket(fileno=paho.socket().fileno()), paho.loop_read

    def read_and_acknowledge() -> None:
        read()
        # A broker without TCP_NODELAY holds each packet back until the last is acknowledged, and
        # Linux would wait 40 ms to do that. The setting against it does not last, so renew it.
        if paho.socket():
            with suppress(OSError):
                borrowed.setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)

    try:
        borrowed.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if _QUICKACK:
            paho.loop_read = read_and_acknowledge
        yield
    finally:
        borrowed.detach()
