"""Whole goods and parts of goods as one program, in floats."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations

from fairwire.errors import InputError
from fairwire.model.goods.valuations import Bids
from fairwire.solver.divisible.split import Division, Split
from fairwire.solver.integer.encodings import Encoding, held
from fairwire.solver.integer.holdings import deal_out, handed_out
from fairwire.solver.programs.clock import Clock
from fairwire.solver.programs.linear import Linear, total
from fairwire.solver.programs.program import Program

PEAK = 1000.0  # what a largest value comes to, so that HiGHS's tolerance is far inside ours
_DUST = 1e-9  # of a good


class Model:
    """Values are in each player's own scale, on which her largest is `PEAK`."""

    def __init__(self, split: Split, clock: Clock) -> None:
        self.split, self.program, self._clock, whole = split, Program(clock), clock, split.whole
        self.players, self.sizes = split.players, {p: split.size(p) for p in split.players}
        self._encodings = {p: Encoding(self.program, v) for p, v in whole.valuations.items()}
        self.holdings = deal_out(self.program, self.players, whole.goods, whole.limits)
        self.program.at_least(handed_out(self.holdings, whole.counts), whole.to_hand_out)
        self.parts: dict[str, dict[str, Linear]] = {player: {} for player in self.players}
        for good in split.goods:
            for player in (takers := split.takers(good)):
                self.parts[player][good] = self.program.variable()
            self.program.between(bool(takers), total(self.parts[p][good] for p in takers), 1)
        self.utilities = {player: self._worth(player, player) for player in self.players}
        self.reach = {player: self._reach(player) for player in self.players}
        if split.problem.among == "proportional":
            for player, utility in self.utilities.items():
                self.program.at_least(utility, self.of(player, split.due(player)))
        elif split.problem.among == "envy-free":
            for pair in permutations(self.players, 2):
                self.program.at_most(self.envy(*pair), 0)

    def of(self, player: str, value: Fraction) -> float:
        return float(value) / float(self.sizes[player]) * PEAK

    def envy(self, player: str, other: str) -> Linear:
        self.need_exact_values(player)
        ratio = float(self.split.problem.ratio(player, other))
        return self._worth(player, other) * ratio - self.utilities[player]

    def need_exact_values(self, player: str) -> None:
        if isinstance(self._encodings[player].valuation, Bids):
            raise InputError(
                f"{player} bids in XOR or OR, and with divisible goods such bids can be "
                "solved only "
                "for objectives that like every gain, and without envy"
            )

    def _worth(self, player: str, owner: str) -> Linear:
        self._clock.check()
        terms = self._encodings[player].below(self.holdings[owner])
        terms += (
            (part, self.split.worth[player][good]) for good, part in self.parts[owner].items()
        )
        return total(counts * self.of(player, value) for counts, value in terms)

    def _reach(self, player: str) -> tuple[float, float]:
        numbers = self.split.problem.valuations[player].numbers
        values = [self.of(player, each) for each in (*numbers, *self.split.worth[player].values())]
        return sum(each for each in values if each < 0), sum(each for each in values if each > 0)

    def fix_bundles(self, division: Division) -> None:
        for player, holdings in self.holdings.items():
            for item, holds in holdings.items():
                self.program.between(has := item in division.bundles[player], holds, has)

    def read(self, point: Sequence[float]) -> Division:
        """The parts of each good add up exactly, and are simple fractions where they nearly are."""
        parts: dict[str, dict[str, Fraction]] = {player: {} for player in self.players}
        for good in self.split.goods:
            found = sorted(
                (hers[good].at(point), p) for p, hers in self.parts.items() if good in hers
            )
            left = Fraction(1)
            for part, player in found[:-1]:
                if part > _DUST:
                    simple = Fraction(part).limit_denominator(10_000)
                    parts[player][good] = (
                        simple if abs(simple - part) < _DUST / 10 else Fraction(part)
                    )
                    left -= parts[player][good]
            for _, player in found[-1:]:
                parts[player][good] = left
        return Division({p: held(each, point) for p, each in self.holdings.items()}, parts)
