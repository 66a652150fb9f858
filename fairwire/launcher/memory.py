"""A run in one process, with the same referee and no broker."""

import asyncio
from collections.abc import Sequence

from fairwire.agents.agent import Agent
from fairwire.agents.strategies import Crash, Silence, Strategy
from fairwire.agents.strategy_runner import StrategyRunner, is_built_in
from fairwire.broker.link import Link
from fairwire.broker.memory import MemoryBroker
from fairwire.errors import FairwireError, InputError, PlayerError
from fairwire.formats import transcript_writer
from fairwire.formats.text import Path
from fairwire.launcher.local_players import LocalPlayers
from fairwire.launcher.offers import overhear_offers
from fairwire.launcher.true_values import play_and_judge
from fairwire.loops import VirtualLoop, block_on
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee, new_run
from fairwire.referee.seats import Hear, Request, Seats
from fairwire.referee.wire import WireSeats
from fairwire.wording import listed


class MemorySeats(Seats):
    def __init__(self, strategies: dict[str, Strategy], progress: Progress) -> None:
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
            hear(request, reply)


def play(
    plan: Plan,
    ours: LocalPlayers,
    transcript: Path | None,
    broker: MemoryBroker | None = None,
    progress: Progress | None = None,
) -> Result:
    """Queries go straight to built-in strategies. All else takes agents, on a virtual clock."""
    if remote := [player for player in plan.players if player not in ours]:
        raise InputError(f"a run in memory needs a valuation for {listed(remote)}")
    if commands := [player for player, local in ours.items() if local.command]:
        raise InputError(f"the command of {listed(commands)} cannot play in memory")
    strategies = {player: local.build() for player, local in ours.items()}
    plain = all(map(is_built_in, strategies.values()))
    run, progress = new_run(), progress or Progress()
    with transcript_writer.create(transcript, progress.overhear) as writer:
        if writer:
            writer.begin(run, plan)
        if plain and broker is None and not {"knives", "negotiation"} & set(plan.needs):
            seats = MemorySeats(strategies, progress)
            return block_on(play_and_judge(Referee(plan, seats, writer), plan, ours))
        among_agents = _among_agents(
            run, plan, ours, strategies, writer, broker or MemoryBroker(), progress
        )
        return block_on(among_agents, VirtualLoop)


async def _among_agents(
    run: str,
    plan: Plan,
    ours: LocalPlayers,
    strategies: dict[str, Strategy],
    writer: transcript_writer.Writer | None,
    broker: MemoryBroker,
    progress: Progress,
) -> Result:
    link = Link(f"referee~{run}", broker.connection("referee"))
    seats = WireSeats(link, run, plan, progress)
    if writer and progress.overhear and "negotiation" in plan.needs:
        overhear_offers(seats, writer)

    async def serve(player: str) -> None:
        try:
            await Agent(
                player, StrategyRunner(strategies[player]), broker.connection(player)
            ).serve()
        except FairwireError as error:
            seats.bury(player, str(error))

    for player in plan.players:
        seats.attendance[player].starting = True
    agents = [asyncio.create_task(serve(player)) for player in plan.players]
    try:
        async with link:
            return await play_and_judge(Referee(plan, seats, writer), plan, ours)
    finally:
        for agent in agents:
            agent.cancel()
