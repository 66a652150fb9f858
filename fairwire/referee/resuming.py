"""Finishing a run from its transcript: recorded answers first, and the players for the rest."""

from collections.abc import Collection, Sequence
from typing import Any

from fairwire.errors import PlayerError
from fairwire.formats.transcript import Transcript
from fairwire.protocols.cake.sweep import Halt, Sweep
from fairwire.protocols.negotiation.deals import Closing, Ledger
from fairwire.protocols.procedure import Working
from fairwire.protocols.result import Result
from fairwire.referee.recorded_seats import RecordedSeats
from fairwire.referee.seats import Aborted, Hear, Record, Request, Seats
from fairwire.referee.wire import WireSeats
from fairwire.solver.problem import Problem, Solution


class ResumedSeats(Seats):
    def __init__(self, transcript: Transcript, live: WireSeats) -> None:
        self._past, self._live = RecordedSeats(transcript, sceptical=False), live
        self.progress = live.progress
        self._gathered = False

    async def _present(self) -> WireSeats:
        """The players are awaited only if something is left to ask them."""
        if not self._gathered:
            self._gathered = True
            await self._live.gather()
        return self._live

    async def put(self, requests: Sequence[Request], hear: Hear) -> None:
        unanswered = []
        for request in requests:
            try:
                hear(request, reply := self._past.recorded(request))
                if isinstance(reply, PlayerError):
                    self._live.excuse(request.player)
            except Aborted:
                unanswered.append(request)
        if unanswered:
            await (await self._present()).put(unanswered, hear)

    async def sweep(self, sweep: Sweep, absent: Collection[str]) -> Halt:
        seats = self._past if self._past.has("halt") else await self._present()
        return await seats.sweep(sweep, absent)

    async def optimise(self, problem: Problem, seconds: float) -> Solution:
        seats = self._past if self._past.has("solution") else self._live
        return await seats.optimise(problem, seconds)

    async def work_out(self, working: Working) -> Any:
        return await (self._past if self._past.has("worked") else self._live).work_out(working)

    async def notarise(
        self, ledger: Ledger, kinds: int, absent: Collection[str], record: Record
    ) -> Closing:
        self._past.enter_deals(ledger, absent, lambda recorded: None)
        gone = self._past.absences
        for player, _, _ in gone:
            self._live.excuse(player)
        if self._past.has("closing"):
            return await self._past.notarise(ledger, kinds, absent, record)
        live = await self._present()
        closing = await live.notarise(ledger, kinds, {*absent, *(each[0] for each in gone)}, record)
        closing.faults[:0] = gone
        return closing

    @property
    def dropped(self) -> dict[str, int]:
        return self._live.dropped

    async def dismiss(self, result: Result) -> None:
        await self._live.dismiss(result)
