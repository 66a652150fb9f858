"""What a user should be told before trusting an optimum."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from fairwire.model.goods.measures import peak, size
from fairwire.model.goods.valuations import GoodsValuation
from fairwire.solver.problem import Problem

_FAR_APART = 10  # times


def cautions(
    problem: Problem, valuations: Mapping[str, GoodsValuation], *, normalised: bool
) -> Iterator[str]:
    objective = problem.objective
    if objective.kind == "nash":
        if not any(number.numerator > 0 for each in valuations.values() for number in each.numbers):
            yield (
                "nash means nothing here, since nobody can be above 0 and all allocations tie; "
                "for chores, use leximin or utilitarian"
            )
    elif not normalised and not problem.all_bids:  # bids are all in money
        sizes = {player: size(each, problem.limits.copies) for player, each in valuations.items()}
        # By her largest value too, since one who names few goods has a small total on any scale.
        peaks = {p: peak(v) for p, v in valuations.items() if sizes[p]}
        low, high = (pick(peaks, key=sizes.__getitem__, default="") for pick in (min, max))
        if peaks and all(each[high] >= _FAR_APART * each[low] for each in (sizes, peaks)):
            yield (
                f"{objective.name} compares players whose scales are far apart: the values of "
                f"{high} come to {_figure(sizes[high])}, and those of {low} to "
                f"{_figure(sizes[low])}; unless these are in the same unit, pass -o normalise=true"
            )


def _figure(number: Fraction) -> str:
    return f"{float(number):,.10g}"
