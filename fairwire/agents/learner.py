"""A strategic player: a cutter who learns where each chooser's half lies, and cuts to suit herself.

A chooser who leaves her the left piece has her own halfway point to the right of the cut. So each
run narrows the stretch in which that point can lie. The learner takes every point of that stretch
to be as likely as the next, and makes the cut that she expects most from. That gives up the
guarantee of a half, and pays against anyone whom she meets again.
"""

from typing import Any

from fairwire.agents.strategies import Strategy
from fairwire.protocols.cake.queries import Cut


class Learner(Strategy):
    def __init__(self) -> None:
        self._halfway: dict[tuple[str, ...], tuple[float, float]] = {}  # by who is at the table
        self._cuts: dict[str, float] = {}  # by run

    def cut(self, query: Cut) -> Any:
        if self.run.protocol != "cut-and-choose":
            return self.honest(query)
        low, high = self._halfway.get(self.run.players, (0.0, 1.0))

        def expected(point: float) -> float:
            left = self.valuation.value([(0.0, point)])
            keeps_left = min(max((high - point) / (high - low), 0.0), 1.0)
            return float(keeps_left * left + (1 - keeps_left) * (1 - left))

        choices = [*self.honest(query), *(low + (high - low) * n / 20 for n in range(1, 20))]
        self._cuts[self.run.id] = point = max(choices, key=expected)
        return [point]

    def ended(self, share: Any) -> None:
        if (point := self._cuts.pop(self.run.id, None)) is not None and share:
            low, high = self._halfway.get(self.run.players, (0.0, 1.0))
            low, high = (max(low, point), high) if share[0][0] == 0 else (low, min(high, point))
            # A chooser who contradicts herself has no halfway point, so begin again.
            self._halfway[self.run.players] = (low, high) if low < high else (0.0, 1.0)
