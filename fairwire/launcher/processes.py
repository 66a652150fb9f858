"""The launcher's hold on its child processes. `fork_server` is the other end."""

import asyncio
import errno
import os
import socket
import subprocess
import sys
from collections.abc import Awaitable, Callable
from contextlib import ExitStack, suppress
from typing import Any, Self

import cloudpickle

from fairwire.command_lines import this_python
from fairwire.errors import FairwireError, InputError
from fairwire.open_files import allow_open_files

MOST_PROCESSES = 500 if sys.platform == "win32" else 1000  # where `select` takes 512 sockets

_FULL = (errno.EAGAIN, errno.ENOBUFS, errno.EMSGSIZE)  # macOS has three words for a full socket

Job = Callable[[Callable[[str], None]], Awaitable[None]]


class Child:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._receipt: asyncio.Task[None] | None = None

    def hold_until_received(self, end: socket.socket, receiver: "subprocess.Popen[bytes]") -> None:
        """macOS and Windows lose a socket that its sender closes while it is on its way.

        Nor may we keep it for longer, since only the closing of every copy tells us of her end.
        """

        async def receipt() -> None:
            while receiver.poll() is None:
                with suppress(TimeoutError):
                    async with asyncio.timeout(0.25):
                        await self._reader.read(1)
                        return

        def release(task: asyncio.Task[None]) -> None:
            end.close()
            _ = task.cancelled() or task.exception()  # `hear` meets that again

        self._receipt = asyncio.create_task(receipt())
        self._receipt.add_done_callback(release)

    async def hear(self) -> str:
        """The next line that she says; empty once she has ended."""
        if self._receipt and not self._receipt.done():
            await asyncio.wait([self._receipt])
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
        self._writer.transport.abort()  # which also ends any wait for her receipt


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
                self._python("fork_server", str(handle), pass_fds=[handle], start_new_session=True)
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
            with ExitStack() as on_failure:
                on_failure.callback(theirs.close)
                reader, writer = await asyncio.open_connection(sock=ours)
                self._children.append(child := Child(reader, writer))
                await self._hand_over(theirs)
                child.hold_until_received(theirs, self._started[-1])
                on_failure.pop_all()
        except OSError as error:
            raise FairwireError(f"cannot start a process: {error.strerror}") from None
        writer.write(pickled)
        return child

    async def _hand_over(self, line: socket.socket) -> None:
        if sys.platform == "win32":  # no fork, so an interpreter each, which Ctrl-C spares
            apart = subprocess.CREATE_NEW_PROCESS_GROUP
            process = self._python("child", stdin=subprocess.PIPE, creationflags=apart)
            assert process.stdin
            with process.stdin:
                process.stdin.write(line.share(process.pid))
            return
        while True:
            try:
                socket.send_fds(self._control, [b"."], [line.fileno()])
                return
            except OSError as error:
                if error.errno not in _FULL:
                    raise
            await asyncio.sleep(0.01)

    def _python(
        self, module: str, *arguments: str, stdin: int = subprocess.DEVNULL, **how: Any
    ) -> "subprocess.Popen[bytes]":
        python, environment = this_python()
        environment.pop("FAIRWIRE_LOG", None)
        # The same import path as ours, so that a user's own valuation classes are found.
        environment["FAIRWIRE_PYTHONPATH"] = environment.get("PYTHONPATH", "")
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        entry = f"from fairwire.launcher.{module} import main; main()"
        command = [python, "-P", "-u", "-c", entry, *arguments]
        # Whatever a child prints goes to standard error, because standard output is for results.
        self._started.append(
            subprocess.Popen(command, stdin=stdin, stdout=2, env=environment, **how)
        )
        return self._started[-1]
