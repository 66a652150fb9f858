"""A negotiator's requests to the others, and what they have quoted so far."""

import asyncio
import secrets
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from fairwire.agents.strategy_runner import Consult
from fairwire.broker.link import Link
from fairwire.broker.node_failures import NodeFailures
from fairwire.broker.retries import Reply, Requester
from fairwire.errors import PlayerError
from fairwire.model.goods.valuations import Bundle
from fairwire.protocols.messages import LARGEST, Answer, Ask, Numbered
from fairwire.protocols.negotiation.queries import Quote

_MOST_REMEMBERED = 100_000  # quotes from one peer
_MOST_IN_A_CALL = 1000


class Peers:
    def __init__(self, link: Link, run: str, consult: Consult, timeout: float) -> None:
        self._me, self._run, self._consult, self._timeout = link.name, run, consult, timeout
        nodes = NodeFailures(link.connection, 2 * timeout)
        self.requester = Requester(link, lambda doubtful, late: nodes.grace())
        self.silent: set[str] = set()  # not asked again until they are heard from
        # An agent that is restarted must not reuse ids, or she would be sent old replies.
        self._ids = count(secrets.randbits(48))
        self._quoted: dict[str, dict[Bundle, float]] = {}

    def request(
        self, to: str, build: Callable[[str, int], Numbered]
    ) -> "asyncio.Future[Reply | None]":
        reply: asyncio.Future[Reply | None] = asyncio.get_running_loop().create_future()

        def done(outcome: Reply | None) -> None:
            if outcome is None:
                self.silent.add(to)
            if not reply.done():
                reply.set_result(outcome)

        self.requester.post(to, build(self._run, next(self._ids)), self._timeout, done)
        return reply

    async def quotes(self, player: str, bundles: Sequence[Bundle]) -> list[float] | None:
        """A valuation does not change, so nobody is asked about the same bundle twice."""
        if len(self._quoted.get(player, ())) > _MOST_REMEMBERED:
            del self._quoted[player]
        known = self._quoted.setdefault(player, {})
        for batch in _batches([bundle for bundle in bundles if bundle not in known]):
            values = await self._call(player, Quote(tuple(tuple(sorted(b)) for b in batch)))
            if values is None:
                return None
            known.update(zip(batch, values, strict=True))
        return [known[bundle] for bundle in bundles]

    async def _call(self, player: str, quote: Quote) -> list[float] | None:
        if player == self._me:
            return await self._consult(quote)
        if player in self.silent:
            return None
        reply = await self.request(player, lambda run, number: Ask(run, number, quote))
        try:
            return quote.settle(reply.value) if isinstance(reply, Answer) else None
        except PlayerError:
            return None


def _batches(bundles: list[Bundle]) -> Iterator[list[Bundle]]:
    batch: list[Bundle] = []
    size = 0
    for bundle in bundles:
        length = 4 * sum(map(len, bundle)) + 5 * len(bundle)  # at worst, in msgpack
        if batch and (len(batch) == _MOST_IN_A_CALL or size + length > LARGEST // 2):
            yield batch
            batch, size = [], 0
        batch.append(bundle)
        size += length
    if batch:
        yield batch
