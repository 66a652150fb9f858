"""Feeding a live page from outside a run: from a growing transcript, or from a broker."""

import asyncio
import json
import time
from contextlib import suppress
from typing import Any

from fairwire.broker import topics
from fairwire.broker.link import Link
from fairwire.broker.onlooker import RollCall
from fairwire.errors import FairwireError, InputError
from fairwire.formats.text import Path
from fairwire.protocols.cake.sweep import Tick
from fairwire.protocols.messages import Message, News, Presence
from fairwire.protocols.negotiation.deals import Terms
from fairwire.protocols.negotiation.messages import Entry
from fairwire.report.web.live import Live
from fairwire.wording import printable, say

_LOOK = 0.1  # seconds between looks at a file
_ABANDONED = 3.0  # seconds without news, after which another run may take the page


async def follow_transcript(path: Path, live: Live) -> None:
    """The file may not be there yet."""
    position = 0
    while True:
        for line in _whole_lines(path, position):
            position += len(line)
            with suppress(ValueError, RecursionError):
                if isinstance(fields := json.loads(line), dict) and "event" in fields:
                    live.feed(fields)
                    continue
            if line.strip():
                raise InputError(f"{printable(str(path))} is not a transcript")
        await asyncio.sleep(_LOOK)


def _whole_lines(path: Path, position: int) -> list[bytes]:
    try:
        with open(path, "rb") as file:
            file.seek(position)
            return [line for line in file.readlines(1 << 22) if line.endswith(b"\n")]
    except FileNotFoundError:
        return []
    except OSError as error:
        raise InputError(f"{printable(str(path))} cannot be read: {error.strerror}") from None


async def follow_broker(link: Link, live: Live) -> None:
    """Only presences and broadcasts are read, which any party of a secured broker may do."""
    feed = _BroadcastFeed(live)
    call = RollCall(link, feed.see)

    def hear(sender: str, message: Message) -> None:
        call.hear(sender, message)
        feed.hear(sender, message)

    link.on_message, link.on_warning = hear, say
    link.watch_presence(call.see)
    link.connection.subscribe(topics.EVERY_BROADCAST)
    link.connection.on_defeat = lambda error: defeat.set_exception(error)
    defeat: asyncio.Future[FairwireError] = asyncio.get_running_loop().create_future()
    async with link:
        await defeat


class _BroadcastFeed:
    """Turns one run's broadcasts into the lines that its transcript would have."""

    def __init__(self, live: Live) -> None:
        self._live = live
        self._run: tuple[str, str] | None = None
        self._names: dict[str, str] = {}
        self._over, self._heard_at, self._ledger = True, 0.0, -1

    def see(self, name: str, presence: Presence | None) -> None:
        self._live.presence(
            self._names.get(name) or name.rpartition("~")[0] or name, presence is not None
        )

    def hear(self, sender: str, message: Message) -> None:
        run = sender, getattr(message, "run", "")
        idle = self._over or time.monotonic() - self._heard_at > _ABANDONED
        if isinstance(message, News) and run != self._run and idle:
            self._run, self._over, self._ledger = run, False, -1
            self._names = dict(zip(message.addresses, message.players, strict=False))
            about = {
                "protocol": message.protocol,
                "players": message.players,
                "goods": message.goods,
            }
            self._tell("run", run=message.run, onlooker=True, **about)
        if run != self._run or self._over:
            return
        self._heard_at = time.monotonic()
        if isinstance(message, Tick):
            self._live.knife(message.start, message.knife, {})
        elif isinstance(message, Entry) and message.ledger == self._ledger + 1:
            self._ledger += 1
            terms = Terms(0, {}, message.bundles, message.payments)
            self._tell("deal", terms=vars(terms.renamed(lambda name: self._names.get(name, name))))
        elif isinstance(message, News) and message.result:
            self._over = True
            self._tell("result", result=message.result)
        elif isinstance(message, News) and message.bundles and message.ledger > self._ledger:
            self._ledger = message.ledger
            bundles = dict(zip(message.players, message.bundles, strict=False))
            self._tell("holdings", bundles=bundles, why="This is who holds what.")

    def _tell(self, event: str, **fields: Any) -> None:
        self._live.feed({"event": event, **fields})
