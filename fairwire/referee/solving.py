"""A solve in a thread of its own, so that the event loop goes on and Ctrl-C is heard."""

import asyncio
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from fairwire.referee.progress import Progress
from fairwire.solver.problem import Problem, Solution

if TYPE_CHECKING:
    from fairwire.solver.search import Search


async def solve(
    problem: Problem,
    seconds: float,
    progress: Progress,
    method: Callable[["Search"], Solution] | None = None,
) -> Solution:
    """Cancelling this ends the search early, and the best allocation so far is still returned."""
    searches: list[Search] = []
    stopped, began = False, time.monotonic()

    def work() -> Solution:
        from fairwire.solver.optimum import optimise
        from fairwire.solver.search import Search

        searches.append(search := Search(problem, seconds))
        search.stopped = search.stopped or stopped
        return (method or optimise)(search)

    working = asyncio.get_running_loop().run_in_executor(None, work)
    while not working.done():
        try:
            await asyncio.wait([working], timeout=1)
        except asyncio.CancelledError:
            stopped = True
            for search in searches:
                search.stopped = True
            if not progress.absorbs_interrupt():
                raise
        if searches and not working.done() and not method:
            best, gap = searches[0].utilities, searches[0].gap
            welfare = problem.objective.welfare(best) if best else None
            progress.solving(time.monotonic() - began, seconds, welfare, gap)
    progress.clear()
    return working.result()
