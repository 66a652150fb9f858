"""The moves of cake cutting."""

from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import Annotated, Literal

from pydantic import AfterValidator, Field
from typing_extensions import TypedDict

from fairwire.model.cake.piece import Piece, describe, span
from fairwire.model.cake.valuations import UNIFORM, CakeValuation
from fairwire.model.numbers import TOLERANCE
from fairwire.protocols.query import A, Index, Number, Point, Query, illegal

# Values this close are a tie. It keeps rounding from making a player trim a crumb, and is far
# enough below the tolerance that a player who concedes it keeps her guarantee.
TIE = 1e-13


def _in_order(piece: Piece) -> Piece:
    ends = [point for interval in piece for point in interval]
    if any(left > right for left, right in pairwise(ends)):
        raise ValueError("a piece's intervals must rise, and must not overlap")
    return piece


WirePiece = Annotated[tuple[tuple[Point, Point], ...], AfterValidator(_in_order)]
Pieces = Annotated[tuple[WirePiece, ...], Field(min_length=1)]


class CakeQuery(Query[A]):
    needs = "cake"

    def stand_in(self) -> A:
        return self.honest(UNIFORM)


def within(piece: Piece, point: float, verb: str) -> float:
    """`point`, if it lies between the piece's ends. A rounding error past an end is forgiven."""
    start, end = span(piece) if piece else (0.0, 0.0)
    if start <= point <= end:
        return point
    if not start - TOLERANCE <= point <= end + TOLERANCE:
        raise illegal(f"{verb} {point!r}, outside the piece {describe(piece)}")
    return min(max(point, start), end)


def any_point(piece: Piece, rng: Random) -> float:
    start, end = span(piece) if piece else (0.0, 0.0)
    return rng.choice([start, end]) if rng.random() < 0.15 else min(rng.uniform(start, end), end)


def _one_of(pieces: tuple[Piece, ...], index: int, verb: str) -> int:
    if index >= len(pieces):
        raise illegal(f"{verb} piece {index}, but the pieces are numbered 0 to {len(pieces) - 1}")
    return index


@dataclass
class Mark(CakeQuery[float]):
    """Name the point that has `share` of the piece's value to its left."""

    piece: WirePiece
    share: Point

    type = "mark"
    answer_type = Number
    expects = "a point"

    @property
    def obvious(self) -> bool:
        return not self.piece

    def check(self, answer: float) -> float:
        return within(self.piece, answer, "marked")

    def honest(self, valuation: CakeValuation) -> float:
        return valuation.mark(self.piece, self.share * valuation.value(self.piece))

    def random(self, rng: Random) -> float:
        return any_point(self.piece, rng)


@dataclass
class Cut(CakeQuery[list[float]]):
    """Name the points that cut the piece into `parts` parts of equal value."""

    piece: WirePiece
    parts: Annotated[int, Field(strict=True, ge=2, le=1000)]

    type = "cut"
    answer_type = list[Number]
    expects = "a list of points"

    @property
    def obvious(self) -> bool:
        return not self.piece

    def check(self, answer: list[float]) -> list[float]:
        if len(answer) != self.parts - 1:
            raise illegal(f"cut the piece into {len(answer) + 1} parts, not {self.parts}")
        if any(left > right + TOLERANCE for left, right in pairwise(answer)):
            raise illegal(f"cut at {answer}, which is not from left to right")
        return sorted(within(self.piece, point, "cut at") for point in answer)

    def honest(self, valuation: CakeValuation) -> list[float]:
        part = valuation.value(self.piece) / self.parts
        return [valuation.mark(self.piece, count * part) for count in range(1, self.parts)]

    def random(self, rng: Random) -> list[float]:
        return sorted(any_point(self.piece, rng) for _ in range(self.parts - 1))


@dataclass
class Choose(CakeQuery[int]):
    """Name the most valuable of the pieces, counting from 0."""

    pieces: Pieces

    type = "choose"
    answer_type = Index
    expects = "the number of a piece"

    @property
    def obvious(self) -> bool:
        return len(self.pieces) == 1 or not any(self.pieces)

    def check(self, answer: int) -> int:
        return _one_of(self.pieces, answer, "chose")

    def honest(self, valuation: CakeValuation) -> int:
        values = [valuation.value(piece) for piece in self.pieces]
        return next(index for index, value in enumerate(values) if value >= max(values) - TIE)

    def random(self, rng: Random) -> int:
        return rng.randrange(len(self.pieces))


