"""The outcome of a run."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import ValidationError

from fairwire.errors import InputError
from fairwire.model.cake.piece import Piece
from fairwire.picture.svg import Share, as_svg
from fairwire.protocols.delays import Delay
from fairwire.protocols.query import adapter, first_problem
from fairwire.protocols.resource import Resource
from fairwire.protocols.resources import resource_of
from fairwire.wording import shown, sum_of_money

FORMAT = 1

if TYPE_CHECKING:
    # Which of the two a share is depends on the scenario. A union would make every loop over a
    # piece's intervals or a bundle's goods an error in users' own type checks.
    Held = tuple[Any, ...]
else:
    Held = Piece | tuple[str, ...]


@dataclass(frozen=True)
class Fault:
    """Why a player was replaced: `timeout`, `left`, `malformed`, `illegal` or `error`."""

    player: str
    kind: str
    detail: str


@dataclass(frozen=True)
class Verdict:
    """Whether a promise held; None if the values that would tell are not known."""

    promise: str
    held: bool | None
    detail: str


@dataclass(frozen=True)
class Deal:
    """The parties' bundles after a deal, what each paid, and the welfare then, where known."""

    kind: str
    bundles: dict[str, tuple[str, ...]]
    payments: dict[str, float]
    welfare: float | None = None


@dataclass(frozen=True)
class Transfer:
    """With no payee, it is rent."""

    payer: str
    payee: str | None
    amount: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """Who gets what, what it cost to find out, and which promises held."""

    protocol: str
    status: Literal["complete", "degraded", "aborted"]
    players: tuple[str, ...]
    allocation: dict[str, Held] = field(default_factory=dict)
    utilities: dict[str, float] = field(default_factory=dict)
    values: dict[str, dict[str, float]] = field(default_factory=dict)
    explanations: dict[str, str] = field(default_factory=dict)
    self_reported: tuple[str, ...] = ()
    promises: tuple[Verdict, ...] = ()
    faults: tuple[Fault, ...] = ()
    queries: int = 0
    rounds: int = 0
    seconds: float = 0.0
    audit_queries: int = 0

    # The rest is left out of the JSON where it does not apply.
    reason: str | None = None
    delays: tuple[Delay, ...] | None = None
    dropped: dict[str, int] | None = None
    cuts: int | None = None
    tolerance: float | None = None
    goods: tuple[str, ...] | None = None
    unallocated: tuple[str, ...] | None = None
    fractions: dict[str, dict[str, float]] | None = None
    entitlements: dict[str, float] | None = None
    withheld: dict[str, tuple[str, ...]] | None = None
    warnings: tuple[str, ...] | None = None
    objective: str | None = None
    among: str | None = None
    welfare: float | tuple[float, ...] | None = None
    optimal: bool | None = None
    gap: float | None = None
    feasible: bool | None = None
    revealed: bool | None = None
    endowment: dict[str, tuple[str, ...]] | None = None
    deals: tuple[Deal, ...] | None = None
    payments: dict[str, float] | None = None
    unit: float | None = None
    transfers: tuple[Transfer, ...] | None = None
    steps: tuple[str, ...] | None = None
    stopped: str | None = None
    exhausted: tuple[str, ...] | None = None
    refuted: bool | None = None
    expired: tuple[tuple[str, str], ...] | None = None
    start_welfare: float | None = None
    optimum: float | None = None
    distance: float | None = None

    def __post_init__(self) -> None:
        if (
            self.fractions and self.unallocated
        ):  # a good that is split is in no bundle, but not over
            split = {good for parts in self.fractions.values() for good in parts}
            left = tuple(good for good in self.unallocated if good not in split)
            object.__setattr__(self, "unallocated", left)

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        fields = {name: value for name, value in vars(self).items() if value is not None}
        return {"format": FORMAT, **json.loads(json.dumps(fields, default=vars))}

    def to_svg(self) -> str:
        """The division as a picture."""
        resource, reported, shares = resource_of(self.goods), set(self.self_reported), []
        for player, share in self.allocation.items():
            worth = resource.figure(self.utilities.get(player))
            worth += " (self-reported)" * (player in reported)
            what = resource.describe(share, (self.fractions or {}).get(player))
            if paid := (self.payments or {}).get(player):
                worth += f"; {'pays' if paid > 0 else 'receives'} {sum_of_money(abs(paid))}"
            shares.append(Share(player, what, worth, resource.stretches(share)))
        return as_svg(f"{self.protocol}: {self.reason or self.status}", shares)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        """A stored result."""
        if fields.get("format") != FORMAT:
            raise InputError(
                f"this result has format {shown(fields.get('format'))}, "
                f"and this version of Fairwire reads format {FORMAT}"
            )
        try:
            result: Self = adapter(cls).validate_python(fields)
        except ValidationError as error:
            raise InputError(f"not a result: {first_problem(error)}") from None
        return result


def entitlements_in(resource: Resource) -> dict[str, float] | None:
    return {player: float(weight) for player, weight in resource.entitlements.items()} or None
