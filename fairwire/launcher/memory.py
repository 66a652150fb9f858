"""A run in one process, with the same referee and no broker."""

import asyncio
from collections.abc import Sequence

from fairwire.agents.agent import Agent
from fairwire.agents.strategies import Crash, Silence
from fairwire.broker.link import Link
from fairwire.broker.memory import MemoryBroker
from fairwire.errors import FairwireError, InputError, PlayerError, listed, printable
from fairwire.formats import transcript as transcripts
from fairwire.formats.text import Path
from fairwire.launcher.casting import Cast, conducted
from fairwire.loops import VirtualLoop, block_on
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee, new_run
from fairwire.referee.seats import Hear, Request, Seats
from fairwire.referee.wire import WireSeats


class MemorySeats(Seats):
    def __init__(self, strategies: Cast, progress: Progress) -> None:
        self._strategies, self.progress = strategies, progress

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


def play(
    plan: Plan,
    strategies: Cast,
    transcript: Path | None,
    broker: MemoryBroker | None = None,
    progress: Progress | None = None,
) -> Result:
    """Queries go straight to the strategies. All else takes agents, on a virtual clock."""
    if remote := [player for player in plan.players if player not in strategies]:
        raise InputError(f"a run in memory needs a valuation for {listed(remote)}")
    run, progress = new_run(), progress or Progress()
    with transcripts.create(transcript) as writer:
        if writer:
            writer.begin(run, plan)
        if broker is None and not {"knives", "negotiation"} & set(plan.needs):
            seats = MemorySeats(strategies, progress)
            return block_on(conducted(Referee(plan, seats, writer), plan, strategies))
        among_agents = _among_agents(
            run, plan, strategies, writer, broker or MemoryBroker(), progress
        )
        return block_on(among_agents, VirtualLoop)


async def _among_agents(
    run: str,
    plan: Plan,
    strategies: Cast,
    writer: transcripts.Writer | None,
    broker: MemoryBroker,
    progress: Progress,
) -> Result:
    link = Link(f"referee~{run}", broker.connection("referee"))
    seats = WireSeats(link, run, plan, progress)

    async def serve(player: str) -> None:
        try:
            await Agent(player, strategies[player], broker.connection(player)).serve()
        except FairwireError as error:
            seats.bury(player, str(error))

    agents = [asyncio.create_task(serve(player)) for player in plan.players]
    try:
        async with link:
            return await conducted(Referee(plan, seats, writer), plan, strategies)
    finally:
        for agent in agents:
            agent.cancel()
