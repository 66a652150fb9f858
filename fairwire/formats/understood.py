"""What a reader made of a file that does not spell its meaning out, for the user to check."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fairwire.formats.reading_options import ReadingOptions
from fairwire.wording import counted, listed

_NEGATIVE_COSTS = (
    "the costs are below 0, which makes each chore something that the players want; if a lower "
    "number means worse, pass -o numbers=values"
)


class Understood(NamedTuple):
    summary: str = ""
    warnings: tuple[str, ...] = ()
    options: ReadingOptions = ReadingOptions()  # those that the user gave
    percentages: bool = False  # whether the numbers were written as such

    def with_warning(self, warning: str) -> "Understood":
        return self._replace(warnings=(*self.warnings, warning))


class Reading(NamedTuple):
    document: Any  # in a scenario file's structure
    understood: Understood | None = None  # None for a scenario file, which says it all itself


def reading_of(
    document: dict[str, Any],
    options: ReadingOptions,
    *,
    layout: str,
    numbers: str,
    words: str | None = None,
    percentages: bool = False,
    passed_over: Sequence[str] = (),
    remarks: Sequence[str] = (),
    warnings: Sequence[str] = (),
) -> Reading:
    """`numbers` is how the document's numbers are to be read, and `words` what they were."""
    chosen = {"numbers": numbers, "omitted": options.omitted}
    players, goods = (counted(len(document[key]), key[:-1]) for key in ("players", "goods"))
    parts = [f"{players} {layout}, {goods}, {words or numbers}", *remarks]
    parts += ["what a player left out is forbidden to her"] * (options.omitted == "forbidden")
    parts += [f"passed over {listed(passed_over)}"] * bool(passed_over)
    if numbers == "costs" and _are_all_below_0(document["players"]):
        warnings = [*warnings, _NEGATIVE_COSTS]
    return Reading(
        document | {"options": document.get("options", {}) | chosen},
        Understood("; ".join(parts), tuple(warnings), options, percentages),
    )


def _are_all_below_0(players: Sequence[dict[str, Any]]) -> bool:
    numbers = [n for each in players for n in getattr(each["valuation"], "numbers", ()) if n]
    return bool(numbers) and max(numbers) < 0
