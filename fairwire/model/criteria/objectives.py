"""What an optimum maximises, by the names that users give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from fairwire.errors import InputError, unknown
from fairwire.model.criteria import welfare
from fairwire.model.criteria.envy import DEGREES
from fairwire.model.criteria.weighted_product import WeightedProduct
from fairwire.model.numbers import exact
from fairwire.wording import shown

NAMES = (
    "utilitarian",
    "egalitarian",
    "elitist",
    "median",
    "rank:K",
    "nash",
    "leximin",
    "owa:W1,W2",
    "least-envy",
)


@dataclass(frozen=True)
class Objective:
    """Every objective but Nash, leximin and least envy is an ordered weighted average."""

    name: str
    kind: Literal["owa", "nash", "leximin", "envy"]
    weights: tuple[Fraction, ...] = ()
    powers: tuple[Fraction, ...] = ()  # for Nash among unequal players; their mean is 1
    degree: tuple[str, ...] = ()  # of envy, which is no function of the utilities

    @property
    def monotone(self) -> bool:
        """Whether it never hurts that a player gains."""
        return self.kind != "envy" and all(weight >= 0 for weight in self.weights)

    @cached_property
    def is_plain_sum(self) -> bool:
        first = self.weights[0] if self.weights else 0
        return first > 0 and all(weight == first for weight in self.weights)

    @cached_property
    def rank(self) -> int | None:
        """The one rank that counts, from 1 for the worst off, if it is such an objective."""
        ranks = [k for k, weight in enumerate(self.weights, 1) if weight]
        return ranks[0] if len(ranks) == 1 and self.monotone else None

    def key(self, utilities: Sequence[Fraction]) -> Any:
        """Greater is better. Nash counts the players above 0, then multiplies their utilities."""
        if self.powers:
            factors = [each for each in zip(utilities, self.powers, strict=True) if each[0] > 0]
            return len(factors), WeightedProduct(factors)
        if self.kind == "nash":
            positive = [utility for utility in utilities if utility > 0]
            tops, bottoms = [u.numerator for u in positive], [u.denominator for u in positive]
            return len(positive), Fraction(math.prod(tops), math.prod(bottoms))
        if self.kind == "leximin":
            return welfare.leximin(utilities)
        if self.is_plain_sum:
            return sum(utilities) * self.weights[0]
        return welfare.owa(utilities, self.weights)

    def welfare(self, utilities: Sequence[Fraction]) -> float | tuple[float, ...] | None:
        return self.reported(self.key(utilities))

    def reported(self, key: Any) -> float | tuple[float, ...] | None:
        """The value to report; None if it is too large for a float."""
        if self.kind == "envy":
            return float(-key)
        if self.kind == "leximin":
            return tuple(map(float, key))
        if self.powers:
            return (math.exp(key[1].log) if key[1].log < 690 else None) if key[0] else 0.0
        if self.kind == "nash":
            key = key[1] if key[0] else 0
        return float(key) if abs(key) < 1e300 else None

    def among_unequal(
        self, entitlements: Sequence[Fraction]
    ) -> tuple["Objective", Sequence[Fraction]]:
        """The objective for these entitlements, and what each utility must first be divided by.

        Nash weighs the logarithms. The objectives that put utilities in order take them per unit of
        entitlement. A plain sum puts nothing in order, and stays as it is.
        """
        ones = [Fraction(1)] * len(entitlements)
        if len(set(entitlements)) == 1 or self.name == "utilitarian" or self.kind == "envy":
            return self, ones
        if self.kind != "nash":
            return self, entitlements
        mean = sum(entitlements, Fraction(0)) / len(entitlements)
        return replace(self, powers=tuple(each / mean for each in entitlements)), ones

    def for_fewer(self, players: int) -> "Objective":
        """The nearest objective for a run that has lost some of its players."""
        weights = self.weights[:players]
        if any(self.weights) and not any(weights):
            weights = _only(players, players)
        return replace(self, weights=weights)


def read_objective(text: str, players: int) -> Objective:
    word, _, argument = (part.strip() for part in text.casefold().partition(":"))
    ranks = {"egalitarian": 1, "elitist": players, "median": (players + 1) // 2}
    match word, argument:
        case "nash" | "leximin" as kind, "":
            return Objective(kind, kind)
        case "least-envy", _:
            degree = tuple(part.strip() for part in (argument or "positive/max/max").split("/"))
            if degree not in DEGREES:
                raise InputError(
                    f"least-envy takes PAIR/PLAYER/SOCIETY, not {shown(argument)}: positive, total "
                    "or boolean, and then sum or max twice, as in least-envy:boolean/max/sum"
                )
            return Objective(
                f"{word}:{'/'.join(degree)}" if argument else word, "envy", degree=degree
            )
        case "utilitarian", "":
            return Objective(word, "owa", (Fraction(1),) * players)
        case _, "" if word in ranks:
            return Objective(word, "owa", _only(ranks[word], players))
        case "rank", _:
            if not (
                argument[:9].isdecimal() and len(argument) < 9 and 1 <= int(argument) <= players
            ):
                raise InputError(f"rank:K needs a K from 1 to {players}, not {shown(argument)}")
            return Objective(f"rank:{int(argument)}", "owa", _only(int(argument), players))
        case "owa", _:
            parts = [part.strip() for part in argument.split(",")]
            if len(parts) != players:
                raise InputError(
                    f"owa needs {players} weights, one for each player, worst off first"
                )
            return Objective(f"owa:{','.join(parts)}", "owa", tuple(map(_weight, parts)))
    raise unknown("objective", text, NAMES)


def _only(rank: int, players: int) -> tuple[Fraction, ...]:
    return tuple(Fraction(place == rank) for place in range(1, players + 1))


def _weight(text: str) -> Fraction:
    try:
        number = float(text)
    except ValueError:
        raise InputError(f"the owa weight {shown(text)} is not a number") from None
    return exact(number, "an owa weight")
