"""The moves of the moving-knife procedures."""

from dataclasses import dataclass
from random import Random
from typing import Annotated

from pydantic import Field, StrictBool

from fairwire.model.cake.valuations import CakeValuation
from fairwire.model.numbers import TOLERANCE
from fairwire.protocols.cake.queries import CakeQuery, Mark, WirePiece, any_point, within
from fairwire.protocols.query import Number, Point, illegal

MOST_POSITIONS = 1000


@dataclass
class Stop(CakeQuery[float | None]):
    """Name the exact point, up to `knife`, at which you would have called stop; nil if not yet.

    An honest player calls where the part of the piece on the left reaches `share` of its value.
    """

    piece: WirePiece
    share: Point
    knife: Point

    type = "stop"
    needs = "knives"
    answer_type = Number | None
    expects = "a point or nil"

    @property
    def obvious(self) -> bool:
        return not self.piece

    def check(self, answer: float | None) -> float | None:
        if answer is None:
            return None
        if answer > self.knife + TOLERANCE:
            raise illegal(f"called stop at {answer!r}, but the knife is only at {self.knife!r}")
        return within(self.piece, min(answer, self.knife), "called stop at")

    def honest(self, valuation: CakeValuation) -> float | None:
        point = Mark(self.piece, self.share).honest(valuation)
        return point if point <= self.knife else None

    def random(self, rng: Random) -> float | None:
        point = any_point(self.piece, rng)
        return point if point <= self.knife and rng.random() < 0.5 else None


@dataclass
class Halve(CakeQuery[list[float]]):
    """For each position of the referee's knife, say where yours halves the cake to its right."""

    knives: Annotated[tuple[Point, ...], Field(max_length=MOST_POSITIONS)]

    type = "halve"
    needs = "knives"
    answer_type = list[Number]
    expects = "a list of points"

    def check(self, answer: list[float]) -> list[float]:
        if len(answer) != len(self.knives):
            raise illegal(f"gave {len(answer)} points for {len(self.knives)} knife positions")
        return [
            within(((knife, 1.0),), point, "held her knife at")
            for knife, point in zip(self.knives, answer, strict=True)
        ]

    def honest(self, valuation: CakeValuation) -> list[float]:
        return [Mark(((knife, 1.0),), 0.5).honest(valuation) for knife in self.knives]

    def random(self, rng: Random) -> list[float]:
        return [any_point(((knife, 1.0),), rng) for knife in self.knives]


@dataclass
class Call(CakeQuery[list[bool]]):
    """For each pair [knife, middle] of cuts, say whether you call for the left piece.

    An honest player calls if it is worth as much to her as the better of the other two.
    """

    cuts: Annotated[tuple[tuple[Point, Point], ...], Field(max_length=MOST_POSITIONS)]

    type = "call"
    needs = "knives"
    answer_type = list[StrictBool]
    expects = "a list of true and false"

    def check(self, answer: list[bool]) -> list[bool]:
        if len(answer) != len(self.cuts):
            raise illegal(f"gave {len(answer)} calls for {len(self.cuts)} pairs of cuts")
        return answer

    def honest(self, valuation: CakeValuation) -> list[bool]:
        return [
            valuation.value([(0.0, knife)])
            >= max(valuation.value([(knife, middle)]), valuation.value([(middle, 1.0)]))
            for knife, middle in self.cuts
        ]

    def random(self, rng: Random) -> list[bool]:
        return [rng.random() < knife / 2 for knife, _ in self.cuts]
