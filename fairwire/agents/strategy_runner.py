"""Running a player's strategy.

Built-in moves take microseconds and are made on the spot. A user's code runs in a thread with an
event loop of its own, so that however it blocks, the agent keeps its connection. It is one thread,
so the code needs no locks.
"""

import asyncio
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Executor, Future
from inspect import isawaitable, iscoroutinefunction
from typing import Any, Protocol

from fairwire.agents.strategies import Run, Strategy, current_run
from fairwire.protocols.query import A, Query
from fairwire.wording import say

SLOW = 1.0  # seconds


class _Thread(Executor):
    """Runs the coroutines that functions return. A daemon, so it cannot hold up an exit."""

    def __init__(self) -> None:
        self._loop = asyncio.SelectorEventLoop()
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.get_loop().run_forever()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(fn(*args), self._loop)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._loop.call_soon_threadsafe(self._loop.call_soon, self._loop.stop)


def is_built_in(strategy: Strategy) -> bool:
    """Whether no user's code is involved, in the strategy or in its valuation."""
    kind = type(strategy.valuation)
    data = kind.__module__.startswith("fairwire.") and not hasattr(strategy.valuation, "function")
    return data and type(strategy).__module__ == Strategy.__module__


class StrategyRunner:
    def __init__(self, strategy: Strategy, *, share_loop: bool = False) -> None:
        """With `share_loop`, async moves stay on the caller's loop, whose objects they may need."""
        self.strategy, self._share_loop = strategy, share_loop
        self.supports = tuple(strategy.supports)
        self._quick = is_built_in(strategy)
        self._thread: _Thread | None = None

    def answer(self, run: Run, query: Query[Any]) -> Any:
        """The answer, or a coroutine that gives it."""
        if self._quick:
            return self.strategy.answer(query)
        move = getattr(self.strategy, query.type, None)
        return self._call(run, query.type, move if callable(move) else self.strategy.answer, query)

    async def consult(self, run: Run, query: Query[A]) -> A:
        """An answer for the agent's own use, checked as a referee would check it."""
        answer = self.answer(run, query)
        return query.settle(await answer if isawaitable(answer) else answer)

    def ended(self, run: Run, share: object) -> Coroutine[Any, Any, Any] | None:
        if type(self.strategy).ended is Strategy.ended:
            return None
        return self._call(run, "ended", self.strategy.ended, share)

    def close(self) -> None:
        if self._thread:
            self._thread.shutdown()

    async def _call(self, run: Run, move: str, method: Callable[[Any], Any], given: object) -> Any:
        async def call() -> Any:
            current_run.set(run)
            try:
                answer = method(given)
                return await answer if isawaitable(answer) else answer
            except SystemExit as error:  # it would end the thread's loop, and every later move
                raise RuntimeError(f"the strategy called exit({error.code})") from error

        loop = asyncio.get_running_loop()
        notice = f"{self.strategy.name} is slow: {move} has taken over {SLOW:g} s"
        alarm = loop.call_later(SLOW, say, notice)
        try:
            if self._share_loop and iscoroutinefunction(method):
                return await call()
            self._thread = self._thread or _Thread()
            return await loop.run_in_executor(self._thread, lambda: call())
        finally:
            alarm.cancel()


class Consult(Protocol):
    """`StrategyRunner.consult`, for one run."""

    def __call__(self, query: Query[A]) -> Coroutine[Any, Any, A]: ...
