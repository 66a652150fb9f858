"""A command under test: starting it, overhearing it, and waiting for what it does."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fairwire.launcher.jobs import Command
from fairwire.launcher.processes import Child, Processes


class Program:
    def __init__(self) -> None:
        self.stderr: deque[str] = deque(maxlen=12)
        self.lines_heard = 0
        self.ended: str | None = None
        self.pid: int | None = None
        self._child: Child | None = None
        self._news = asyncio.Event()

    @property
    def declined(self) -> bool:
        """Status 2 is how a program says that it cannot use what it was given."""
        return (self.ended or "").endswith("status 2")

    async def launch(self, processes: Processes, job: Command) -> None:
        self.stop()
        self.stderr.clear()
        self.ended = None
        self._child = await processes.start(job)
        self._listening = asyncio.create_task(self._overhear(self._child))

    def stop(self) -> None:
        if self._child:
            self._listening.cancel()
            self._child.end()
            self._child = None

    async def until(self, condition: Callable[[], Any], seconds: float) -> Any:
        """The condition's value as soon as it is true, or time is up, or the program has ended."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not (value := condition()) and not self.ended:
                    await self._news.wait()
                return value
        return condition()

    def notify(self) -> None:
        news, self._news = self._news, asyncio.Event()
        news.set()

    async def _overhear(self, child: Child) -> None:
        cause = "its process ended"
        while line := await child.hear():
            if line.startswith("|"):
                self.stderr.append(line[2:])
                self.lines_heard += 1
                self.notify()
            elif line.startswith("pid "):
                self.pid = int(line[4:])
            else:
                cause = line
        self.ended = cause
        self.notify()
