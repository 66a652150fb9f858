"""An agent in a terminal of her own, who says what happens to her."""

from collections.abc import Callable

from fairwire.agents.agent import Agent
from fairwire.agents.strategies import Strategy
from fairwire.broker.connection import Connection
from fairwire.model.piece import describe
from fairwire.protocols.cake_queries import WirePiece
from fairwire.protocols.messages import End
from fairwire.protocols.query import adapter


async def serve(
    name: str, strategy: Strategy, connection: Connection, say: Callable[[str], None], *, once: bool
) -> None:
    def ended(end: End) -> None:
        say(f"run {end.run} is {end.status}{_share(name, strategy, end)}")
        if once:
            agent.stop()

    agent = Agent(name, strategy, connection)
    agent.on_ready = lambda: say(f"{name} is online at {connection}")
    agent.on_join = lambda referee, invite: say(f"run {invite.run} begins: {invite.protocol}")
    agent.on_end = ended
    await agent.serve()


def _share(name: str, strategy: Strategy, end: End) -> str:
    try:
        piece = adapter(WirePiece).validate_python(end.share)
    except ValueError:
        return ""
    return f": {name} gets {describe(piece, 4)}, worth {strategy.valuation.value(piece):.1%} to her"
