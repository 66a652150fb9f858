"""A child of the launcher, from reading her job to her end.

Her *line* is a socket to the launcher. She reads her job from it, says lines of text back, and
ends when it closes, which the system sees to however the launcher ends.
"""

import os
import pickle
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import NoReturn

from fairwire.errors import FairwireError
from fairwire.launcher import jobs
from fairwire.loops import block_on
from fairwire.wording import printable

RECEIVED = b"."  # the first byte on a line, upon which the launcher closes its copy of this end


def work(line: socket.socket) -> NoReturn:
    """Do the job that comes down `line`. The last thing said back is why it ended."""

    def say(text: str) -> None:
        line.sendall(printable(text, 2000).encode() + b"\n")

    def watch() -> None:
        with suppress(OSError):
            line.recv(1)
        _end()

    try:
        line.setblocking(True)
        with line.makefile("rb") as stream:
            job = pickle.load(stream)  # from our own launcher, never from the network
        threading.Thread(target=watch, daemon=True).start()
        block_on(job(say))
    except BaseException as error:
        with suppress(OSError):
            say(str(error) if isinstance(error, FairwireError) else repr(error))
    finally:
        _end()


def _end() -> NoReturn:
    if sys.platform == "win32":  # which has no groups to kill, and no fork server to tidy up
        if jobs.command and jobs.command.poll() is None:
            with suppress(OSError):
                tree = ["taskkill", "/F", "/T", "/PID", str(jobs.command.pid)]
                subprocess.run(tree, capture_output=True)
        shutil.rmtree(jobs.scratch or "", ignore_errors=True)
    else:
        os.killpg(0, signal.SIGKILL)  # her own group: herself, and whatever she started
    os._exit(0)


def restore_environment() -> None:
    """The launcher's import path was for us. A command gets the environment that the user had."""
    os.environ["PYTHONPATH"] = os.environ.pop("FAIRWIRE_PYTHONPATH")
    if not os.environ["PYTHONPATH"]:
        del os.environ["PYTHONPATH"]


if sys.platform == "win32":

    def main() -> None:
        """Without fork, each child is an interpreter of her own."""
        restore_environment()
        line = socket.fromshare(sys.stdin.buffer.read())
        line.sendall(RECEIVED)
        jobs.scratch = tempfile.mkdtemp(prefix="fairwire-")
        work(line)
