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
_SLOWEST_ECHO = 2.0  # one that takes longer shows that our own link was cut for a while


@dataclass(slots=True)
class _Pending:
    message: Numbered
    done: Callable[[Reply | None], None]
    timeout: float
    time_left: float
    pause: float
    quiet: float = 0.0


class Requester:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._loop = asyncio.get_running_loop()
        self._pending: dict[str, dict[tuple[str, int], _Pending]] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._last_beat = self._outage = 0.0
        self._epoch = link.connection.epoch
        self._doubted_at: float | None = None
        self.on_outage: Callable[[float], None] = lambda seconds: None

    def post(
        self, to: str, message: Numbered, timeout: float, done: Callable[[Reply | None], None]
    ) -> None:
        """Send a request. `done` gets its first reply, or None once `timeout` has passed."""
        pending = _Pending(message, done, timeout, timeout, min(_FIRST_REPEAT, timeout / 20))
        self._pending.setdefault(to, {})[message.run, message.id] = pending
        self._link.send(to, message)
        if self._timer is None:
            self._wait_a_beat()

    def hear(self, sender: str, reply: Reply) -> None:
        """A reply counts once, and only from the party who was asked."""
        if pending := self._take(sender, (reply.run, reply.id)):
            pending.done(reply)
        else:
            self._link.dropped["stale"] += 1

    def hurry(self, to: str) -> None:
        """Repeat at once all that `to` has not answered."""
        for pending in self._pending.get(to, {}).values():
            self._link.send(to, pending.message)

    def give_up(self, to: str) -> None:
        for pending in self._pending.pop(to, {}).values():
            pending.done(None)

    def clear(self) -> None:
        self._pending.clear()
        self._doubted_at = None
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
        now, link = self._loop.time(), self._link
        elapsed = min(now - self._last_beat, 5 * _BEAT)
        self._timer = None
        if not self._pending:
            self._doubted_at = None
            return
        self._wait_a_beat()
        doubted = self._doubted_at
        vouched = doubted is not None and link.heard_at >= doubted
        if not link.connection.up or (doubted is not None and not vouched):
            self._outage += elapsed
            self.on_outage(self._outage)
            link.echo()
            return
        if self._outage > _SLOWEST_ECHO or self._epoch != link.connection.epoch:
            for pending in (
                each for requests in self._pending.values() for each in requests.values()
            ):
                pending.time_left = pending.timeout  # the others need time to come back too
        self._outage, self._epoch, self._doubted_at = 0.0, link.connection.epoch, None
        late = self._age(elapsed)
        if late and not vouched:  # before blaming anyone, make sure that our own link works
            self._doubted_at = now
            link.echo()
        for to, key in late if vouched else ():
            if expired := self._take(to, key):
                expired.done(None)

    def _age(self, elapsed: float) -> list[tuple[str, tuple[str, int]]]:
        """Repeat what is due, and list what is out of time."""
        late = []
        for to, requests in self._pending.items():
            for key, pending in requests.items():
                pending.time_left -= elapsed
                pending.quiet += elapsed
                if pending.time_left <= 0:
                    late.append((to, key))
                elif pending.quiet >= pending.pause:
                    slowest = min(_SLOWEST_REPEAT, pending.timeout / 20)  # many tries, always
                    pending.quiet, pending.pause = 0.0, min(2 * pending.pause, slowest)
                    self._link.send(to, pending.message)
        return late
