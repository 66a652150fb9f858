"""A player's eye on the referee's knife, and her hand on her own."""

from fairwire.agents.mind import Consult
from fairwire.protocols.knife_queries import Call, Halve, Stop
from fairwire.protocols.sweep import Hand, Tick


async def respond(consult: Consult, tick: Tick) -> Hand | None:
    """A tick is put to the strategy as the queries that the referee would ask at that point."""
    if tick.rule == "share":
        stop = Stop(((tick.start, 1.0),), tick.share, tick.knife)
        calls = await consult(stop) is not None
        return Hand(tick.run, tick.number, calls) if calls or tick.ack else None
    halve = Halve((tick.knife,))
    (knife,) = await consult(halve)
    calls = False
    if tick.cuts:
        call = Call((tick.cuts,))
        (calls,) = await consult(call)
    return Hand(tick.run, tick.number, calls, knife)
