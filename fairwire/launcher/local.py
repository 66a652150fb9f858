"""A run for real: a broker, a process for each player who has a valuation, and a referee."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import replace
from functools import partial

from fairwire import command_lines
from fairwire.broker.access import Access
from fairwire.broker.address import Address, as_urls, parse_url
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.errors import BrokerError, InputError, located
from fairwire.formats import transcript_writer
from fairwire.formats.text import Path
from fairwire.launcher import jobs
from fairwire.launcher.local_players import LocalPlayers
from fairwire.launcher.offers import overhear_offers
from fairwire.launcher.processes import MOST_PROCESSES, Child, Processes
from fairwire.launcher.true_values import play_and_judge
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee, new_run
from fairwire.referee.resuming import ResumedSeats
from fairwire.referee.wire import WireSeats
from fairwire.wording import counted, listed


async def launch(
    plan: Plan,
    ours: LocalPlayers,
    *,
    broker: Access | None,
    transcript: Path | None,
    progress: Progress,
    resume: bool = False,
    referee: str | None = None,
    patience: float = 0,
    on_seats: Callable[[WireSeats], None] = lambda seats: None,
) -> Result:
    """With a broker and no players of ours this starts nothing, and is a referee alone."""
    _check(ours, broker)
    if resume and transcript is None:
        raise InputError("--resume needs the --transcript of the run to finish")
    async with AsyncExitStack() as stack:
        writer = stack.enter_context(
            transcript_writer.create(transcript, progress.overhear, resume=resume)
        )
        past = writer and writer.past
        run, plan = (past.run, _continuing(past.plan, plan)) if past else (new_run(), plan)
        # Our own players go by names that no other run on the broker can have.
        aliases = {player: _alias(player, run) for player in ours}
        processes = Processes()
        if ours or broker is None:
            await stack.enter_async_context(processes)
        nodes = broker.nodes if broker else (await start_broker(processes),)
        connection = MqttConnection(nodes, patience=patience, say=progress.say)
        link = Link((broker and broker.name_or(referee)) or f"referee~{run}", connection)
        if link.name in plan.players and link.name not in ours:
            raise InputError(f"{link.name} cannot be both the referee and a player")
        seats = WireSeats(link, run, plan, progress, aliases, resumed=bool(past))
        if (
            writer
            and progress.overhear
            and "negotiation" in plan.needs
            and len(ours) == len(plan.players)
        ):
            overhear_offers(seats, writer)
        on_seats(seats)
        await stack.enter_async_context(link)

        async def mourn(player: str, child: Child) -> None:
            seats.bury(player, await child.ended())

        failed = await connection.failed_nodes() if any(p.command for p in ours.values()) else []
        for player, local in ours.items():
            # A command is given one node and cannot move, so it had better be one that is up.
            theirs = [node for node in nodes if not (local.command and str(node) in failed)]
            with located(f"player {player!r}"):
                child = await processes.start(jobs.job_for(local, aliases[player], theirs or nodes))
            seats.attendance[player].starting = True
            stack.callback(asyncio.create_task(mourn(player, child)).cancel)
        _announce(plan, ours, as_urls(nodes), progress)
        remote = [player for player in plan.players if player not in ours]
        for player in remote[:8]:
            seats.attendance[player].hint = _how_to_join(player, broker or Access(nodes))
        if writer:
            writer.begin(run, plan)
        table = Referee(plan, ResumedSeats(past, seats) if past else seats, writer)
        return await play_and_judge(table, plan, ours)


def _alias(player: str, run: str) -> str:
    """Some brokers cannot carry a full stop in a topic, so a sign that looks alike stands in."""
    return f"{player}~{run}".replace(".", "\N{ONE DOT LEADER}")


def _check(ours: LocalPlayers, broker: Access | None) -> None:
    if len(ours) > MOST_PROCESSES:
        raise InputError(
            f"{len(ours):,} players are more than the {MOST_PROCESSES:,} processes that one "
            "run starts; play in memory, or make some of the players remote"
        )
    if ours and broker and broker.name:
        raise InputError(
            f"this connection file lets only {broker.name} in, so players cannot be started with "
            "it; start each with `fairwire agent` and her own file, and use `fairwire referee`"
        )


def _continuing(recorded: Plan, given: Plan) -> Plan:
    """The recorded plan, with today's patience."""
    if replace(given, options=recorded.options) != recorded:
        raise InputError(
            f"the transcript is of another run: {recorded.procedure.name} among "
            f"{listed(recorded.players)}"
        )
    changeable = {"timeout", "wait", "reconnect"} & given.options.model_fields_set
    update = {name: getattr(given.options, name) for name in changeable}
    return replace(recorded, options=recorded.options.model_copy(update=update))


async def start_broker(processes: Processes, port: int = 0) -> Address:
    said = await (await processes.start(partial(jobs.host_broker, port=port))).hear()
    if not said.startswith("mqtt://"):
        raise BrokerError(f"the embedded broker did not start: {said or 'its process ended'}")
    return parse_url(said)


def _announce(plan: Plan, ours: LocalPlayers, address: str, progress: Progress) -> None:
    started = counted(len(ours), "player process", "player processes")
    progress.started(f"{started} and a referee on {address}" if ours else f"a referee on {address}")
    if plan.procedure.warning:
        progress.say(f"in {plan.procedure.name}, {plan.procedure.warning}")


def _how_to_join(player: str, broker: Access) -> str:
    where = (
        "CONNECTION_FILE"
        if broker.name
        else f"{as_urls(broker.nodes)} --name {command_lines.join([player])}"
    )
    return f"{player} joins with: fairwire agent --broker {where} --valuation FILE"
