"""Running a coroutine from ordinary code, whether or not that code is inside an event loop."""

import asyncio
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
