"""Sending, such that a large message is never queued behind a copy of itself.

Requests are repeated and replies are stored, so the same bytes are often sent twice. For a small
message that costs nothing. A large one may still be crawling up a narrow link, where each copy
would add seconds to all that follows.
"""

import asyncio
import math
from dataclasses import dataclass

from fairwire.broker.connection import Connection
from fairwire.broker.echoes import Echoes

_LONGEST_CROSSING = 1.0  # seconds in which a repeat may still come that crossed our message


@dataclass
class _Parcel:
    size: int
    echo: int  # the one that was sent behind it
    epoch: int
    sent_at: float
    free_at: float = math.inf  # when a copy may follow


class Outbox:
    def __init__(self, connection: Connection, echoes: Echoes) -> None:
        self._connection, self._echoes = connection, echoes
        self._parcels: dict[tuple[str, int], _Parcel] = {}
        self.fatal_size = math.inf  # the smallest that was on its way when a connection ended

    @property
    def congested(self) -> bool:
        self.review()
        return any(parcel.free_at == math.inf for parcel in self._parcels.values())

    def holds(self, topic: str, payload: bytes) -> bool:
        """Whether these very bytes are still on their way."""
        self.review()
        return (topic, hash(payload)) in self._parcels

    def publish(self, topic: str, payload: bytes) -> None:
        if self._connection.up:
            self._connection.publish(topic, payload)
            now, epoch = asyncio.get_running_loop().time(), self._connection.epoch
            parcel = _Parcel(len(payload), self._echoes.send(), epoch, now)
            self._parcels[topic, hash(payload)] = parcel

    def review(self) -> None:
        now = asyncio.get_running_loop().time()
        for key, parcel in list(self._parcels.items()):
            if parcel.free_at < math.inf:
                pass
            elif parcel.epoch != self._connection.epoch:
                parcel.free_at, self.fatal_size = now, min(self.fatal_size, parcel.size)
            elif self._echoes.passed(parcel.echo):
                parcel.free_at = now + min(now - parcel.sent_at, _LONGEST_CROSSING)
            else:
                self._echoes.renew()
            if parcel.free_at <= now:
                del self._parcels[key]
