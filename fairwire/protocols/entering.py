"""How a tournament hands its valuations to an entrant on another machine."""

from dataclasses import dataclass
from random import Random
from typing import Annotated, Any

from pydantic import Field

from fairwire.protocols.query import Query, Text

MOST_TASTES = 64  # so that no tournament can have an entrant start more processes than this


@dataclass
class Enter(Query[None]):
    """Start an agent under each of `names`, with the valuation at that place in `valuations`."""

    names: Annotated[
        tuple[Annotated[Text, Field(min_length=1)], ...], Field(max_length=MOST_TASTES)
    ]
    valuations: tuple[dict[Text, Any], ...]

    type = "enter"
    needs = "tournament"
    answer_type = None
    expects = "nil"

    def __post_init__(self) -> None:
        if len(self.names) != len(self.valuations):
            raise ValueError("there must be one valuation for each name")

    def check(self, answer: None) -> None:
        return None

    def honest(self, valuation: Any) -> None:
        return None

    def random(self, rng: Random) -> None:
        return None

    def stand_in(self) -> None:
        return None
