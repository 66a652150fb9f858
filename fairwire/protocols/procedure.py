"""What a procedure declares, and the table at which its coordinator sits."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from fairwire.model.cake.piece import Piece, split
from fairwire.protocols.cake.sweep import Halt, Sweep
from fairwire.protocols.negotiation.deals import Closing, Ledger
from fairwire.protocols.options import Options
from fairwire.protocols.query import A, Query
from fairwire.protocols.resource import Resource
from fairwire.solver.problem import Problem, Solution

O = TypeVar("O", bound=Options)  # noqa: E741

Division = dict[str, Piece]
Bundles = dict[str, tuple[str, ...]]


class Working(NamedTuple):
    """A computation that another machine may do otherwise. So it is recorded, and only checked."""

    name: str
    form: Any  # its outcome's type
    solve: Callable[[], object]
    flaw: Callable[[Any], str | None]  # what is wrong with an outcome, if anything


class Table(ABC, Generic[O]):
    """All that a coordinator sees: the players in order, the options, and legal answers."""

    resource: Resource

    def __init__(
        self, players: tuple[str, ...], goods: tuple[str, ...], endowments: Bundles, options: O
    ) -> None:
        self.players, self.goods, self.endowments = players, goods, endowments
        self.options = options
        self.cuts: set[float] = set()
        self.notes: dict[str, Any] = {}  # fields of the result that only this procedure has

    @abstractmethod
    async def ask_all(self, questions: Iterable[tuple[str, Query[A]]]) -> list[A]:
        """One round: the questions go out together, and the answers come in the same order."""

    @abstractmethod
    async def sweep(self, sweep: Sweep) -> Halt:
        """Move the knife until a player calls stop. Where it halts is a matter of timing."""

    @abstractmethod
    async def optimise(self, problem: Problem) -> Solution:
        """Solve, within the options' `time_limit`."""

    async def work_out(self, working: Working) -> Any:
        """Its outcome. A referee also checks it, and puts it on record."""
        return working.solve()

    @abstractmethod
    async def notarise(self, ledger: Ledger, kinds: int) -> Closing:
        """Enter the players' deals in the ledger, until the first `kinds` kinds have run out."""

    @property
    @abstractmethod
    def at_fault(self) -> Collection[str]: ...

    @abstractmethod
    def show(self, bundles: Mapping[str, Iterable[str]], why: str) -> None:
        """Put on record, for the report, a change of hands that no answer shows."""

    def tell(self, what: str, why: str = "", taker: str | None = None, piece: Piece = ()) -> None:
        """A step of the replay that no answer shows. It is not recorded, but found again."""

    async def ask(self, player: str, query: Query[A]) -> A:
        (answer,) = await self.ask_all([(player, query)])
        return answer

    def cut(self, piece: Piece, points: Sequence[float]) -> list[Piece]:
        """Cut for real, from left to right. Unlike a mark, this counts against the promise."""
        parts = []
        for point in points:
            if any(start < point < end for start, end in piece):
                self.cuts.add(point)
            part, piece = split(piece, point)
            parts.append(part)
        return [*parts, piece]


@dataclass(frozen=True)
class Cuts:
    """The most cuts for n players, as a reader and as a test would have it."""

    formula: str
    most: Callable[[int], int]


MINIMAL = Cuts("n - 1", lambda n: n - 1)


def at_most(cuts: int) -> Cuts:
    return Cuts(str(cuts), lambda _: cuts)


@dataclass(frozen=True)
class Promises:
    """What an honest player can count on, whatever the others do."""

    proportional: bool = False
    share: Fraction | None = None  # a floor other than 1/n
    envy_free: bool = False
    contiguous: bool = False
    cuts: Cuts | None = None
    ef1: str | None = None  # the valuations for which it is promised
    optimum: str | None = None
    # These two hold if all are honest. The first says how efficiency can be told from the bids.
    efficient: Literal["rooms", "goods", "ratios"] | None = None
    equitable: bool = False
    balanced: bool = False  # the payments add up to the rent, or else to 0


@dataclass(frozen=True)
class Variant:
    """What changes when one of a procedure's switches is on."""

    promises: Promises | None = None
    needs: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Procedure:
    """The one declaration from which the commands, the docs' table and the tests all draw."""

    name: str
    summary: str
    coordinator: Callable[[Table[Any]], Awaitable[Division | Bundles]]
    promises: Promises
    players: int | None = None  # None: any number
    options: type[Options] = Options
    needs: tuple[str, ...] = ("cake",)
    variants: Mapping[str, Variant] = field(default_factory=dict)  # by the switch that picks it
    warning: str | None = None  # what players should know before they take part
    # The conditions that it can meet. Where nobody pays, any budget is met.
    honours: tuple[str, ...] = ("budget",)
    # Raises InputError if the players, the resource and the options do not go together.
    check: Callable[[Sequence[str], Resource, Any], None] | None = None

    tells_all: bool = False  # whether its replay is just what it tells, without single answers
    # Given the options: what it needs players' numbers for, if it does.
    needs_numbers: Callable[[Any], str | None] = lambda options: None
    most_players: int | None = None

    def variant(self, options: Options) -> Variant:
        return next((each for on, each in self.variants.items() if getattr(options, on)), Variant())
