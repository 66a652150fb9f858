"""How one player sees a division."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from fairwire.model.numbers import TOLERANCE


@dataclass(frozen=True)
class View:
    player: str
    values: dict[str, float]  # by owner
    whole: float = 1.0
    without: dict[str, str] = field(default_factory=dict)  # by owner, the item her envy hangs on
    slack: float = TOLERANCE
    ratios: Mapping[str, Fraction] = field(default_factory=dict)  # of entitlements, by owner
    ruled_out: frozenset[str] = frozenset()  # owners of shares that her limits forbid her
    beyond_one_item: frozenset[str] | None = None  # owners, by her answer to `comparisons`
    plain: bool = True  # whether `without` is about the very envy that EF1 is promised for
    rough: bool = False  # whether the whole and the others' shares may be worth more than this

    @property
    def own(self) -> float:
        return self.values[self.player]

    @property
    def envied(self) -> dict[str, float]:
        """By how much, for each share that she would rather have, entitlements counted."""
        found = {}
        for owner, value in self.values.items():
            ratio = float(self.ratios.get(owner, 1))
            if (excess := value * ratio - self.own) > self.slack * max(ratio, 1):
                found[owner] = excess
        return found

    def is_ef1_towards(self, owner: str) -> bool | None:
        """For an owner whom she envies. None if her agent did not say."""
        if self.beyond_one_item is not None:
            return owner not in self.beyond_one_item
        return True if owner in self.without else False if self.plain else None

    def agrees(self, other: "View") -> bool:
        pairs = zip(self.values.values(), other.values.values(), strict=True)
        return all(math.isclose(ours, theirs, abs_tol=TOLERANCE) for ours, theirs in pairs)

    def has(self, part: float) -> bool:
        return self.own >= part * self.whole - self.slack
