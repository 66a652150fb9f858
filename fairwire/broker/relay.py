"""A way to a broker, on loopback, that can be cut."""

import asyncio
from contextlib import suppress
from typing import Self

from fairwire.broker.address import Address


class Relay:
    def __init__(self, broker: Address) -> None:
        self._broker = broker
        self._ends: set[asyncio.StreamWriter] = set()
        self.connections = 0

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

    async def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.connections += 1
        with suppress(OSError, asyncio.CancelledError):
            far_reader, far = await asyncio.open_connection(self._broker.host, self._broker.port)
            await asyncio.gather(self._pump(reader, far), self._pump(far_reader, writer))
        writer.close()

    async def _pump(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._ends.add(writer)
        with suppress(OSError, RuntimeError):  # uvloop raises the latter on a closed transport
            while data := await reader.read(1 << 16):
                writer.write(data)
                await writer.drain()
        self._ends.discard(writer)
        writer.close()
