"""One agent to a name.

A newcomer who finds a presence under her name sends a request to that name. If it is answered, the
name is taken and she leaves without a trace. If not, the presence is a dead agent's, and she takes
over. Two who began together both see the other's presence, and the lower `instance` keeps the name.
"""

import asyncio
import secrets
from collections.abc import Callable
from dataclasses import replace

from fairwire.broker.link import Link
from fairwire.errors import NameTaken
from fairwire.loops import happens
from fairwire.protocols.messages import End, Message, Numbered, Presence

_TRIES, _PAUSE = 5, 0.3


class NameGuard:
    def __init__(self, link: Link, give_up: Callable[[NameTaken], None]) -> None:
        assert link.presence
        self._link, self._give_up = link, give_up
        self._mine = replace(link.presence, instance=secrets.token_hex(8))
        self._probe = End(f"probe-{self._mine.instance}", 0, "aborted")  # any agent answers this
        self._rival = False
        self._answered = asyncio.Event()
        link.presence = None  # unannounced until the name is hers
        link.watch_presence(self._see, of=link.name)

    async def secure(self) -> None:
        await self._link.settle()
        for _ in range(_TRIES if self._rival else 0):
            self._link.send(self._link.name, self._probe)
            if await happens(self._answered, _PAUSE):
                raise NameTaken(self._link.name)
        self._link.presence = self._mine
        self._link.announce()

    def concerns(self, message: Message) -> bool:
        """Whether this is our probe or its reply, which the agent must leave alone."""
        if isinstance(message, Numbered) and message.run == self._probe.run:
            if not isinstance(message, End):
                self._answered.set()
            return True
        return self._link.presence is None

    def _see(self, name: str, presence: Presence | None) -> None:
        if self._link.presence is None:
            self._rival = presence is not None
        elif presence is None or (presence.instance or "~") > (self._mine.instance or ""):
            self._link.announce()  # an earlier connection's last will, or a rival who will yield
        elif presence != self._mine and self._link.connection.up:
            self._link.presence = None  # so that leaving does not clear the rival's
            self._give_up(NameTaken(name))
