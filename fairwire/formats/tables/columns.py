"""Which column holds the names, and which hold something else than preferences."""

from typing import Any

from fairwire.errors import InputError
from fairwire.formats.amounts import amount
from fairwire.formats.grids import Row, place
from fairwire.formats.tables import headings
from fairwire.formats.tables.attributes import attributes
from fairwire.formats.tables.cells import is_preference


def name_column(header: Row, body: list[Row]) -> int:
    every = sorted({column for row in (header, *body) for column in row.cells})
    columns = [column for column in every if not is_remark(header, body, column)]

    def is_text(column: int) -> bool:
        return any(column in row.cells and not amount(row.cells[column]) for row in body)

    def is_all_names(column: int) -> bool:
        cells = [row.cells[column] for row in body if column in row.cells]
        return bool(cells) and not any(map(amount, cells)) and not all(map(is_preference, cells))

    def says_names(column: int) -> bool:
        heading = header.cells.get(column, "")
        return headings.heads_names(heading) and not headings.is_identifier(heading)

    first = (columns or every)[0]
    mails = (column for column in every if headings.is_mail(header.cells.get(column)))
    titles = [column for column in every[:1] if column not in columns]
    candidates = [
        *(column for column in columns if says_names(column) and is_all_names(column)),
        *([first] if is_text(first) and not headings.ordinal(header.cells.get(first)) else []),
        *(column for column in columns if is_all_names(column) and column < _choices_from(header)),
        *filter(is_all_names, mails),
        *(column for column in titles if not headings.is_time(header.cells[column])),
    ]
    if candidates:
        return candidates[0]
    if first in header.cells and not headings.heads_names(header.cells[first]):
        raise InputError(
            f"cell {place(body[0], first)} should name a player; add a first column of names, or, "
            f"if these numbers are the names, write 'player' in cell {place(header, first)}"
        )
    return first


def _choices_from(header: Row) -> float:
    places = (column for column, heading in header.cells.items() if headings.ordinal(heading))
    return min(places, default=float("inf"))


def is_remark(header: Row, body: list[Row], column: int) -> bool:
    """A good may be called Notes, so one with numbers under it is a good. A time is never."""
    heading = header.cells.get(column)
    if not headings.is_remark(heading):
        return False
    certain = headings.is_time(heading) and headings.plain(heading) != "date"
    return certain or not any(amount(row.cells.get(column)) for row in body)


def passed_over(header: Row, body: list[Row], names_at: int) -> list[int]:
    def is_idle(column: int, heading: object) -> bool:
        numbering = column < names_at and headings.is_numbering(heading)
        return numbering or headings.is_identifier(heading) or is_remark(header, body, column)

    return [at for at, heading in header.cells.items() if at != names_at and is_idle(at, heading)]


def players_attributes(
    header: Row, body: list[Row], columns: dict[int, str], *, comma_separated: bool
) -> dict[int, dict[str, Any]]:
    """For each row's number, the entitlement, budget and limits in `columns`."""
    found: dict[int, dict[str, Any]] = {row.number: {} for row in body}
    for column, key in columns.items():
        if (first := next(at for at in columns if columns[at] == key)) != column:
            cells = f"{place(header, first)} and {place(header, column)}"
            raise InputError(f"cells {cells} both head the players' {key}")
        given = {place(row, column): row.cells[column] for row in body if column in row.cells}
        read = attributes(key, given, comma_separated=comma_separated)
        for row in body:
            if (at := place(row, column)) in read:
                found[row.number][key] = read[at]
            elif key == "entitlement" and read:  # beside 70 and 30, the usual 1 would be a slip
                raise InputError(f"cell {at} is empty, but the others have an entitlement")
    return found
