"""A bad network between a client and a real broker, on loopback."""

import asyncio
from contextlib import asynccontextmanager, suppress

PUBLISH = 3


async def packet(reader):
    head, size, shift = await reader.readexactly(1), 0, 0
    while True:
        head += (byte := await reader.readexactly(1))
        size |= (byte[0] & 127) << shift
        shift += 7
        if byte[0] < 128:
            return head + await reader.readexactly(size)


class Relay:
    """Delays each packet by `delay`, and sends each message `copies()` times, both ways."""

    def __init__(self, port, delay, copies):
        self.port, self.delay, self.copies = port, delay, copies
        self.silent = False
        self.writers = []

    def heal(self):
        self.silent = False
        for writer in self.writers:
            writer.close()

    async def accept(self, reader, writer):
        with suppress(OSError):
            self.writers.append(writer)
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self.port)
            self.writers.append(far_writer)
            await asyncio.gather(self.pump(reader, far_writer), self.pump(far_reader, writer))
        writer.close()

    async def pump(self, reader, writer):
        loop, queue = asyncio.get_running_loop(), asyncio.Queue()

        async def deliver():
            while (item := await queue.get()) is not None:
                await asyncio.sleep(item[0] - loop.time())
                writer.write(item[1])

        delivering = asyncio.create_task(deliver())
        with suppress(asyncio.IncompleteReadError, OSError):
            while data := await packet(reader):
                if not self.silent:
                    count = self.copies() if data[0] >> 4 == PUBLISH else 1
                    queue.put_nowait((loop.time() + self.delay, data * count))
        queue.put_nowait(None)
        await delivering
        if not self.silent:
            writer.close()


@asynccontextmanager
async def relay(url, *, delay=0, copies=lambda: 1):
    made = Relay(int(url.rpartition(":")[2]), delay, copies)
    server = await asyncio.start_server(made.accept, "127.0.0.1", 0)
    made.url = f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    try:
        yield made
    finally:
        server.close()
        for writer in made.writers:
            writer.close()
