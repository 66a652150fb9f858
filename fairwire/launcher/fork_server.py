"""The process that forks a run's other processes, and ends them.

It imports what a player needs once, so each fork starts in milliseconds and shares that memory.
multiprocessing's forkserver does the same, but imports the user's main script again in every
child, which needs a `__main__` guard and fails in a notebook.

The fork server never reads a job. It is handed one end of a socket for each child, and the child
reads her own job from it after the fork, so no valuation but her own is ever in her memory.

Nothing here waits for a signal. When the launcher ends, however it ends, the system closes its
sockets; the fork server sees that and kills its children, and each child watches her own socket
in case the fork server was killed first.
"""

import gc
import os
import pickle
import shutil
import signal
import socket
import sys
import tempfile
import threading
from contextlib import suppress
from typing import NoReturn

from fairwire.errors import FairwireError
from fairwire.launcher import jobs
from fairwire.loops import block_on
from fairwire.wording import printable


def serve(control: socket.socket) -> None:
    jobs.warm_up()
    gc.freeze()  # or each child's collector would touch, and so copy, every shared page
    children = []
    jobs.scratch = tempfile.mkdtemp(prefix="fairwire-")
    try:
        while handles := socket.recv_fds(control, 1, 1)[1]:
            with socket.socket(fileno=handles[0]) as line:
                if (child := os.fork()) == 0:
                    control.close()
                    os.setpgid(0, 0)
                    work(line)
                children.append(child)
    finally:
        # No child has been reaped, so none of these ids can have passed to another process.
        for child in children:
            os.kill(child, signal.SIGKILL)
            with suppress(OSError):
                os.killpg(child, signal.SIGKILL)  # and whatever she started
        for child in children:
            os.waitpid(child, 0)
        shutil.rmtree(jobs.scratch, ignore_errors=True)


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
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)  # her own group: herself, and whatever she started
    os._exit(0)


def main() -> None:
    # The launcher's import path was for us. A command gets the environment that the user had.
    os.environ["PYTHONPATH"] = os.environ.pop("FAIRWIRE_PYTHONPATH")
    if not os.environ["PYTHONPATH"]:
        del os.environ["PYTHONPATH"]
    if sys.platform == "win32":
        work(socket.fromshare(sys.stdin.buffer.read()))
    with suppress(OSError), socket.socket(fileno=int(sys.argv[1])) as control:
        serve(control)  # if it fails, the launcher sees its children's sockets close
    os._exit(0)
