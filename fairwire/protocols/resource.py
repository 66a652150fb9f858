"""What is divided, as one object.

A cake and a set of goods differ in what a share is, how it is valued and how it is shown. All of
that is asked of a `Resource`, so scenarios, verdicts, explanations, `evaluate` and the reports
never test which kind they have. A new kind is a subclass, listed in `resources.py`.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any, ClassVar, NamedTuple, Self

from fairwire.model.cake.piece import Piece
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import Objective
from fairwire.protocols.query import Query
from fairwire.protocols.view import View


class Audit(NamedTuple):
    """What one player is asked about at the end."""

    player: str
    shares: Mapping[str, Any]  # by owner, hers among them
    players: int
    # Under a promise that holds only for what was open to her: the goods that were kept from her.
    withheld: Collection[str] | None = None
    fractions: Mapping[str, Mapping[str, float]] = {}  # by owner, her parts of goods that are split
    tolerance: float | None = None  # to which those parts were found
    unit: float | None = None  # of the payments, in a procedure with bids
    singles: bool = False  # whether a promise needs her value of each good by itself


class Besides(NamedTuple):
    """What a division may have besides its shares."""

    fractions: Mapping[str, Mapping[str, float]] = {}
    payments: Mapping[str, float] = {}
    unit: float | None = None
    rent: bool = False  # whether it is the result of dividing one


@dataclass(frozen=True, kw_only=True)
class Resource(ABC):
    capability: ClassVar[str]  # what a procedure that divides it needs of the players
    share_noun: ClassVar[str]
    mismatch: ClassVar[str]  # what is said of a procedure for this kind that is given another
    default_protocol: ClassVar[str | None] = None
    any_protocol: ClassVar[str]  # one that takes any number of players
    explains_itself: ClassVar[bool] = False  # whether its picture says all that a sentence would

    goods: tuple[str, ...] | None = None  # the key `goods` of transcripts and results
    entitlements: Mapping[str, Fraction] = field(default_factory=dict)  # of all, unless equal
    budgets: Mapping[str, Fraction] = field(default_factory=dict)

    def conditions(self) -> dict[str, Any]:
        """The entitlements and limits that a procedure must honour, as a transcript writes them."""
        stated = {
            "entitlement": {player: str(each) for player, each in self.entitlements.items()},
            "budget": {player: float(each) for player, each in self.budgets.items()},
        }
        return {key: value for key, value in stated.items() if value}

    def check_possible(self, players: Sequence[str]) -> None:  # noqa: B027
        """Raise InputError, with the cause, if no division meets the conditions."""

    # Valuations of it

    @abstractmethod
    def suits(self, valuation: object) -> bool: ...

    def fitted(self, valuation: Any) -> Any:
        """A scenario's valuation, in this resource's own spelling."""
        return valuation

    def for_solver(self, valuation: Any) -> Any:
        """The valuation in a language that the solver reads."""
        return valuation

    @classmethod
    @abstractmethod
    def sample(cls) -> Self:
        """One of this kind, for generated scenarios."""

    @abstractmethod
    def random_valuation(self, rng: Random) -> Any: ...

    # Divisions of it

    @abstractmethod
    def checked(self, shares: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        """A user's division in its tidy form. Raises InputError if it is not one."""

    @abstractmethod
    def result_fields(
        self, division: Mapping[str, Any], players: Sequence[str], cuts: Collection[float]
    ) -> dict[str, Any]:
        """A procedure's division as fields of a result, in the scenario's order."""

    # Fairness

    def due(self, player: str, players: int) -> Fraction:
        """The part of the whole that is proportional for her."""
        if self.entitlements:
            return self.entitlements[player] / self._all_entitlements
        return Fraction(1, players)

    @cached_property
    def _all_entitlements(self) -> Fraction:
        return sum(self.entitlements.values(), Fraction(0))

    def ratios(self, audit: Audit) -> dict[str, Fraction]:
        """Her entitlement over each owner's, by which that share is scaled before any envy."""
        own = self.entitlements.get(audit.player)
        return {owner: own / self.entitlements[owner] for owner in audit.shares} if own else {}

    @abstractmethod
    def audit_query(self, audit: Audit) -> Query[Any]:
        """The question from whose answer `view` tells what she has, and whom she envies."""

    @abstractmethod
    def view(self, audit: Audit, answer: Any) -> View: ...

    @abstractmethod
    def evaluate(
        self,
        valuations: Mapping[str, Any],
        shares: dict[str, Any],
        objectives: Sequence[Objective],
        seconds: float,
        *,
        normalise: bool,
        besides: Besides,
    ) -> Evaluation:
        """A division by every criterion, and by `objectives` too."""

    # Words and pictures

    @abstractmethod
    def describe(self, share: Any, parts: dict[str, float] | None = None) -> str: ...

    @abstractmethod
    def amount(self, value: float) -> str:
        """A value in a sentence."""

    @abstractmethod
    def figure(self, value: float | None) -> str:
        """A value in a table."""

    def roughly(self, value: float) -> str:
        """An amount that came of a division, and so may have no last digit."""
        return self.amount(value)

    def due_in_words(self, part: Fraction, whole: float) -> str:
        return f"{part.numerator}/{part.denominator} of the whole"

    def stretches(self, share: Any) -> Piece:
        """Where a share lies along [0, 1], if this resource can be drawn as a bar."""
        return ()

    @abstractmethod
    def tastes(self, valuations: Iterable[Any]) -> dict[str, Any]:
        """What a page draws of the players' valuations, of which some may be None."""


def random_points(rng: Random, count: int = 8) -> list[int]:
    """Numbers from 1 to 101, of which few are large, as people's values are."""
    return [round(100 * rng.random() ** 2) + 1 for _ in range(count)]
