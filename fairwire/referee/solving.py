"""A solve in a thread of its own, so that the event loop goes on and Ctrl-C is heard."""

import asyncio
import time
from collections.abc import Callable

from fairwire.referee.progress import Progress
from fairwire.solver.kinds import optimise
from fairwire.solver.problem import Problem, Solution
from fairwire.solver.search import Search


async def solve(
    problem: Problem,
    seconds: float,
    progress: Progress,
    method: Callable[[Search], Solution] | None = None,
) -> Solution:
    """Cancelling this ends the search early, and the best allocation so far is still returned."""
    search, began = Search(problem, seconds), time.monotonic()

    working = asyncio.get_running_loop().run_in_executor(None, method or optimise, search)
    while not working.done():
        try:
            await asyncio.wait([working], timeout=1)
        except asyncio.CancelledError:
            search.stop()
            if not progress.absorbs_interrupt():
                raise
        if not working.done() and not method:
            progress.solving(time.monotonic() - began, seconds, search.welfare, search.gap)
    progress.clear()
    return working.result()
