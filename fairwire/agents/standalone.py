"""An agent in a process that someone else started, who says what happens to her."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from fairwire.agents.agent import Agent
from fairwire.agents.loading import make_strategy
from fairwire.agents.strategies import Strategy
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.broker.access import Access, find_broker
from fairwire.broker.defaults import DEFAULT_URL, PATIENCE
from fairwire.broker.mqtt import MqttConnection
from fairwire.errors import InputError, plainly_if_uncaught
from fairwire.formats.valuation import load_valuation
from fairwire.loops import block_on
from fairwire.model.cake.piece import describe
from fairwire.model.names import clean_name
from fairwire.protocols.cake.queries import WirePiece
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.goods.queries import WireBundle
from fairwire.protocols.messages import End, Invite
from fairwire.protocols.query import adapter
from fairwire.wording import listed, say


def serve(
    strategy: Any = "honest",
    valuation: Any = None,
    *,
    name: str | None = None,
    broker: str | None = None,
    referees: Sequence[str] = (),
) -> None:
    """Be one player, in any number of runs, until Ctrl-C.

    What is not given comes from FAIRWIRE_VALUATION, FAIRWIRE_NAME and FAIRWIRE_BROKER.
    """
    with suppress(KeyboardInterrupt), plainly_if_uncaught():
        block_on(attend(strategy, valuation, name=name, broker=broker, referees=referees))


async def serve_async(
    strategy: Any = "honest",
    valuation: Any = None,
    *,
    name: str | None = None,
    broker: str | None = None,
    referees: Sequence[str] = (),
) -> None:
    """`serve`, until cancelled. The strategy's async moves run on the caller's loop."""
    with plainly_if_uncaught():
        where: dict[str, Any] = {"name": name, "broker": broker, "referees": referees}
        await attend(strategy, valuation, share_loop=True, **where)


async def attend(
    strategy: Any,
    valuation: Any,
    *,
    name: str | None,
    broker: str | None,
    seed: int = 0,
    **how: Any,
) -> None:
    access, player = identify(name, broker)
    if valuation is None or (isinstance(valuation, str) and not valuation):
        valuation = os.environ.get("FAIRWIRE_VALUATION") or None
    if isinstance(valuation, str | os.PathLike):
        valuation = load_valuation(valuation)
    await stay_online(access, make_strategy(strategy, valuation, seed, player), **how)


def identify(name: str | None, broker: str | None) -> tuple[Access, str]:
    """The broker and her name. What is not given comes from the environment."""
    access = find_broker(broker or os.environ.get("FAIRWIRE_BROKER") or DEFAULT_URL)
    if not (player := access.name_or(name or os.environ.get("FAIRWIRE_NAME"))):
        raise InputError(
            "the player needs a name: set FAIRWIRE_NAME, or give --name (in Python, name=). An "
            "agent also needs FAIRWIRE_VALUATION and a broker; to try one without any of these, "
            "use `fairwire conform -- COMMAND`, which sets them"
        )
    return access, player


async def stay_online(
    access: Access,
    strategy: Strategy,
    *,
    referees: Sequence[str] = (),
    once: bool = False,
    patience: float = PATIENCE,
    share_loop: bool = False,
) -> None:
    player, runner = strategy.name, StrategyRunner(strategy, share_loop=share_loop)
    served = [*map(clean_name, referees)] or access.referees

    def joined(referee: str, invite: Invite) -> None:
        warning = invite.protocol in PROCEDURES and PROCEDURES[invite.protocol].warning
        _say(
            f"run {invite.run} begins: {invite.protocol}"
            + (f", where {warning}" if warning else "")
        )

    def ended(end: End) -> None:
        _say(f"run {end.run} is {end.status}{_share(player, runner, end)}")
        if once:
            agent.stop()

    agent = Agent(
        player,
        runner,
        MqttConnection(access.nodes, patience=patience, say=_say),
        referees=served,
        contested=True,
    )
    agent.on_ready = lambda: _say(f"{player} is online at {agent.link.connection}")
    agent.link.on_warning = _say
    agent.on_mismatch = lambda found: say(f"warning: {found}")
    agent.on_join, agent.on_end = joined, ended
    try:
        await agent.serve()
    finally:
        if dropped := [f"{count:,} {why}" for why, count in agent.link.dropped.items()]:
            _say(f"messages dropped: {listed(dropped)}")


def _say(text: str) -> None:
    if not os.environ.get("FAIRWIRE_QUIET"):  # set by a launcher, which has its own say
        say(text)


def _share(name: str, runner: StrategyRunner, end: End) -> str:
    cake = "cake" in runner.supports
    try:
        share = adapter(WirePiece if cake else WireBundle).validate_python(end.share)
    except ValueError:
        return ""
    return f": {name} gets {describe(share, 4) if cake else listed(share, 50) or 'nothing'}"
