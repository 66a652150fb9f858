"""A moving knife: its track, and the two messages that go to and fro while it moves.

Ticks and hands are never repeated or recorded, because no division depends on them. They only tell
the referee when to freeze the knife and start asking.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, StrictBool

from fairwire.protocols.delays import Delays
from fairwire.protocols.messages import Message, RunId
from fairwire.protocols.options import Options
from fairwire.protocols.query import Index, Point

Rule = Literal["share", "halve"]

TickLength = Annotated[
    float,
    Field(
        ge=0,
        le=3600,
        description="Seconds between two moves of the knife; with 0, it waits only for the players",
    ),
]


class KnifeOptions(Options):
    tick: TickLength = 0.02
    step: float = Field(
        0.01, ge=1e-4, le=1, description="How far the knife moves at each tick, where the cake is 1"
    )


@dataclass(frozen=True)
class Sweep:
    """The knife goes from `start` to 1 in steps, beginning at step `first`, until a stop.

    Under the rule `share`, a player calls when she sees `share` of [start, 1] to its left. Under
    `halve`, she moves a knife of her own, and calls as in Stromquist's procedure.
    """

    rule: Rule
    players: tuple[str, ...]
    start: float
    step: float
    share: float = 0.0
    first: int = 1
    muted: frozenset[str] = frozenset()  # their stops no longer halt the knife

    @property
    def last(self) -> int:
        return max(math.ceil((1 - self.start) / self.step), 1)

    def position(self, index: int) -> float:
        return 1.0 if index >= self.last else min(self.start + index * self.step, 1.0)


class Halt(NamedTuple):
    """The step at which the knife froze, and who called; nobody, if it reached the end."""

    step: int
    caller: str | None
    delays: Delays = ()


@dataclass
class Tick(Message):
    """The referee's knife, broadcast. Under `halve`, `cuts` is the latest [knife, middle knife]."""

    run: RunId
    number: Index
    rule: Rule
    knife: Point
    start: Point = 0.0
    share: Point = 0.0
    cuts: tuple[Point, Point] | None = None
    ack: StrictBool = False

    type = "tick"


@dataclass
class Hand(Message):
    """A player's response to a tick: whether she calls stop and, under `halve`, her own knife."""

    run: RunId
    number: Index
    stop: StrictBool = False
    knife: Point | None = None

    type = "hand"
