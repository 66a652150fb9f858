"""Which runs an agent is in, and whose requests she takes in each.

She takes a run's requests only from the referee who invited her to it, and those of a negotiation
also from its players.
"""

import asyncio
from collections import Counter
from collections.abc import Collection, Coroutine
from dataclasses import dataclass, field
from typing import Any

from fairwire.agents.negotiator import Negotiator
from fairwire.agents.stored_replies import StoredReplies
from fairwire.agents.strategies import Run
from fairwire.agents.ticks import TickResponder
from fairwire.broker.link import Link
from fairwire.protocols.messages import End, Invite, Numbered, Refusal
from fairwire.protocols.negotiation.messages import Propose
from fairwire.protocols.negotiation.queries import Quote
from fairwire.wording import listed, printable

# Forgetting is safe: a referee invites again when told that her run is unknown.
_MOST_RUNS = 1000


@dataclass
class JoinedRun:
    referee: str
    about: Run
    replies: StoredReplies = field(default_factory=StoredReplies)
    tasks: set[asyncio.Task[None]] = field(default_factory=set)
    goods_checked: set[bool] = field(default_factory=set)  # whether against all the goods, or some
    ticks: TickResponder | None = None  # from the first tick
    negotiator: Negotiator | None = None  # from the first poll

    def start(self, work: Coroutine[Any, Any, None]) -> "asyncio.Task[None]":
        """Do `work` for as long as the run is remembered."""
        self.tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self.tasks.discard)
        return task


class Admission:
    def __init__(self, link: Link, supports: Collection[str], referees: Collection[str]) -> None:
        """If any `referees` are named, no other is served."""
        self._link, self._supports, self._referees = link, supports, referees
        self.runs: dict[str, JoinedRun] = {}

    def admit(self, run: JoinedRun | None, sender: str, request: Numbered) -> None:
        """Raise a Refusal unless `sender` may make this request."""
        among_peers = isinstance(getattr(request, "query", request), Quote | Propose)
        if run is None:
            if not isinstance(request, Invite | End):
                raise Refusal("unknown-run", "invite me first")
        elif among_peers:
            if run.negotiator is None:
                raise Refusal("unknown-run", "I have not been polled yet")
            if sender not in run.negotiator.bundles:
                raise Refusal("refused", "you are not a player in this run")
            run.negotiator.peers.silent.discard(sender)
        elif sender != run.referee:
            raise Refusal("refused", "you are not this run's referee")

    def need(self, *capabilities: str) -> None:
        if lacking := [each for each in capabilities if each not in self._supports]:
            raise Refusal("unsupported", printable(f"I do not support {listed(lacking)}"))

    def join(self, referee: str, invite: Invite) -> bool:
        """Whether the run is new to her."""
        if self._referees and referee not in self._referees:
            raise Refusal("refused", "you are not among the referees that I serve")
        self.need(*invite.needs)
        if invite.run in self.runs:
            return False
        if len(self.runs) >= _MOST_RUNS:
            ((busiest, _),) = Counter(run.referee for run in self.runs.values()).most_common(1)
            self.forget(next(name for name, run in self.runs.items() if run.referee == busiest))
        self.runs[invite.run] = JoinedRun(referee, Run(invite.run, invite.protocol, invite.players))
        if {"knives", "negotiation"} & set(invite.needs):
            self._link.follow(invite.run, referee)
        return True

    def forget(self, name: str) -> None:
        run = self.runs.pop(name)
        self._link.unfollow(name, run.referee)
        for task in run.tasks:
            task.cancel()
        if run.negotiator:
            run.negotiator.peers.requester.clear()
