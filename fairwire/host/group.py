"""One group's run, as the host's page needs to see and steer it."""

import asyncio
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fairwire.broker.access import Access
from fairwire.errors import FairwireError
from fairwire.host.records import GroupRecord
from fairwire.launcher.local import launch
from fairwire.launcher.local_players import LocalPlayers
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.referee.attendance import Standing
from fairwire.referee.progress import Progress
from fairwire.referee.wire import WireSeats


class Group(Progress):
    def __init__(
        self, record: GroupRecord, plan: Plan, transcript: Path, changed: Callable[[], None]
    ) -> None:
        self.record, self.plan, self.transcript, self._changed = record, plan, transcript, changed
        self.seats: WireSeats | None = None
        self.deals = 0
        self.overhear = self._note
        self._asked: dict[int, str] = {}
        self._task: asyncio.Task[Any] | None = None

    async def play(self, ours: LocalPlayers, broker: Access) -> Result:
        """From its transcript, if it has one."""
        self._task = asyncio.current_task()
        try:
            return await launch(
                self.plan,
                ours,
                broker=broker,
                transcript=self.transcript,
                progress=self,
                resume=True,
                on_seats=self._seat,
            )
        except FairwireError as error:
            name = self.plan.procedure.name
            return Result(
                protocol=name, status="aborted", players=self.plan.players, reason=str(error)
            )

    @property
    def awaited(self) -> list[str]:
        """Those who have yet to join the run, or whose turn it is."""
        if self.record.result or not self.seats:
            return []
        absent = self.seats.attendance.players(Standing.AWAITED)
        return absent or list(dict.fromkeys(self._asked.values()))

    def go_on_without(self, player: str) -> None:
        if self.seats:
            self.seats.forgiving = True
            self.seats.bury(player, "the host went on without her")

    def end_negotiation(self) -> None:
        if self._task and self.seats and self.seats.negotiating:
            self.interruptible = True
            self._task.cancel()

    def absorbs_interrupt(self) -> bool:
        absorbed, self.interruptible = super().absorbs_interrupt(), False
        return absorbed

    def waiting(self, players: object) -> None:
        self._changed()

    def _seat(self, seats: WireSeats) -> None:
        self.seats = seats
        for player in self.record.replaced:
            self.go_on_without(player)
        self._changed()

    def _note(self, line: Mapping[str, Any]) -> None:
        if line["event"] == "query":
            self._asked[line["id"]] = line["player"]
        elif line["event"] in ("answer", "fault"):
            self._asked.pop(line["id"], None)
        self.deals += line["event"] == "deal"
        self._changed()