@dataclass
class Label(CakeQuery[list[int]]):
    """Label exactly `count` pieces as bad, or pass with an empty list.

    A piece is bad if it is worth less than `share` of all the pieces together.
    """

    pieces: Pieces
    share: Point
    count: Annotated[int, Field(strict=True, ge=1)]

    type = "label"
    answer_type = list[Index]
    expects = "a list of piece numbers"

    def check(self, answer: list[int]) -> list[int]:
        if answer and not len(answer) == len(set(answer)) == self.count:
            raise illegal(f"labelled {answer[:9]}, but must pass or label {self.count} different")
        return sorted(_one_of(self.pieces, index, "labelled") for index in answer)

    def honest(self, valuation: CakeValuation) -> list[int]:
        values = [valuation.value(piece) for piece in self.pieces]
        enough = self.share * sum(values) - TIE
        bad = sorted((value, index) for index, value in enumerate(values) if value < enough)
        return sorted(index for _, index in bad[: self.count]) if len(bad) >= self.count else []

    def random(self, rng: Random) -> list[int]:
        if self.count > len(self.pieces) or rng.random() < 0.3:
            return []
        return sorted(rng.sample(range(len(self.pieces)), self.count))


@dataclass
class Diminish(CakeQuery[float | None]):
    """If the piece is worth more than `share` of `whole`, name the point that trims it to that.

    The part on the `keep` side of the point stays in play. Nil lets the piece pass.
    """

    piece: WirePiece
    whole: WirePiece
    share: Point
    keep: Literal["left", "right"]

    type = "diminish"
    answer_type = Number | None
    expects = "a point or nil"

    @property
    def obvious(self) -> bool:
        return not self.piece

    def check(self, answer: float | None) -> float | None:
        return None if answer is None else within(self.piece, answer, "trimmed at")

    def honest(self, valuation: CakeValuation) -> float | None:
        worth, due = valuation.value(self.piece), self.share * valuation.value(self.whole)
        if worth <= due + TIE:
            return None
        return valuation.mark(self.piece, due if self.keep == "left" else worth - due)

    def random(self, rng: Random) -> float | None:
        return None if rng.random() < 0.5 else any_point(self.piece, rng)


class Trimming(TypedDict):
    index: Index
    point: Number


@dataclass
class Trim(CakeQuery[Trimming | None]):
    """Trim the best piece until it ties with the second best; nil if they already tie.

    The part left of the point stays in play.
    """

    pieces: Annotated[tuple[WirePiece, ...], Field(min_length=2)]

    type = "trim"
    answer_type = Trimming | None
    expects = "nil, or a map with index and point"

    def check(self, answer: Trimming | None) -> Trimming | None:
        if answer is None:
            return None
        index = _one_of(self.pieces, answer["index"], "trimmed")
        if not self.pieces[index]:
            raise illegal(f"trimmed piece {index}, which is empty")
        return {"index": index, "point": within(self.pieces[index], answer["point"], "trimmed at")}

    def honest(self, valuation: CakeValuation) -> Trimming | None:
        values = [valuation.value(piece) for piece in self.pieces]
        second, best = sorted(values)[-2:]
        if best <= second + TIE:
            return None
        index = values.index(best)
        return {"index": index, "point": valuation.mark(self.pieces[index], second)}

    def random(self, rng: Random) -> Trimming | None:
        index = rng.randrange(len(self.pieces))
        if not self.pieces[index] or rng.random() < 0.2:
            return None
        return {"index": index, "point": any_point(self.pieces[index], rng)}


@dataclass
class Evaluate(CakeQuery[list[float]]):
    """Say what each piece is worth, where the whole cake is worth 1."""

    pieces: Pieces

    type = "evaluate"
    answer_type = list[Number]
    expects = "a list of values"

    def check(self, answer: list[float]) -> list[float]:
        if len(answer) != len(self.pieces):
            raise illegal(f"gave {len(answer)} values for {len(self.pieces)} pieces")
        for value in answer:
            if not -TOLERANCE <= value <= 1 + TOLERANCE:
                raise illegal(f"valued a piece at {value!r}, but values lie between 0 and 1")
        return [min(max(value, 0.0), 1.0) for value in answer]

    def honest(self, valuation: CakeValuation) -> list[float]:
        return [valuation.value(piece) for piece in self.pieces]

    def random(self, rng: Random) -> list[float]:
        return [rng.random() / len(self.pieces) for _ in self.pieces]
