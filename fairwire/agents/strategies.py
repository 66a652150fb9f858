"""How a player answers."""

from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any

from fairwire.model.goods.ordinal import Ordinal
from fairwire.model.goods.valuations import GoodsValuation
from fairwire.protocols.query import ORDINAL, Query


class Silence(Exception):
    """Raised by a strategy so that its agent sends no answer."""


class Declined(Exception):
    """Raised by a strategy that has no answer, with a sentence for its own user."""


class Crash(BaseException):
    """Raised by a strategy so that its agent dies."""


@dataclass(frozen=True)
class Run:
    """A run as a player knows it. `players` are names on the wire, and none if there are many."""

    id: str
    protocol: str
    players: tuple[str, ...]


current_run: ContextVar[Run] = ContextVar("current_run")


class Strategy:
    """Plays honestly. To make a move another way, define a method with the name of its query.

    Such a method takes the query, whose attributes are its fields on the wire, and returns the
    answer. It may be `async`. `valuation` and `name` are set before the first move.
    """

    valuation: Any = None
    name: str
    _seed: str

    @cached_property
    def rng(self) -> Random:
        """Fixed by the seed and her name. Made on demand, since its state takes 2.5 kB."""
        return Random(self._seed)

    @property
    def supports(self) -> tuple[str, ...]:
        """What the agent declares. By default, all that its valuation suits."""
        if isinstance(self.valuation, Ordinal):
            return "goods", "negotiation", ORDINAL
        goods = isinstance(self.valuation, GoodsValuation)
        return ("goods", "negotiation") if goods else ("cake", "knives")

    @property
    def run(self) -> Run:
        """The run that the present move belongs to."""
        return current_run.get()

    def honest(self, query: Query[Any]) -> Any:
        """The answer that secures her guarantee."""
        return query.honest(self.valuation)

    def answer(self, query: Query[Any]) -> Any:
        """Every move that has no method of its own."""
        return query.honest(self.valuation)

    def ended(self, share: Any) -> Any:
        """A run is over, and this is her share; None if it was aborted."""


class Randomly(Strategy):
    """Makes legal moves at random, but tells the truth about what things are worth."""

    def answer(self, query: Query[Any]) -> Any:
        audited = query.type in ("evaluate", "appraise")
        return self.honest(query) if audited else query.random(self.rng)


class Silent(Strategy):
    def answer(self, query: Query[Any]) -> Any:
        raise Silence


class Crashing(Strategy):
    def answer(self, query: Query[Any]) -> Any:
        raise Crash


class Garbled(Strategy):
    def answer(self, query: Query[Any]) -> Any:
        return self.rng.randbytes(8)
