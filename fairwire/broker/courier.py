"""Requests that are sent again until they are answered or out of time.

This is all of Fairwire's reliability. A lost request, a lost reply and a restarted broker look the
same from here, and have the same cure.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass

from fairwire.broker.link import Link
from fairwire.protocols.messages import Answer, Error, Numbered

Reply = Answer | Error

# One timer for all requests is far cheaper than one each, since nearly all are answered at once.
_BEAT = 0.05
_FIRST_REPEAT, _SLOWEST_REPEAT = 0.2, 2.0


@dataclass(slots=True)
class _Pending:
    message: Numbered
    done: Callable[[Reply | None], None]
    time_left: float
    pause: float
    slowest: float
    quiet: float = 0.0


class Courier:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._loop = asyncio.get_running_loop()
        self._pending: dict[str, dict[tuple[str, int], _Pending]] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._last_beat = self._outage = 0.0
        self.on_outage: Callable[[float], None] = lambda seconds: None

    def post(
        self, to: str, message: Numbered, timeout: float, done: Callable[[Reply | None], None]
    ) -> None:
        """Send a request. `done` gets its first reply, or None once `timeout` has passed."""
        slowest = min(_SLOWEST_REPEAT, timeout / 20)  # many tries, however short the deadline
        pending = _Pending(message, done, timeout, min(_FIRST_REPEAT, slowest), slowest)
        self._pending.setdefault(to, {})[message.run, message.id] = pending
        self._link.send(to, message)
        if self._timer is None:
            self._wait_a_beat()

    def hear(self, sender: str, reply: Reply) -> None:
        """A reply counts once, and only from the party who was asked."""
        if pending := self._take(sender, (reply.run, reply.id)):
            pending.done(reply)

    def hurry(self, to: str) -> None:
        """Repeat at once all that `to` has not answered."""
        for pending in self._pending.get(to, {}).values():
            self._link.send(to, pending.message)

    def give_up(self, to: str) -> None:
        for pending in self._pending.pop(to, {}).values():
            pending.done(None)

    def clear(self) -> None:
        self._pending.clear()
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _take(self, to: str, key: tuple[str, int]) -> _Pending | None:
        requests = self._pending.get(to, {})
        pending = requests.pop(key, None)
        if not requests:
            self._pending.pop(to, None)
        return pending

    def _wait_a_beat(self) -> None:
        self._last_beat = self._loop.time()
        self._timer = self._loop.call_later(_BEAT, self._beat)

    def _beat(self) -> None:
        # Time in which this process stood still or had no broker is not the other party's.
        elapsed = min(self._loop.time() - self._last_beat, 5 * _BEAT)
        self._timer = None
        if not self._pending:
            return
        self._wait_a_beat()
        if not self._link.connection.up:
            self._outage += elapsed
            self.on_outage(self._outage)
            return
        self._outage = 0.0
        expired = []
        for to, requests in self._pending.items():
            for key, pending in requests.items():
                pending.time_left -= elapsed
                pending.quiet += elapsed
                if pending.time_left <= 0:
                    expired.append((to, key))
                elif pending.quiet >= pending.pause:
                    pending.quiet, pending.pause = 0.0, min(2 * pending.pause, pending.slowest)
                    self._link.send(to, pending.message)
        for to, key in expired:
            if late := self._take(to, key):
                late.done(None)
