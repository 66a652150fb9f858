"""Each valuation language as linear constraints.

`Holdings` says, for each good, by an expression that is 0 or 1, whether a bundle holds it. What
the bundle is worth is then bounded from one side, since that is all that any one use needs. `below`
can reach the true value, and passes it only by rounding up. `above` can come down to it, and goes
further only by rounding down.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from fairwire.model.goods.formulas import Formula
from fairwire.model.goods.valuations import (
    Additive,
    Bids,
    Bundle,
    Explicit,
    GoodsValuation,
    KAdditive,
    WeightedGoals,
    Xor,
)
from fairwire.solver.integer.holdings import Holdings
from fairwire.solver.items import WithCopies, plain_form
from fairwire.solver.programs.linear import (
    ONE,
    ZERO,
    Linear,
    rounded_down,
    rounded_up,
    scale_for,
    total,
)
from fairwire.solver.programs.program import Program

Worth = list[tuple[Linear, Fraction]]  # the sum of the values whose expressions are 1


def up(worth: Worth, unit: Fraction) -> Linear:
    return total(counts * rounded_up(value, unit) for counts, value in worth)


def down(worth: Worth, unit: Fraction) -> Linear:
    return total(counts * rounded_down(value, unit) for counts, value in worth)


def held(holdings: Holdings, point: Sequence[float]) -> Bundle:
    return frozenset(good for good, holds in holdings.items() if holds.at(point) > 0.5)


class Encoding:
    """One player's valuation in a program."""

    def __init__(self, program: Program, valuation: GoodsValuation) -> None:
        self._program, self.valuation = program, plain_form(valuation)
        self._extras = valuation.extras if isinstance(valuation, WithCopies) else {}
        self.scale = scale_for(valuation.numbers)
        self.tighteners: list[Callable[[Sequence[float]], bool]] = []
        numbers = [Fraction(0), *self.valuation.numbers]
        if isinstance(self.valuation, Explicit | Xor):
            numbers = [min(numbers), max(numbers)]
        self._numbers = [*numbers, *self._extras.values()]
        self._spans: dict[Fraction, tuple[int, int]] = {}

    def span(self, unit: Fraction) -> tuple[int, int]:
        """The least and the most that any bundle comes to in that unit, however it is rounded."""
        if unit not in self._spans:
            least = sum(rounded_down(each, unit) for each in self._numbers if each.numerator < 0)
            most = sum(rounded_up(each, unit) for each in self._numbers if each.numerator > 0)
            self._spans[unit] = least, most
        return self._spans[unit]

    def below(self, holdings: Holdings) -> Worth:
        firsts, copies = self._apart(holdings)
        if not isinstance(self.valuation, Bids):
            return self._exactly(firsts) + copies
        worth, used = self.accepted_bids(self.valuation)
        for good, takes in used.items():
            self._program.at_most(takes, firsts.get(good, ZERO))
        return worth + copies

    def above(self, holdings: Holdings, unit: Fraction) -> Linear:
        firsts, copies = self._apart(holdings)
        if not isinstance(self.valuation, Bids):
            return down(self._exactly(firsts) + copies, unit)
        return self._above_bids(self.valuation, firsts, unit) + down(copies, unit)

    def _apart(self, holdings: Holdings) -> tuple[Holdings, Worth]:
        """The first copies, and the worth of the others."""
        if not (extras := self._extras):
            return holdings, []
        firsts = {item: holds for item, holds in holdings.items() if item not in extras}
        return firsts, [(holdings[item], extras[item]) for item in extras if item in holdings]

    def _above_bids(self, valuation: Bids, holdings: Holdings, unit: Fraction) -> Linear:
        worth, met = self._program.variable(0, self.span(unit)[1]), set[object]()

        def floor(bids: Iterable[tuple[Bundle, Fraction]]) -> None:
            self._program.at_least(worth, down(self._inside(bids, holdings), unit))

        def tighten(point: Sequence[float]) -> bool:
            # An OR valuation has too many packings to list, so each comes in when it is first met.
            packing = valuation.winning(held(holdings, point))
            if tuple(packing) in met or len(packing) < 2:
                return False
            met.add(tuple(packing))
            floor(packing)
            return sum(rounded_down(value, unit) for _, value in packing) > worth.at(point) + 1e-6

        for bid in valuation.entries:
            floor([bid])
        if not isinstance(valuation, Xor):
            self.tighteners.append(tighten)
        return worth

    def accepted_bids(self, valuation: Bids) -> tuple[Worth, Holdings]:
        """A yes or no for each bid. Returns the worth of those accepted, and their goods."""
        wins = [(self._program.binary(), *bid) for bid in valuation.entries if bid[1]]
        if isinstance(valuation, Xor):
            self._program.at_most(total(win for win, _, _ in wins), 1)
        return [(win, value) for win, _, value in wins], _takers(wins)

    def _exactly(self, holdings: Holdings) -> Worth:
        match self.valuation:
            case Additive(values=values):
                return [(holds, values[good]) for good, holds in holdings.items() if good in values]
            case KAdditive(entries=terms):
                return self._inside(terms, holdings)
            case WeightedGoals(goals=goals):
                return [(self._truth(formula, holdings), weight) for formula, weight in goals]
            case Explicit(entries=bundles):
                return self._table(bundles, holdings)
        raise TypeError(f"no encoding for {type(self.valuation).__name__}")

    def _table(self, bundles: list[tuple[Bundle, Fraction]], holdings: Holdings) -> Worth:
        program, possible = self._program, frozenset(holdings)
        rows = [
            (program.binary(), *entry) for entry in bundles if entry[1] and entry[0] <= possible
        ]
        listed, takers = total(is_it for is_it, _, _ in rows), _takers(rows)
        program.at_most(listed, 1)
        for good, holds in holdings.items():
            program.at_most(takers.get(good, ZERO), holds)
            program.at_most(listed - takers.get(good, ZERO), 1 - holds)
        for is_it, goods, _ in rows:
            program.at_least(is_it, 1 - differences(holdings, goods))
        return [(is_it, value) for is_it, _, value in rows]

    def _inside(self, terms: Iterable[tuple[Bundle, Fraction]], holdings: Holdings) -> Worth:
        return [
            (self._all([holdings.get(good, ZERO) for good in sorted(goods)]), value)
            for goods, value in terms
        ]

    def _truth(self, formula: Formula, holdings: Holdings) -> Linear:
        if isinstance(formula, str):
            return holdings.get(formula, ZERO)
        parts = [self._truth(part, holdings) for part in formula.parts]
        if formula.connective == "&":
            return self._all(parts)
        none = self._all([1 - part for part in parts])
        return none if formula.connective == "!" else 1 - none

    def _all(self, parts: list[Linear]) -> Linear:
        if len(parts) < 2:
            return parts[0] if parts else ONE
        if any(part is ZERO for part in parts):
            return ZERO
        every = self._program.binary()
        for part in parts:
            self._program.at_most(every, part)
        self._program.at_least(every, total(parts) - (len(parts) - 1))
        return every


def differences(holdings: Holdings, bundle: Bundle) -> Linear:
    """In how many goods the holdings differ from `bundle`."""
    return total(1 - holds if good in bundle else holds for good, holds in holdings.items())


def _takers(choices: list[tuple[Linear, Bundle, Fraction]]) -> Holdings:
    takers: dict[str, list[Linear]] = {}
    for chosen, goods, _ in choices:
        for good in sorted(goods):  # a set's order varies between runs, and so would the optimum
            takers.setdefault(good, []).append(chosen)
    return {good: total(parts) for good, parts in takers.items()}
