"""An agent in a terminal of her own, who says what happens to her."""

from collections.abc import Callable

from fairwire.agents.agent import Agent
from fairwire.agents.strategies import Strategy
from fairwire.broker.connection import Connection
from fairwire.errors import listed
from fairwire.model.piece import describe
from fairwire.protocols.cake_queries import WirePiece
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.goods_queries import WireBundle
from fairwire.protocols.messages import End, Invite
from fairwire.protocols.query import adapter


async def serve(
    name: str, strategy: Strategy, connection: Connection, say: Callable[[str], None], *, once: bool
) -> None:
    def joined(referee: str, invite: Invite) -> None:
        warning = invite.protocol in PROCEDURES and PROCEDURES[invite.protocol].warning
        say(
            f"run {invite.run} begins: {invite.protocol}"
            + (f", in which {warning}" if warning else "")
        )

    def ended(end: End) -> None:
        say(f"run {end.run} is {end.status}{_share(name, strategy, end)}")
        if once:
            agent.stop()

    agent = Agent(name, strategy, connection)
    agent.on_ready = lambda: say(f"{name} is online at {connection}")
    agent.on_join = joined
    agent.on_end = ended
    await agent.serve()


def _share(name: str, strategy: Strategy, end: End) -> str:
    cake = "cake" in strategy.supports
    try:
        share = adapter(WirePiece if cake else WireBundle).validate_python(end.share)
    except ValueError:
        return ""
    worth = strategy.valuation.value(share)
    if cake:
        return f": {name} gets {describe(share, 4)}, worth {worth:.1%}"
    return f": {name} gets {listed(share, 50) or 'nothing'}, worth {worth:g}"
