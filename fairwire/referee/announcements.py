"""News for onlookers, who may come at any time and hear only broadcasts."""

import asyncio
from collections.abc import Mapping
from dataclasses import replace

from fairwire.broker.link import Link
from fairwire.errors import FairwireError
from fairwire.protocols.messages import BULKY, LARGEST, News
from fairwire.protocols.negotiation.deals import Ledger
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import FORMAT, Result

# Not a fault's detail or the reason for an abort, which may quote an answer.
_PUBLIC = ("protocol", "status", "players", "goods", "allocation", "payments")


class Announcer:
    def __init__(self, link: Link, run: str, plan: Plan, addresses: Mapping[str, str]) -> None:
        self._link = link
        self._news = News(
            run, plan.procedure.name, plan.players, (*addresses.values(),), plan.resource.goods
        )
        self._timer: asyncio.TimerHandle | None = None
        self.ledger: Ledger | None = None

    def announce(self) -> None:
        """Now, and every second from now; or less often, if the news is large."""
        news = self._news
        if self.ledger:
            bundles = tuple(tuple(sorted(bundle)) for bundle in self.ledger.bundles.values())
            news = replace(news, ledger=len(self.ledger.deals), bundles=bundles)
        self.stop()
        size = 0 if self._link.outbox.congested else self._broadcast(news)
        self._timer = asyncio.get_running_loop().call_later(max(1, size / BULKY), self.announce)

    def conclude(self, result: Result) -> None:
        public = {"format": FORMAT} | {key: getattr(result, key) for key in _PUBLIC}
        self.stop()
        self._broadcast(replace(self._news, result=public))

    def stop(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _broadcast(self, news: News) -> int:
        try:
            return self._link.broadcast(news.run, news, dispensable=True)
        except FairwireError:  # too large for a message, and no run depends on it
            return LARGEST
