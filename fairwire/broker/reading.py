"""Quicker reads for a connected paho client."""

import socket
from contextlib import suppress
from typing import Any

_QUICKACK = getattr(socket, "TCP_QUICKACK", 0)


class Reader:
    """paho reads a packet with three system calls. This reads all that has come with one."""

    def __init__(self, paho: Any, raw: socket.socket) -> None:
        self._paho, self._raw = paho, raw
        self._read_packet, self._receive = paho.loop_read, paho._sock_recv
        self._buffer = memoryview(b"")
        paho.loop_read = self._read_all
        if paho.socket() is raw:  # a WebSocket has a buffer of its own
            paho._sock_recv = self._take

    def _read_all(self) -> None:
        self._read_packet()
        while self._buffer and self._paho.socket():
            self._read_packet()
        # A broker without TCP_NODELAY holds each packet back until the last is acknowledged, and
        # Linux would wait 40 ms to do that. The setting against it does not last, so renew it.
        if _QUICKACK:
            with suppress(OSError):
                self._raw.setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)

    def _take(self, size: int) -> bytes:
        buffer = self._buffer or memoryview(self._receive(max(size, 1 << 14)))
        self._buffer = buffer[size:]
        return bytes(buffer[:size])
