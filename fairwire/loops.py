"""Running a coroutine from ordinary code, whether or not that code is inside an event loop."""

import asyncio
import selectors
import sys
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")


def fast_loop() -> asyncio.AbstractEventLoop:
    if sys.platform == "win32":
        return asyncio.SelectorEventLoop()  # aiomqtt needs add_reader, which the default lacks
    import uvloop

    return uvloop.new_event_loop()


class VirtualLoop(asyncio.SelectorEventLoop):
    """A loop whose clock jumps to the next timer as soon as there is nothing else to do."""

    def __init__(self) -> None:
        self._now, self._threads = 0.0, 0
        loop = self

        class Impatient(selectors.DefaultSelector):
            def select(self, timeout: float | None = None) -> Any:
                # Work in a thread takes real time, which must not look like a missed deadline.
                if timeout is None or (timeout and loop._threads):
                    return super().select(None)
                loop._now += timeout
                return super().select(0)

        super().__init__(Impatient())

    def time(self) -> float:
        return self._now

    def run_in_executor(self, executor: Any, func: Any, *args: Any) -> Any:  # type: ignore[override]
        def finished(_: object) -> None:
            self._threads -= 1

        self._threads += 1
        future = super().run_in_executor(executor, func, *args)
        future.add_done_callback(finished)
        return future

    async def shutdown_default_executor(self, timeout: float | None = None) -> None:
        """Without the `timeout`, which Python 3.13 puts on this clock, where it passes at once."""
        await super().shutdown_default_executor()


async def happens(event: asyncio.Event, seconds: float) -> bool:
    """Wait for `event`, but no longer than `seconds`."""
    try:
        async with asyncio.timeout(seconds):
            return await event.wait()
    except TimeoutError:
        return False


def block_on(
    work: Coroutine[Any, Any, T], new_loop: Callable[[], asyncio.AbstractEventLoop] = fast_loop
) -> T:
    """Run `work` to its end. Ctrl-C cancels it and waits for it to clean up."""
    if not _inside_a_loop():
        with asyncio.Runner(loop_factory=new_loop) as runner:
            return runner.run(work)

    # A notebook's thread already runs a loop, and loops do not nest.
    loop = new_loop()
    task = loop.create_task(work)

    async def follow() -> T:
        return await task

    def run() -> T:
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            return runner.run(follow())

    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(run)
        try:
            return outcome.result()
        except KeyboardInterrupt:
            loop.call_soon_threadsafe(task.cancel)
            if outcome.exception() is None:  # the work chose to finish early, with a result
                return outcome.result()
            raise


def _inside_a_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
