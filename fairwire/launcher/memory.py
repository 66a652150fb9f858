"""A run in one process, with the same referee and no broker."""

from collections.abc import Sequence

from fairwire.agents.strategies import Crash, Silence
from fairwire.errors import InputError, PlayerError, listed, printable
from fairwire.formats import transcript as transcripts
from fairwire.formats.text import Path
from fairwire.launcher.casting import Cast
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.referee.referee import Referee, new_run
from fairwire.referee.seats import Hear, Request, Seats


class MemorySeats(Seats):
    def __init__(self, strategies: Cast) -> None:
        self._strategies = strategies

    async def put(self, requests: Sequence[Request], hear: Hear) -> None:
        for request in requests:
            _, player, query = request
            try:
                reply = self._strategies[player].answer(query)
            except Silence:
                reply = PlayerError("timeout", f"did not answer {query.type}")
            except Crash:
                reply = PlayerError("left", f"left the run without answering {query.type}")
            except Exception as error:
                detail = f"answered {query.type} with an error (failed: {error!r})"
                reply = PlayerError("error", printable(detail))
            hear(request, reply)


async def play(plan: Plan, strategies: Cast, transcript: Path | None) -> Result:
    if remote := [player for player in plan.players if player not in strategies]:
        raise InputError(f"a run in memory needs a valuation for {listed(remote)}")
    with transcripts.create(transcript) as writer:
        if writer:
            writer.begin(new_run(), plan)
        return await Referee(plan, MemorySeats(strategies), writer).conduct()
