"""How one player sees a division."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from fairwire.model.criteria.ordinal_envy import Grade
from fairwire.model.numbers import TOLERANCE


@dataclass(frozen=True)
class View:
    player: str
    values: dict[str, float]  # by owner
    whole: float = 1.0
    without: dict[str, str] = field(default_factory=dict)  # by owner, the item behind her envy
    slack: float = TOLERANCE
    ratios: Mapping[str, Fraction] = field(default_factory=dict)  # of entitlements, by owner
    ruled_out: frozenset[str] = frozenset()  # owners of shares that her limits forbid her
    beyond_one_item: frozenset[str] | None = None  # owners, by her answer to `comparisons`
    plain: bool = True  # whether `without` is about the very envy that EF1 is promised for
    rough: bool = False  # whether the whole and the others' shares may be worth more than this
    payments: Mapping[str, float] = field(default_factory=dict)  # by every player, if any pays
    rounding: float = 0.0  # the unit of those, by which a promise may be missed
    singles: Mapping[str, float] = field(default_factory=dict)  # what single goods are worth to her
    shares: Mapping[str, Any] = field(default_factory=dict)  # if she is to be told of each
    # From one who has no numbers, and so no `values`: by owner, her grades for envy and for EF1.
    standings: Mapping[str, tuple[Grade, Grade]] | None = None

    @property
    def own(self) -> float:
        return self.values[self.player]

    def utility(self, owner: str) -> float:
        """What she would have with that owner's share and payment."""
        return self.values[owner] - self.payments.get(owner, 0)

    @cached_property
    def to_share(self) -> float:
        """The whole, less what the players pay together."""
        return self.whole - math.fsum(self.payments.values())

    @cached_property
    def _noise(self) -> float:
        largest = (
            max(map(abs, [*self.payments.values(), *self.values.values()])) if self.payments else 0
        )
        return self.slack + 1e-14 * largest

    @cached_property
    def leanings(self) -> dict[str, float]:
        """By how much, for each share that she would rather have, entitlements counted."""
        own, found = self.utility(self.player), {}
        for owner in self.values:
            ratio = float(self.ratios.get(owner, 1))
            if (excess := self.utility(owner) * ratio - own) > self._noise * max(ratio, 1):
                found[owner] = excess
        return found

    @property
    def envied(self) -> dict[str, float]:
        """Those of her leanings that are more than the rounding of payments."""
        return {
            owner: excess
            for owner, excess in self.leanings.items()
            if excess > (self.rounding + self._noise) * max(self.ratios.get(owner, 1), 1)
        }

    def is_ef1_towards(self, owner: str) -> bool | None:
        """For an owner whom she envies. None if her agent did not say."""
        if self.beyond_one_item is not None:
            return owner not in self.beyond_one_item
        return True if owner in self.without else False if self.plain else None

    def agrees(self, other: "View") -> bool:
        if self.standings != other.standings:
            return False
        pairs = zip(self.values.values(), other.values.values(), strict=True)
        return all(math.isclose(ours, theirs, abs_tol=TOLERANCE) for ours, theirs in pairs)

    def has(self, part: float) -> bool:
        return self.utility(self.player) >= part * self.to_share - self._noise - self.rounding
