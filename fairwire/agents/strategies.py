"""How a player answers."""

from inspect import isawaitable
from random import Random
from typing import Any

from fairwire.errors import unknown
from fairwire.model.goods import GoodsValuation
from fairwire.protocols.query import A, Query


class Silence(Exception):
    """Raised by a strategy so that its agent sends no answer."""


class Crash(BaseException):
    """Raised by a strategy so that its agent dies."""


class Strategy:
    """Answers every query as the procedure recommends, which secures her guarantee."""

    def __init__(self, valuation: Any, rng: Random) -> None:
        self.valuation, self.rng = valuation, rng

    @property
    def supports(self) -> tuple[str, ...]:
        return (
            ("goods", "negotiation")
            if isinstance(self.valuation, GoodsValuation)
            else ("cake", "knives")
        )

    def answer(self, query: Query[Any]) -> Any:
        return query.honest(self.valuation)


class Randomly(Strategy):
    """Makes legal moves at random, but tells the truth about what things are worth."""

    def answer(self, query: Query[Any]) -> Any:
        audited = query.type in ("evaluate", "appraise")
        return super().answer(query) if audited else query.random(self.rng)


class Silent(Strategy):
    def answer(self, query: Query[Any]) -> Any:
        raise Silence


class Crashing(Strategy):
    def answer(self, query: Query[Any]) -> Any:
        raise Crash


class Garbled(Strategy):
    def answer(self, query: Query[Any]) -> Any:
        return self.rng.randbytes(8)


async def consult(strategy: Strategy, query: Query[A]) -> A:
    """A strategy's answer for the agent's own use, checked as a referee would check it."""
    answer = strategy.answer(query)
    return query.settle(await answer if isawaitable(answer) else answer)


STRATEGIES: dict[str, type[Strategy]] = {
    "honest": Strategy,
    "random": Randomly,
    "silent": Silent,
    "crashing": Crashing,
    "garbled": Garbled,
}


def find_strategy(name: object) -> type[Strategy]:
    key = str(name).strip().casefold()
    if key not in STRATEGIES:
        raise unknown("strategy", key, STRATEGIES)
    return STRATEGIES[key]


def make_strategy(strategy: object, valuation: Any, seed: int, player: str) -> Strategy:
    return find_strategy(strategy)(valuation, Random(f"{seed}/{player}"))
