"""A way to a broker, on loopback, that can be cut."""

import asyncio
import socket
from contextlib import suppress
from typing import Self

from fairwire.broker.address import Address


class Relay:
    def __init__(self, broker: Address) -> None:
        self._broker = broker
        self._ends: set[asyncio.StreamWriter] = set()
        self._hanging_up = False
        self.connections = 0
        self.greeting = b""  # how the latest connection began

    async def __aenter__(self) -> Self:
        self._server = await asyncio.start_server(self._accept, "127.0.0.1", 0)
        self.address = Address("127.0.0.1", self._server.sockets[0].getsockname()[1])
        return self

    async def __aexit__(self, *_: object) -> None:
        self._server.close()
        self.cut()
        await asyncio.sleep(0)

    def cut(self) -> None:
        """Drop every connection, with no goodbye to either side."""
        for end in list(self._ends):
            end.transport.abort()

    async def go_away(self, seconds: float) -> None:
        """Cut, then refuse connections as a broker that is down, then drop them as its proxy."""
        self._server.close()
        self.cut()
        await asyncio.sleep(0)
        place = socket.socket()  # keeps the port, and listens to nobody
        try:
            place.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            place.bind((self.address.host, self.address.port))
            await asyncio.sleep(0.6 * seconds)
        except BaseException:
            place.close()
            raise
        self._hanging_up = True
        try:
            self._server = await asyncio.start_server(self._accept, sock=place)
            await asyncio.sleep(0.4 * seconds)
        finally:
            self._hanging_up = False

    async def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.connections += 1
        with suppress(OSError, asyncio.CancelledError):
            if not self._hanging_up:
                self._ends.add(writer)
                self.greeting = greeting = await reader.read(1 << 16)
                back, far = await asyncio.open_connection(self._broker.host, self._broker.port)
                far.write(greeting)
                await asyncio.gather(self._pump(reader, far), self._pump(back, writer))
        self._ends.discard(writer)
        writer.close()

    async def _pump(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._ends.add(writer)
        with suppress(OSError, RuntimeError):  # uvloop raises the latter on a closed transport
            while data := await reader.read(1 << 16):
                writer.write(data)
                await writer.drain()
        self._ends.discard(writer)
        writer.close()
