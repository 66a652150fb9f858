"""Requests that are sent again until they are answered or out of time.

A lost request, a lost reply and a restarted broker look the same from here, and have the same cure.
Congestion looks the same too, but repeats make it worse and it is nobody's fault. So:

- Only a window of requests is in flight. The others wait here, and their deadlines have not begun.
- Nothing is repeated or given up until an echo shows that no reply is merely waiting in our own
  backlog or the broker's. What that echo took is added to the deadline.
- A request that is large, or whose reply may be, is not repeated blindly. A ping goes first, by the
  same links in the same order. Only if its reply overtakes ours can anything have been lost.
"""

import asyncio
import secrets
from collections import deque
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from itertools import count

from fairwire.broker.link import Link
from fairwire.broker.round_trips import RoundTrips
from fairwire.errors import FairwireError
from fairwire.protocols.messages import BULKY, Answer, Ask, Error, Invite, LongReply, Numbered, Ping

Reply = Answer | Error

# Small requests in flight; a larger one counts once for each 4 KiB. This keeps a referee busy over
# a link of 100 ms, and is well below the 1,000 messages past which Mosquitto drops a client's.
WINDOW = 256

_BEAT = 0.05  # one timer for all is far cheaper than one each, as nearly all are answered at once
_SLOWEST_REPEAT = 2.0
_LAST_TRIES = 15  # in the second half of a deadline, so that bad luck with losses blames nobody
_FEWEST_TRIES = 10
_NARROWEST_LINK = 50_000  # bytes a second, at which a large message is given extra time
_SUSPICIOUS = 3  # copies of one large message, after which its size may be what loses it
_UNHURRIED = 3  # tries after which a party is taken to be away, and is invited at leisure
_PINGS = 2**52  # their ids lie above this, and those of requests below


@dataclass(slots=True)
class Pending:
    to: str
    message: Numbered
    timeout: float
    done: Callable[[Reply | None], None]
    began: float | None = None  # None while it waits for room in the window
    sent_at: float = 0.0  # when it, or a ping for it, was last sent
    tries: int = 0
    weight: int = 0  # how much of the window it takes
    size: int = 0  # its own, or that of its reply if that was announced and is larger
    copies: int = 0  # of whichever of the two is large
    backlog: float = 0.0  # the longest that an echo has taken meanwhile
    first_ping: int | None = None  # the id of the first since it was last sent
    alive: bool = False  # whether the other party has been heard from meanwhile

    @property
    def long_answer(self) -> bool:
        return isinstance(self.message, Ask) and self.message.query.long_answer

    @property
    def deadline(self) -> float:
        # A reply waits in the broker twice, once in each direction, where an echo waits once.
        return (self.began or 0.0) + self.timeout + 2 * self.backlog + self.size / _NARROWEST_LINK

    def is_late(self, moment: float) -> bool:
        """Each try waits for an echo. Where those are slow, the deadline holds too few of them."""
        crowded_out = self.backlog > self.timeout / _FEWEST_TRIES and self.tries < _FEWEST_TRIES
        return self.deadline <= moment and not crowded_out


# Given the requests in doubt, and whether they are out of time: the seconds to go on waiting.
Inquiry = Callable[[list[Pending], bool], Awaitable[float]]


def _reraise(error: FairwireError) -> None:
    raise error


