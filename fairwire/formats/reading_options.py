"""The options that say how a scenario's numbers are to be read."""

from bisect import bisect_right
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from fairwire.errors import InputError, located, unknown
from fairwire.model.fields import keyword, table
from fairwire.model.goods.measures import scaled
from fairwire.model.goods.valuations import Additive, GoodsValuation
from fairwire.wording import shown

_CHOICES = {
    "numbers": ("values", "costs", "ranks"),
    "rows": ("players", "goods"),
    "omitted": ("zero", "forbidden"),
}


class ReadingOptions(NamedTuple):
    """None where the user has not said, and the file may tell."""

    numbers: str | None = None
    rows: str | None = None
    omitted: str | None = None

    def given(self) -> dict[str, str]:
        return {name: word for name, word in self._asdict().items() if word}


def reading_options(options: Mapping[str, Any]) -> ReadingOptions:
    chosen = {name: keyword(word) for name, word in table(options).items() if name in _CHOICES}
    for name, word in chosen.items():
        if word not in _CHOICES[name]:
            with located(f"option {name}"):
                raise unknown("value", word, _CHOICES[name])
    return ReadingOptions(**chosen)


def as_values(valuation: Any, numbers: str | None, goods: int) -> Any:
    """A valuation whose numbers are costs or ranks, as one of values."""
    if valuation is None or numbers in (None, "values"):
        return valuation
    if not isinstance(valuation, Additive):
        raise InputError(f"the option numbers = {numbers} is for tables and additive valuations")
    if numbers == "costs":
        return scaled(valuation, Fraction(-1))
    for good, rank in valuation.values.items():
        if rank <= 0:
            raise InputError(f"the rank of {shown(good)} is {float(rank):g}, and 1 is the best")
    # A good scores the number of goods strictly below it, and those left out tie for last.
    ranks = sorted(valuation.numbers)
    return Additive({g: goods - bisect_right(ranks, rank) for g, rank in valuation.values.items()})


def left_out(valuation: Any, goods: tuple[str, ...]) -> list[str]:
    if not isinstance(valuation, GoodsValuation):
        return []
    mentioned = set(valuation.goods)
    return [good for good in goods if good not in mentioned]
