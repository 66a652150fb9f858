"""The launcher's hold on its child processes. `fork_server` is the other end."""

import asyncio
import os
import socket
import subprocess
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, Self

import cloudpickle

from fairwire.errors import FairwireError, InputError
from fairwire.open_files import allow_open_files

MOST_PROCESSES = 1000

Job = Callable[[Callable[[str], None]], Awaitable[None]]


class Child:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer

    async def hear(self) -> str:
        """The next line that she says; empty once she has ended."""
        try:
            return (await self._reader.readline()).decode().strip()
        except OSError:
            return ""

    async def ended(self) -> str:
        """Wait for her end, and return its cause."""
        cause = "its process ended"
        while line := await self.hear():
            cause = line
        return cause

    def end(self) -> None:
        self._writer.transport.abort()


class Processes:
    """Children that cannot outlive this context, or this process."""

    def __init__(self) -> None:
        self._children: list[Child] = []
        self._started: list[subprocess.Popen[bytes]] = []

    async def __aenter__(self) -> Self:
        if sys.platform != "win32":
            allow_open_files(4 * MOST_PROCESSES)
            self._control, theirs = socket.socketpair()
            self._control.setblocking(False)
            with theirs:
                # A session of its own keeps Ctrl-C for the launcher, who ends things in order.
                handle = theirs.fileno()
                self._python(str(handle), pass_fds=[handle], start_new_session=True)
        return self

    async def __aexit__(self, *_: object) -> None:
        if sys.platform != "win32":
            with self._control, suppress(OSError):
                self._control.shutdown(socket.SHUT_RDWR)
        for child in self._children:
            child.end()
        await asyncio.to_thread(lambda: [process.wait() for process in self._started])

    async def start(self, job: Job) -> Child:
        try:
            pickled = cloudpickle.dumps(job)
        except Exception as error:
            raise InputError(f"cannot be sent to a process of its own: {error}") from None
        try:
            ours, theirs = socket.socketpair()
            with theirs:
                reader, writer = await asyncio.open_connection(sock=ours)
                self._children.append(child := Child(reader, writer))
                await self._hand_over(theirs)
        except OSError as error:
            raise FairwireError(f"cannot start a process: {error.strerror}") from None
        writer.write(pickled)
        return child

    async def _hand_over(self, line: socket.socket) -> None:
        if sys.platform == "win32":  # no fork, so an interpreter each
            process = self._python(stdin=subprocess.PIPE)
            assert process.stdin
            with process.stdin:
                process.stdin.write(line.share(process.pid))
            return
        while True:
            try:
                socket.send_fds(self._control, [b"."], [line.fileno()])
                return
            except BlockingIOError:
                await asyncio.sleep(0.01)

    def _python(
        self, *arguments: str, stdin: int = subprocess.DEVNULL, **how: Any
    ) -> "subprocess.Popen[bytes]":
        # The same import path as ours, so that a user's own valuation classes are found.
        environment = {key: value for key, value in os.environ.items() if key != "FAIRWIRE_LOG"}
        environment["FAIRWIRE_PYTHONPATH"] = environment.get("PYTHONPATH", "")
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        entry = "from fairwire.launcher.fork_server import main; main()"
        command = [sys.executable, "-P", "-u", "-c", entry, *arguments]
        # Whatever a child prints goes to standard error, because standard output is for results.
        self._started.append(
            subprocess.Popen(command, stdin=stdin, stdout=2, env=environment, **how)
        )
        return self._started[-1]