class Requester:
    def __init__(self, link: Link, inquiry: Inquiry | None = None) -> None:
        """An `inquiry` looks for a cause in the broker, before any request is given up."""
        self._link, self._inquiry = link, inquiry
        self._loop = asyncio.get_running_loop()
        self._pending: dict[str, dict[tuple[str, int], Pending]] = {}
        self._queue: deque[Pending] = deque()
        self._in_flight = 0
        self._round_trips = RoundTrips()
        self._ping_ids = count(_PINGS + secrets.randbits(48))
        self._epoch = link.connection.epoch
        self._timer: asyncio.TimerHandle | None = None
        self._inquiring: asyncio.Task[None] | None = None
        self._echo: tuple[int, float] | None = None  # the one awaited, and when it was sent
        self._last_beat = self._lag = 0.0
        self.on_outage: Callable[[float], None] = lambda seconds: None
        self.on_unsendable: Callable[[FairwireError], None] = _reraise

    @property
    def awaited(self) -> list[str]:
        """The parties who owe us a reply."""
        return list(self._pending)

    def post(
        self,
        to: str,
        message: Numbered,
        timeout: float,
        done: Callable[[Reply | None], None],
        *,
        absent: bool = False,
    ) -> None:
        """Send a request. `done` gets its first reply, or None once `timeout` has passed.

        To a party who is still `absent` it goes on `hurry`, or after a while in case we miss that.
        """
        pending = Pending(to, message, timeout, done)
        self._pending.setdefault(to, {})[message.run, message.id] = pending
        if absent:
            pending.began = pending.sent_at = self._loop.time()
            pending.tries = _UNHURRIED
        else:
            self._queue.append(pending)
            self._fill_window()
        if self._timer is None:
            self._wait_a_beat()

    def hear(self, sender: str, reply: Reply) -> None:
        """A reply counts once, and only from the party who was asked."""
        pending = self._pending.get(sender, {}).get((reply.run, reply.id))
        if pending and pending.began is not None:
            took = self._loop.time() - pending.began
            if pending.tries < _UNHURRIED or not isinstance(pending.message, Invite):
                self._round_trips.measured(sender, reply.id, took, repeated=pending.tries > 1)
            self._finish(pending, reply)
        elif reply.id >= _PINGS:
            for pending in self._pending.get(sender, {}).values():
                pending.alive = True
                overtaken = pending.first_ping is not None and reply.id >= pending.first_ping
                if overtaken and not (self._inquiry and pending.copies >= _SUSPICIOUS):
                    self._send(pending)
        else:
            self._link.dropped["stale"] += 1
            self._round_trips.answered_again(sender, reply.id, self._loop.time())

    def begin_again(self, to: str) -> None:
        """So far it was not her fault that she did not answer."""
        for pending in self._pending.get(to, {}).values():
            if pending.began is not None:
                pending.began = self._loop.time()

    def expect(self, sender: str, notice: LongReply) -> None:
        pending = self._pending.get(sender, {}).get((notice.run, notice.request))
        if pending and pending.long_answer:
            pending.size, pending.copies = max(pending.size, notice.size), pending.copies + 1

    def hurry(self, to: str) -> None:
        """A party has come online, so what was sent to her before is lost."""
        for pending in self._pending.get(to, {}).values():
            pending.alive = True
            just_sent = pending.weight and self._loop.time() - pending.sent_at < 2 * _BEAT
            if pending.began is not None and not just_sent:
                self._repeat(pending)

    def give_up(self, to: str) -> None:
        for pending in list(self._pending.get(to, {}).values()):
            self._finish(pending, None)

    def clear(self) -> None:
        self._pending.clear()
        self._queue.clear()
        self._in_flight, self._echo = 0, None
        for work in (self._timer, self._inquiring):
            if work:
                work.cancel()
        self._timer = self._inquiring = None

    def _is_open(self, pending: Pending) -> bool:
        key = pending.message.run, pending.message.id
        return self._pending.get(pending.to, {}).get(key) is pending

    def _begun(self) -> Iterator[Pending]:
        for requests in self._pending.values():
            yield from (each for each in requests.values() if each.began is not None)

    def _fill_window(self) -> None:
        while self._queue and self._in_flight < WINDOW:
            if self._is_open(pending := self._queue.popleft()):
                try:
                    self._send(pending)
                except FairwireError as error:
                    self.on_unsendable(error)
                pending.began, pending.tries = pending.sent_at, 1
                pending.weight = 1 + (pending.size >> 12)
                self._in_flight += pending.weight

    def _leave_window(self, pending: Pending) -> None:
        self._in_flight -= pending.weight
        pending.weight = 0

    def _finish(self, pending: Pending, reply: Reply | None) -> None:
        if not self._is_open(pending):
            return
        requests = self._pending[pending.to]
        del requests[pending.message.run, pending.message.id]
        if not requests:
            del self._pending[pending.to]
        self._leave_window(pending)
        self._fill_window()
        pending.done(reply)

    def _send(self, pending: Pending) -> None:
        if (size := self._link.send(pending.to, pending.message)) > BULKY:
            pending.copies += 1
        pending.size = max(pending.size, size)
        pending.sent_at, pending.first_ping = self._loop.time(), None

    def _repeat(self, pending: Pending) -> None:
        pending.tries += 1
        if pending.size > BULKY or pending.long_answer:
            self._link.send(pending.to, ping := Ping(pending.message.run, next(self._ping_ids)))
            pending.sent_at, pending.first_ping = self._loop.time(), pending.first_ping or ping.id
        else:
            self._send(pending)

    def _due_at(self, pending: Pending) -> float:
        """When it is next to be repeated, or given up."""
        assert pending.began is not None
        patience, timeout = self._round_trips.patience(pending.to, self._last_beat), pending.timeout
        slowest = max(patience, min(_SLOWEST_REPEAT, timeout / 10))
        pause = min(patience * 2 ** min(pending.tries - 1, 8), slowest) + self._lag
        towards_the_end = max(
            pending.deadline - timeout / 2, pending.sent_at + timeout / 2 / _LAST_TRIES
        )
        return min(pending.sent_at + pause, towards_the_end, pending.deadline)

    def _wait_a_beat(self) -> None:
        self._last_beat = self._loop.time()
        self._timer = self._loop.call_later(_BEAT, self._beat)

    def _beat(self) -> None:
        now, link = self._loop.time(), self._link
        stood_still = now - self._last_beat - _BEAT
        self._timer = None
        if not self._pending:
            self._echo = None
            return
        self._wait_a_beat()
        if stood_still > 5 * _BEAT:  # time in which nothing could be repeated
            self._allow_for(stood_still)
        if self._echo:
            number, sent_at = self._echo
            if not link.echoes.passed(number):
                self.on_outage(now - max(sent_at, link.heard_at))
                link.echoes.renew()
                return
            self._echo, self._lag = None, now - sent_at
            self._allow_for(self._lag)
            self._act_as_of(sent_at)
        if any(self._due_at(pending) <= now for pending in self._begun()):
            self._echo = link.echoes.send(), now

    def _allow_for(self, backlog: float) -> None:
        reconnected = self._epoch != self._link.connection.epoch
        self._epoch = self._link.connection.epoch
        for pending in self._begun():
            if reconnected:  # the others need time to come back too
                pending.began, pending.backlog, self._lag = self._loop.time(), 0.0, 0.0
            else:
                pending.backlog = max(pending.backlog, backlog)

    def _act_as_of(self, moment: float) -> None:
        """Every reply that had reached the broker by `moment` has been read."""
        due = [pending for pending in self._begun() if self._due_at(pending) <= moment]
        late = [pending for pending in due if pending.is_late(moment)]
        for pending in due:
            self._leave_window(pending)  # a silent party must not hold up those behind her
        again = (pending for pending in due if not pending.is_late(moment))
        for pending in sorted(again, key=lambda each: each.sent_at)[:WINDOW]:
            self._repeat(pending)
        self._fill_window()
        suspect = [pending for pending in due if pending.copies >= _SUSPICIOUS]
        if self._inquiry is None:
            self._expire(late)
        elif (late or suspect) and not self._inquiring:
            self._inquiring = asyncio.create_task(self._inquire(self._inquiry, late, suspect))

    async def _inquire(self, inquiry: Inquiry, late: list[Pending], suspect: list[Pending]) -> None:
        extra = await inquiry(late or suspect, bool(late))
        self._inquiring = None
        for pending in suspect:
            pending.copies = 0
        for pending in self._begun() if extra else ():
            pending.began = self._loop.time() + extra - pending.timeout
        self._expire([] if extra else late)

    def _expire(self, late: list[Pending]) -> None:
        for pending in late:
            self._finish(pending, None)
