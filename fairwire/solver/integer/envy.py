"""One player's envy of another as rows of a program. Roundings only ever understate it."""

from fractions import Fraction

from fairwire.model.goods.valuations import Additive, Explicit
from fairwire.solver.integer.encodings import Encoding, Worth, up
from fairwire.solver.integer.holdings import Holdings
from fairwire.solver.items import good_of, next_copy
from fairwire.solver.programs.linear import ZERO, Linear, rounded_up, scale_for, total
from fairwire.solver.programs.program import Program


def unit_for(encoding: Encoding, ratio: Fraction) -> Fraction:
    """For her own values, beside the same times her entitlement over the other's."""
    numbers = encoding.valuation.numbers
    return (
        encoding.scale.unit
        if ratio == 1
        else scale_for([*numbers, *(n * ratio for n in numbers)]).unit
    )


def envy_of(
    encoding: Encoding, own: Worth, theirs: Holdings, ratio: Fraction, unit: Fraction
) -> Linear:
    return encoding.above(theirs, unit / ratio) - up(own, unit)


def most_envy(encoding: Encoding, ratio: Fraction, unit: Fraction) -> int:
    """In either direction."""
    (least, most), (their_least, their_most) = encoding.span(unit), encoding.span(unit / ratio)
    return max(their_most - least, most - their_least)


def forbid_envy(
    program: Program,
    encoding: Encoding,
    worth: Worth,
    own: Holdings,
    theirs: Holdings,
    rule: str | None,
    ratio: Fraction,
) -> None:
    """For EFX in a language other than additive, this is EF1, and the exact check does the rest."""
    unit, valuation = unit_for(encoding, ratio), encoding.valuation
    if rule == "efx" and isinstance(valuation, Additive):
        most = most_envy(encoding, ratio, unit)
        program.at_least(
            envy := program.variable(0, most), envy_of(encoding, worth, theirs, ratio, unit)
        )
        for holdings, factor in ((theirs, ratio), (own, Fraction(-1))):
            for item, holds in holdings.items():
                if (lessening := valuation.values.get(good_of(item), 0) * factor) > 0:
                    program.at_most(envy, (1 - holds) * most + rounded_up(lessening, unit))
        return
    if rule != "envy-free":
        spared = _spare(program, encoding, theirs)
        theirs = {item: holds - spared.get(item, ZERO) for item, holds in theirs.items()}
        chores = {} if valuation.monotone else _spare(program, encoding, own)
        if chores:
            worth = encoding.below({item: own[item] - chores.get(item, ZERO) for item in own})
        program.at_most(total([*spared.values(), *chores.values()]), 1)
    program.at_most(envy_of(encoding, worth, theirs, ratio, unit), 0)


def _spare(program: Program, encoding: Encoding, holdings: Holdings) -> dict[str, Linear]:
    """For each item that matters to her, whether it is the one that EF1 lets her overlook."""
    named, every = set(encoding.valuation.goods), isinstance(encoding.valuation, Explicit)
    spared = {item: program.binary() for item in holdings if every or good_of(item) in named}
    for item, overlooked in spared.items():  # of several copies, it is the last
        program.at_most(overlooked, holdings[item] - holdings.get(next_copy(item), ZERO))
    return spared
