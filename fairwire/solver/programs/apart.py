"""Running HiGHS away from the caller, who so keeps to her clock whatever HiGHS does.

A small program gets a thread. HiGHS may not look at the time for many seconds in a large one, so
that gets a process, which can be ended.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from fairwire.command_lines import this_python
from fairwire.solver.programs import highs
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.highs import Job, Report, Simplex

_LARGE = 20_000  # coefficients
_GLANCE = 0.02  # seconds between looks at the clock

_FAILED = Report(status="failed")


@contextmanager
def reports(job: Job, clock: Clock) -> Iterator[Iterator[Report]]:
    queue: SimpleQueue[Report] = SimpleQueue()
    with (_in_a_process if len(job.weights) > _LARGE else _in_a_thread)(job, queue.put):
        yield iter(lambda: _next(queue, clock), None)


def corner(simplex: Simplex, clock: Clock) -> tuple[Any, Any] | None:
    queue: SimpleQueue[tuple[Any, Any] | None] = SimpleQueue()
    _start(lambda: queue.put(simplex.solve(clock.seconds_left)), lambda: queue.put(None))
    found: tuple[Any, Any] | None = _next(queue, clock)
    clock.check()
    return found


def _next(queue: "SimpleQueue[Any]", clock: Clock) -> Any:
    while True:
        clock.check()
        with suppress(Empty):
            return queue.get(timeout=_GLANCE)


def _start(work: Callable[[], object], on_failure: Callable[[], None]) -> None:
    def guarded() -> None:
        try:
            work()
        except Exception:  # the search goes on without HiGHS, and claims no proof
            on_failure()

    threading.Thread(target=guarded, name="HiGHS").start()


@contextmanager
def _in_a_thread(job: Job, report: Callable[[Report], None]) -> Iterator[None]:
    stopped = threading.Event()
    _start(lambda: highs.run(job, report, stopped.is_set), lambda: report(_FAILED))
    try:
        yield
    finally:
        stopped.set()


@contextmanager
def _in_a_process(job: Job, report: Callable[[Report], None]) -> Iterator[None]:
    code = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
    python, environment = this_python()
    child: Any = subprocess.Popen(
        [python, "-c", code, *map(str, sys.path)],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )

    def relay() -> None:
        with child:
            pickle.dump(job, child.stdin)
            child.stdin.flush()
            while True:
                report(pickle.load(child.stdout))

    _start(relay, lambda: report(_FAILED))
    try:
        yield
    finally:
        child.kill()


def serve() -> None:
    """The child's side. It ends when its standard input does, however its parent has ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    job, replies = pickle.load(sys.stdin.buffer), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints now and then, even when told not to

    def report(news: Report) -> None:
        pickle.dump(news, replies)
        replies.flush()

    _start(lambda: highs.run(job, report, lambda: False), lambda: report(_FAILED))
    sys.stdin.buffer.read()
    os._exit(0)
