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
import shutil
import signal
import socket
import sys
import tempfile
from contextlib import suppress

from fairwire.launcher import jobs
from fairwire.launcher.child import RECEIVED, restore_environment, work

assert sys.platform != "win32"  # where `child.main` takes its place


def serve(control: socket.socket) -> None:
    jobs.warm_up()
    gc.freeze()  # or each child's collector would touch, and so copy, every shared page
    children = []
    jobs.scratch = tempfile.mkdtemp(prefix="fairwire-")
    try:
        while handles := socket.recv_fds(control, 1, 1)[1]:
            with socket.socket(fileno=handles[0]) as line:
                with suppress(OSError):  # the launcher may have given her up already
                    line.sendall(RECEIVED)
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


def main() -> None:
    restore_environment()
    with suppress(OSError), socket.socket(fileno=int(sys.argv[1])) as control:
        serve(control)  # if it fails, the launcher sees its children's sockets close
    os._exit(0)
