"""What a table's cells say: numbers, words such as yes and conflict, places, and names."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import normalize

from fairwire.errors import InputError, located
from fairwire.formats.amounts import Amount, amount, settle
from fairwire.formats.grids import Row, place
from fairwire.formats.tables import headings
from fairwire.model.names import clean_name
from fairwire.wording import shown

_SCORES = {
    **dict.fromkeys(["eager", "definitely", "must have", "love it", "strong yes"], 3),
    **dict.fromkeys(["yes", "y", "true", "x", "✓", "✔", "willing", "want", "interested"], 2),
    **dict.fromkeys(["maybe", "in a pinch", "if need be", "if needed", "neutral"], 1),
    **dict.fromkeys(["no", "n", "false", "not willing", "not interested"], 0),
}
_CONFLICTS = {"conflict", "conflict of interest", "coi", "forbidden", "cannot", "unavailable"}
_BLANKS = {"no response", "no answer", "no bid", "not entered"}
SCORED = "words, scored as yes 2, maybe 1 and no 0"
_WORDS = "yes, maybe, no or conflict"


class Preferences(NamedTuple):
    """By the name of the cell. One that is blank is in neither."""

    numbers: dict[str, Decimal]
    conflicts: set[str]
    kind: str | None  # "ranks" or "words", if the cells show it
    unit: str = ""  # a currency or %, if they show one


def _word(cell: object) -> str:
    return " ".join(str(cell)[:40].casefold().split())


@lru_cache(maxsize=1024)
def _place_in(word: str) -> int | None:
    return headings.ordinal(word)


def is_preference(cell: object) -> bool:
    if cell is None or amount(cell):
        return cell is not None
    return (word := _word(cell)) in _SCORES or word in _CONFLICTS or bool(_place_in(word))


def preferences(cells: Mapping[str, Any], *, comma_separated: bool) -> Preferences:
    amounts: dict[str, Amount] = {}
    scores, places, conflicts = dict[str, Decimal](), dict[str, Decimal](), set[str]()
    for at, cell in cells.items():
        if found := amount(cell):
            amounts[at] = found
        elif (word := _word(cell)) in _SCORES:
            scores[at] = Decimal(_SCORES[word])
        elif word in _CONFLICTS:
            conflicts.add(at)
        elif rank := _place_in(word):
            places[at] = Decimal(rank)
        elif word not in _BLANKS:
            raise not_a_number(at, cell)
    if scores and (amounts or places):
        word, number = next(iter(scores)), next(iter(amounts or places))
        raise InputError(
            f"cell {word} holds the word {shown(cells[word])}, and cell {number} holds "
            f"{shown(cells[number])}; use either words or numbers throughout"
        )
    numbers = scores or settle(amounts, comma_separated=comma_separated) | places
    kind = "words" if scores else "ranks" if places else None
    return Preferences(
        numbers, conflicts, kind, max((a.unit for a in amounts.values()), default="")
    )


def check_ranks(numbers: Mapping[str, Decimal]) -> None:
    for at, rank in numbers.items():
        if rank <= 0:
            raise InputError(
                f"cell {at}: {rank} is no rank, since 1 is the best; leave a good that is not "
                "ranked blank, or pass -o numbers=values if these are not ranks"
            )


def not_a_number(at: str, cell: object) -> InputError:
    return InputError(f"cell {at}: {shown(str(cell))} is not a number, nor one of {_WORDS}")


def name_at(row: Row, column: int) -> str:
    with located(f"cell {place(row, column)}"):
        return clean_name(re.sub(r"\s*[\n\t]\s*", " ", str(row.cells.get(column, ""))))


def distinct(named: Iterable[tuple[str, str]]) -> list[str]:
    """The names, from pairs of a name and its cell."""
    places: dict[str, str] = {}
    for name, cell in named:
        if places.setdefault(name, cell) != cell:
            raise InputError(f"cells {places[name]} and {cell} both hold the name {name!r}")
    return list(places)


def spelling_of(name: str) -> str:
    """What is the same when one name is typed in two ways."""
    return normalize("NFKC", name).casefold().rstrip(".")


class Spellings:
    """Names that people type again and again, each as it was first spelt."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self.warnings: dict[str, str] = {}

    @property
    def names(self) -> list[str]:
        return list(self._first.values())

    def at(self, row: Row, column: int) -> str:
        typed = name_at(row, column)
        name = self._first.setdefault(spelling_of(typed), typed)
        if name != typed:
            taken = f"cell {place(row, column)}: {shown(typed)} is taken for {shown(name)}"
            self.warnings.setdefault(typed, taken)
        return name
