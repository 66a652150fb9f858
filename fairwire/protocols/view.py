"""How one player sees a division."""

import math
from dataclasses import dataclass, field

from fairwire.model.numbers import TOLERANCE


@dataclass(frozen=True)
class View:
    player: str
    values: dict[str, float]  # by owner
    whole: float = 1.0
    without: dict[str, str] = field(default_factory=dict)  # by owner, the item her envy hangs on
    slack: float = TOLERANCE

    @property
    def own(self) -> float:
        return self.values[self.player]

    @property
    def envied(self) -> dict[str, float]:
        excess = {owner: value - self.own for owner, value in self.values.items()}
        return {owner: envy for owner, envy in excess.items() if envy > self.slack}

    def agrees(self, other: "View") -> bool:
        pairs = zip(self.values.values(), other.values.values(), strict=True)
        return all(math.isclose(ours, theirs, abs_tol=TOLERANCE) for ours, theirs in pairs)

    def has(self, part: float) -> bool:
        return self.own >= part * self.whole - self.slack
