"""What every query has in common.

A query is one move of a procedure, and is self-contained: a player can answer it with no memory
and no knowledge of the procedure. Its class says which answers are legal, what an honest player
answers, and how to answer legally at random.
"""

from abc import ABC, abstractmethod
from collections.abc import Container
from random import Random
from typing import Annotated, Any, ClassVar, Generic, TypeVar

from pydantic import Field, TypeAdapter, ValidationError

from fairwire.errors import PlayerError
from fairwire.wording import shown

A = TypeVar("A")

# Strict, so that "0.5" and true are refused. Integers still pass as numbers: JavaScript sends them.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Point = Annotated[float, Field(strict=True, ge=0, le=1)]
Text = Annotated[str, Field(strict=True)]
Index = Annotated[int, Field(strict=True, ge=0, lt=2**53)]

QUERIES: dict[str, type["Query[Any]"]] = {}

CAPABILITIES = ("cake", "knives", "goods", "negotiation")
ORDINAL = "ordinal"  # listed beside those by a player whose preferences have no numbers


def unfounded(supports: Container[object]) -> str | None:
    """What is wrong with these capabilities, if one lacks the one that it builds on."""
    for first, second in (("cake", "knives"), ("goods", "negotiation")):
        if second in supports and first not in supports:
            return f"has {second}, which needs {first}"
    return None


class Query(ABC, Generic[A]):
    type: ClassVar[str]
    needs: ClassVar[str]  # the capability of a player who can answer
    answer_type: ClassVar[Any]
    expects: ClassVar[str]  # the answer's type in words
    long_answer: ClassVar[bool] = False  # whether its answer can be far larger than itself

    def __init_subclass__(cls, *, wire: bool = True) -> None:
        if wire and "type" in vars(cls):
            QUERIES[cls.type] = cls

    @property
    def obvious(self) -> bool:
        """Whether there is nothing to decide, so that nobody needs to be asked."""
        return False

    @abstractmethod
    def check(self, answer: A) -> A:
        """A well-formed answer as it counts; raises `illegal(...)` if it breaks the rules."""

    @abstractmethod
    def honest(self, valuation: Any) -> A:
        """The answer that secures a player her guarantee."""

    @abstractmethod
    def random(self, rng: Random) -> A:
        """Any legal answer, the extreme ones included."""

    @abstractmethod
    def stand_in(self) -> A:
        """A legal answer that depends on the query alone, so that a replay finds it again."""

    def settle(self, raw: object) -> A:
        """Whatever a player sent, as a legal answer; raises PlayerError if it is not one."""
        try:
            answer = adapter(self.answer_type).validate_python(raw)
        except ValidationError:
            detail = f"answered {self.type} with {shown(raw)}, which is not {self.expects}"
            raise PlayerError("malformed", detail) from None
        return self.check(answer)

    def fields(self) -> dict[str, Any]:
        """The query as it goes on the wire and into the transcript."""
        return {"type": self.type, **vars(self)}


def illegal(detail: str) -> PlayerError:
    return PlayerError("illegal", detail)


_adapters: dict[int, tuple[object, TypeAdapter[Any]]] = {}


def adapter(annotation: Any) -> TypeAdapter[Any]:
    """A validator, built on first use. Keyed by identity: hashing an annotation is slow."""
    if id(annotation) not in _adapters:
        _adapters[id(annotation)] = annotation, TypeAdapter(annotation)
    return _adapters[id(annotation)][1]


def first_problem(error: ValidationError) -> str:
    problem = error.errors(include_url=False)[0]
    place = ".".join(map(str, problem["loc"]))
    words = problem["msg"].removeprefix("Value error, ")
    return f"{place}: {words}" if place else words


def without_empty(key: str, fields: dict[str, Any]) -> dict[str, Any]:
    """A field that was added to a released message leaves its bytes alone until it is used."""
    return {name: value for name, value in fields.items() if value or name != key}
