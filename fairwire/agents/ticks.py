"""Responding to the ticks of a referee's moving knife."""

import asyncio
from collections.abc import Callable

from fairwire.agents.strategies import Crash
from fairwire.agents.strategy_runner import Consult
from fairwire.protocols.cake.knife_queries import Call, Halve, Stop
from fairwire.protocols.cake.sweep import Hand, Tick

# Seconds between reading a timed tick and responding, in which any newer ones replace it.
_CATCH_UP = 0.001


class TickResponder:
    """Only the newest tick is kept, so a player who was paused has no queue to work off."""

    def __init__(
        self,
        consult: Consult,
        send: Callable[[Hand], object],
        on_error: Callable[[BaseException], object],
    ) -> None:
        self._consult, self._send, self._on_error = consult, send, on_error
        self._latest = -1
        self._newest: Tick | None = None
        self._news = asyncio.Event()

    def hear(self, tick: Tick) -> None:
        if tick.number >= self._latest:
            self._latest, self._newest = tick.number, tick
            self._news.set()

    async def keep_responding(self) -> None:
        while await self._news.wait() and self._newest:
            await asyncio.sleep(0 if self._newest.ack else _CATCH_UP)
            self._news.clear()
            try:
                if response := await respond(self._consult, self._newest):
                    self._send(response)
            except (Exception, Crash) as error:  # the referee finds out at her next query
                self._on_error(error)


async def respond(consult: Consult, tick: Tick) -> Hand | None:
    """A tick is put to the strategy as the queries that the referee would ask at that point."""
    if tick.rule == "share":
        stop = Stop(((tick.start, 1.0),), tick.share, tick.knife)
        calls = await consult(stop) is not None
        return Hand(tick.run, tick.number, calls) if calls or tick.ack else None
    halve = Halve((tick.knife,))
    (knife,) = await consult(halve)
    calls = False
    if tick.cuts:
        call = Call((tick.cuts,))
        (calls,) = await consult(call)
    return Hand(tick.run, tick.number, calls, knife)
