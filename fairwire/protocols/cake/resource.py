"""The cake, as what is divided."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import Any, Self

from fairwire.errors import InputError
from fairwire.model.cake.piece import Interval, Piece, describe, union
from fairwire.model.cake.valuations import CakeValuation, PiecewiseConstant, PiecewiseLinear
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import Objective
from fairwire.model.numbers import TOLERANCE, finite
from fairwire.protocols.cake.queries import Evaluate
from fairwire.protocols.resource import Audit, Besides, Resource, random_points
from fairwire.protocols.view import View
from fairwire.wording import shown

_MOST_POINTS = 300  # of a curve on a page


@dataclass(frozen=True, kw_only=True)
class Cake(Resource):
    capability = "cake"
    share_noun = "piece"
    mismatch = "divides a cake, not goods"
    any_protocol = "unequal-shares"
    explains_itself = True

    def suits(self, valuation: object) -> bool:
        return isinstance(valuation, CakeValuation)

    @classmethod
    def sample(cls) -> Self:
        return cls()

    def random_valuation(self, rng: Random) -> CakeValuation:
        return PiecewiseConstant(random_points(rng)[:5])

    def checked(self, shares: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        pieces = {
            name: union(_interval(name, each) for each in share) for name, share in shares.items()
        }
        slices = sorted((interval, name) for name, piece in pieces.items() for interval in piece)
        for ((_, end), left), ((start, _), right) in pairwise(slices):
            if start < end - TOLERANCE:
                raise InputError(f"the pieces of {left} and {right} overlap after {start:g}")
        return pieces

    def result_fields(
        self, division: Mapping[str, Any], players: Sequence[str], cuts: Collection[float]
    ) -> dict[str, Any]:
        return {"allocation": {player: division[player] for player in players}, "cuts": len(cuts)}

    def audit_query(self, audit: Audit) -> Evaluate:
        return Evaluate(tuple(audit.shares.values()))

    def view(self, audit: Audit, answer: list[float]) -> View:
        values = dict(zip(audit.shares, answer, strict=True))
        return View(audit.player, values, ratios=self.ratios(audit))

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
        from fairwire.solver.evaluation import evaluate_cake  # which no player needs to load

        if besides.fractions or besides.payments:
            raise InputError(
                "payments and fractions are about goods, and this scenario divides a cake"
            )
        return evaluate_cake(valuations, shares, self.entitlements, objectives, seconds)

    def describe(self, share: Piece, parts: dict[str, float] | None = None) -> str:
        return describe(share, 4)

    def amount(self, value: float) -> str:
        return f"{100 * value:.4g}%"

    def figure(self, value: float | None) -> str:
        return "?" if value is None else f"{value:.1%}"

    def stretches(self, share: Piece) -> Piece:
        return share

    def tastes(self, valuations: Iterable[CakeValuation | None]) -> dict[str, Any]:
        return {"curves": [each and _curve(each) for each in valuations]}


def _interval(name: str, given: Any) -> Interval:
    if isinstance(given, list | tuple) and len(given) == 2:
        start, end = (finite(point, f"a point in the share of {name}") for point in given)
        if 0 <= start <= end <= 1:
            return start, end
    raise InputError(f"the share of {name} holds {shown(given)}, not a [start, end] within 0 and 1")


def _curve(valuation: CakeValuation) -> list[tuple[float, float]]:
    """Points of the density: exact where they are few, and otherwise means over narrow strips."""
    breaks = getattr(valuation, "breaks", ())
    exact = 0 < len(breaks) <= _MOST_POINTS
    if exact and isinstance(valuation, PiecewiseLinear):
        return list(
            zip(breaks, (d / max(valuation.densities) for d in valuation.densities), strict=True)
        )
    edges = breaks if exact else [n / _MOST_POINTS for n in range(_MOST_POINTS + 1)]
    strips = [(a, b, valuation.value([(a, b)]) / (b - a)) for a, b in pairwise(edges)]
    peak = max(height for _, _, height in strips)
    return [(round(x, 5), round(height / peak, 4)) for a, b, height in strips for x in (a, b)]
