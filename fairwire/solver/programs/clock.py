"""The time that a search has left."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class OutOfTime(Exception):
    pass


class Clock:
    """Another thread may call `stop`."""

    def __init__(self, seconds: float, within: "Clock | None" = None) -> None:
        self._end, self._end_of_turn = time.monotonic() + seconds, math.inf
        self._within = within

    @property
    def seconds_left(self) -> float:
        left = min(self._end, self._end_of_turn) - time.monotonic()
        return min(left, self._within.seconds_left) if self._within else left

    @property
    def seconds_in_all(self) -> float:
        """Not only in this turn."""
        left = self._end - time.monotonic()
        return min(left, self._within.seconds_in_all) if self._within else left

    def stop(self) -> None:
        self._end = min(self._end, time.monotonic())

    def hold_back(self, seconds: float) -> None:
        self._end -= seconds

    def check(self) -> None:
        if self.seconds_left <= 0:
            raise OutOfTime

    @contextmanager
    def turn(self, seconds: float) -> Iterator[None]:
        """Break off what is inside after `seconds`, and go on if there is more time than that."""
        outer = self._end_of_turn
        self._end_of_turn = min(outer, time.monotonic() + seconds)
        try:
            yield
        except OutOfTime:
            pass
        finally:
            self._end_of_turn = outer
        self.check()

    @contextmanager
    def ruling(self) -> Iterator[None]:
        """Bind the searches that hide inside a valuation or a limit to this clock too."""
        token = _ruling.set(self)
        try:
            yield
        finally:
            _ruling.reset(token)


_ruling: ContextVar[Clock | None] = ContextVar("clock", default=None)


def ruling_clock() -> Clock | None:
    return _ruling.get()


def check_ruling_clock() -> None:
    """With a moment's grace, in which even the shortest search can judge a first allocation."""
    if (clock := _ruling.get()) and clock.seconds_left < -0.1:
        raise OutOfTime
