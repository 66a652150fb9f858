"""Messages that a party sends itself, to learn how far the broker has got.

A connection keeps order both ways. So when an echo returns, the broker has taken in all that we
sent before it, and we have read all that the broker had for us by then. That tells our own backlog
and the broker's from another party's silence.
"""

import asyncio
import math
import secrets
from collections.abc import Callable

from fairwire.loops import happens
from fairwire.protocols.messages import Echo

_RENEW = 0.2  # seconds after which an echo may be lost, and another is sent
_SLOWEST_RENEWAL = 1.0
_SIZE_TRIES = 5  # so that a link that merely loses some messages is not taken for a limit


class Echoes:
    def __init__(self, send: Callable[[Echo], None]) -> None:
        self._send = send
        # At random, so that a namesake's echoes are not taken for ours.
        self._sent = self._returned = secrets.randbits(48)
        self._renew_at, self._pause = math.inf, _RENEW
        self._longest = 0
        self._came = asyncio.Event()

    def send(self, padding: int = 0) -> int:
        """The new echo's number."""
        self._sent += 1
        self._renew_at = asyncio.get_running_loop().time() + self._pause
        self._send(Echo(self._sent, " " * padding))
        return self._sent

    def hear(self, echo: Echo) -> None:
        if self._returned < echo.number <= self._sent:
            self._returned, self._pause = echo.number, _RENEW
            self._longest = max(self._longest, len(echo.padding))
            self._came.set()

    def passed(self, number: int) -> bool:
        """Whether that echo, or a later one, has returned."""
        return number <= self._returned

    def renew(self) -> None:
        """Send another if the last is overdue."""
        if asyncio.get_running_loop().time() >= self._renew_at:
            self._pause = min(1.5 * self._pause, _SLOWEST_RENEWAL)
            self.send()

    async def round_trip(self) -> None:
        number = self.send()
        while not self.passed(number):
            self._came.clear()
            await happens(self._came, _RENEW)
            self.renew()

    async def carries(self, size: int) -> bool:
        """Whether the broker passes on a message of `size` bytes. If not, it may hang up on us."""
        for _ in range(_SIZE_TRIES):
            if self._longest < size:
                await self.round_trip()
                self.send(size)
                await self.round_trip()
        return self._longest >= size
