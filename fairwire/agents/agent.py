"""The agent: one player on a link, in any number of runs at once.

She takes a run's requests only from the referee who invited her to it. A repeated request gets the
reply that it got before, without the strategy being run again.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

from fairwire.agents import hand
from fairwire.agents.strategies import Crash, Silence, Strategy
from fairwire.broker.connection import Connection
from fairwire.broker.link import Link
from fairwire.errors import FairwireError, listed, printable
from fairwire.logs import log
from fairwire.protocols.messages import Answer, Ask, End, Error, Invite, Message, Presence
from fairwire.protocols.sweep import Tick

# Forgetting is safe: a referee invites again when told that her run is unknown, and never repeats
# a query from more than a few rounds back.
_MOST_RUNS = 1000
_MOST_REPLIES = 64

# Seconds between reading a timed tick and responding, in which any newer ones replace it.
_CATCH_UP = 0.001


@dataclass
class _Run:
    referee: str
    replies: dict[int, Answer | Error | None] = field(default_factory=dict)
    last_tick: int = -1
    unseen: Tick | None = None


class Agent:
    def __init__(self, name: str, strategy: Strategy, connection: Connection) -> None:
        self.link = Link(name, connection, Presence(strategy.supports))
        self.link.on_message = self._receive
        self.on_ready: Callable[[], None] = lambda: None
        self.on_join: Callable[[str, Invite], None] = lambda referee, invite: None
        self.on_end: Callable[[End], None] = lambda end: None
        self._strategy = strategy
        self._runs: dict[str, _Run] = {}
        self._stopped = asyncio.Event()
        self._failure: FairwireError | None = None

    async def serve(self) -> None:
        """Play until cancelled or stopped."""
        async with self.link:
            self.on_ready()
            await self._stopped.wait()
        if self._failure:
            raise self._failure

    def stop(self, failure: FairwireError | None = None) -> None:
        self._failure = failure
        self._stopped.set()

    def _receive(self, sender: str, message: Message) -> None:
        if self._stopped.is_set():
            return
        if isinstance(message, Tick):
            self._glimpse(sender, message)
        elif isinstance(message, Ask | Invite | End):
            self._reply(sender, message)

    def _glimpse(self, sender: str, tick: Tick) -> None:
        """Only the newest tick is kept, so a player who was paused has no queue to work off."""
        run = self._runs.get(tick.run)
        if run is None or run.referee != sender or tick.number < run.last_tick:
            return
        if run.unseen is None:
            asyncio.get_running_loop().call_later(0 if tick.ack else _CATCH_UP, self._look, run)
        run.last_tick, run.unseen = tick.number, tick

    def _look(self, run: _Run) -> None:
        tick, run.unseen = run.unseen, None
        try:
            if tick and (response := hand.respond(self._strategy, tick)):
                self.link.send(run.referee, response)
        except Crash:
            self._crash()
        except Exception as error:  # the referee finds out at her next query
            log("tick passed over", player=self.link.name, error=repr(error))

    def _crash(self) -> None:
        self.stop(FairwireError("crashed at a query, as the strategy `crashing` does"))

    def _reply(self, sender: str, message: Ask | Invite | End) -> None:
        run = self._runs.get(message.run)
        reply: Answer | Error | None
        if run and run.referee != sender:
            reply = Error(message.run, message.id, "refused", "you are not this run's referee")
        elif isinstance(message, Invite):
            reply = self._join(sender, message)
        elif isinstance(message, End):
            reply = self._leave(message)
        elif run is None:
            reply = Error(message.run, message.id, "unknown-run", "invite me first")
        else:
            reply = self._answer_once(run, message)
        if reply:
            self.link.send(sender, reply)

    def _join(self, referee: str, invite: Invite) -> Answer | Error:
        if lacking := [need for need in invite.needs if need not in self._strategy.supports]:
            detail = printable(f"I do not support {listed(lacking)}")
            return Error(invite.run, invite.id, "unsupported", detail)
        if invite.run not in self._runs:
            if len(self._runs) >= _MOST_RUNS:
                self._forget(next(iter(self._runs)))
            self._runs[invite.run] = _Run(referee)
            if "knives" in invite.needs:
                self.link.follow(invite.run, referee)
            log("joined", player=self.link.name, run=invite.run, referee=referee)
            self.on_join(referee, invite)
        return Answer(invite.run, invite.id)

    def _leave(self, end: End) -> Answer:
        if end.run in self._runs:
            self._forget(end.run)
            self.on_end(end)
        return Answer(end.run, end.id)

    def _forget(self, run: str) -> None:
        self.link.unfollow(run, self._runs.pop(run).referee)

    def _answer_once(self, run: _Run, ask: Ask) -> Answer | Error | None:
        if ask.id not in run.replies:
            if len(run.replies) >= _MOST_REPLIES:
                del run.replies[next(iter(run.replies))]
            run.replies[ask.id] = self._answer(ask)
        return run.replies[ask.id]

    def _answer(self, ask: Ask) -> Answer | Error | None:
        if ask.query.needs not in self._strategy.supports:
            return Error(ask.run, ask.id, "unsupported", f"I do not support {ask.query.needs}")
        try:
            return Answer(ask.run, ask.id, self._strategy.answer(ask.query))
        except Silence:
            return None
        except Crash:
            self._crash()
            return None
        except Exception as error:
            log("strategy failed", player=self.link.name, error=repr(error))
            return Error(ask.run, ask.id, "failed", printable(repr(error)))
