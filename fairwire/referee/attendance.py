"""Where each player of a run stands with its referee.

    AWAITED ──answers the invitation──> JOINED ──is told the end──> DISMISSED
       │                                  │
       ├──her process ends────────────────┴──> GONE
       └──was at fault before a resume───────> EXCUSED

Being offline is no standing, because she may be back before any deadline passes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from fairwire.errors import PlayerError
from fairwire.protocols.messages import Error
from fairwire.wording import printable


class Standing(Enum):
    AWAITED = auto()
    JOINED = auto()
    EXCUSED = auto()
    GONE = auto()
    DISMISSED = auto()


@dataclass(slots=True)
class Seat:
    player: str
    address: str  # her name on the wire
    standing: Standing = Standing.AWAITED
    cause: str = ""  # why she is gone
    online: bool | None = None  # None until her presence is seen, or seen to go
    starting: bool = False  # whether her process was started just now, for this run
    garbage: str | None = None  # what was wrong with her latest message, if it was unreadable
    hint: str | None = None  # what to say, once, if she is missing

    def lose(self, cause: str) -> None:
        if self.standing in (Standing.AWAITED, Standing.JOINED):
            self.standing, self.cause = Standing.GONE, cause

    def fault(self, move: str, reply: Error | None, timeout: float) -> PlayerError:
        """Why she gave no answer to `move`, by all that is known of her."""
        if reply:
            said = printable(f"{reply.code}: {reply.detail}" if reply.detail else reply.code)
            return PlayerError("error", f"answered {move} with an error ({said})")
        if self.standing is Standing.GONE or self.online is False:
            return PlayerError("left", f"left the run without answering {move}")
        if self.garbage:
            return PlayerError("malformed", f"sent a payload that is unreadable ({self.garbage})")
        return PlayerError("timeout", f"did not answer {move} within {timeout:g} s")


class Attendance:
    def __init__(self, players: Iterable[str], aliases: Mapping[str, str]) -> None:
        """`aliases` gives the name on the wire of any player who does not go by her own."""
        self._seats = {player: Seat(player, aliases.get(player, player)) for player in players}
        self.by_address = {seat.address: seat for seat in self._seats.values()}

    def __getitem__(self, player: str) -> Seat:
        return self._seats[player]

    def seats(self, *standings: Standing) -> list[Seat]:
        return [seat for seat in self._seats.values() if seat.standing in standings]

    def players(self, *standings: Standing) -> list[str]:
        return [seat.player for seat in self.seats(*standings)]
