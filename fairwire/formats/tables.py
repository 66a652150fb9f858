"""A table of additive values, with players in rows and goods in columns.

Titles above the header and totals that say they are totals are passed over. Whatever else could be
read in two ways is an error that names the cell.
"""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.amounts import amount, settle
from fairwire.formats.grids import Grid, Row, place
from fairwire.model.goods.valuations import Additive
from fairwire.model.names import clean_name
from fairwire.wording import listed, shown

_CORNER = re.compile(
    r"(?i)(\w+[ _])?(name|player|agent|person|people|student|heir|voter|bidder|participant|who|id)"
    r"s?([ _](name|id))?$"
)
_TOTAL = re.compile(
    r"(?i)\W*((grand|sub|column|row)\W*)?(totals?\b.*|sums?|summe|(ins)?gesamt|totaal|totale|somme|Σ)\W*"
)
_STATISTIC = re.compile(r"(?i)\W*(average|avg|mean|median|minimum|maximum|count)\W*")
_NUMBERING = re.compile(r"(?i)#|(no|nr|number|row|index|(.*[ _])?id)\.?")
_REMARK = re.compile(r"(?i)(notes?|comments?|remarks?|e-?mail( address)?|timestamp)")


def read_sheets(grids: list[Grid]) -> dict[str, Any]:
    """The one sheet of a workbook that has numbers in it."""
    tables = [grid for grid in grids if any(_has_numbers(row) for row in grid.rows)]
    if len(tables) > 1:
        sheets = listed(shown(grid.sheet) for grid in tables)
        raise InputError(f"the sheets {sheets} all hold numbers; hide or delete all but one")
    return read_table(tables[0] if tables else Grid([]))


def read_table(grid: Grid) -> dict[str, Any]:
    rows = [row for row in grid.rows if not _is_comment(row)]
    if not any(map(_has_numbers, rows)):
        raise InputError("is neither a scenario nor a table of players and their values for goods")
    header, body = _find_header(rows)
    names_at = _name_column(header, body)
    columns = _goods_columns(header, body, names_at)
    values = _values(body, columns, comma_separated=grid.delimiter == ",")
    body = _without_total_rows(body, names_at, columns, values)
    columns = _without_total_columns(header, body, columns, values)
    goods = _names([(header, column) for column in columns])
    players = {}
    for name, row in zip(_names([(row, names_at) for row in body]), body, strict=True):
        with located(f"row {row.number}"):
            worths = (Fraction(values[row.number][column]) for column in columns)
            players[name] = Additive(dict(zip(goods, worths, strict=True)))
    return {"goods": goods, "players": players}


def _has_numbers(row: Row) -> bool:
    return len(row.cells) > 1 and any(map(amount, row.cells.values()))


def _is_comment(row: Row) -> bool:
    return str(next(iter(row.cells.values()))).startswith("# ")


def _find_header(rows: list[Row]) -> tuple[Row, list[Row]]:
    """The widest row above the numbers. Of several, the one whose corner says so, or the first."""
    edge = min(min(row.cells) for row in rows)
    widths = [len(row.cells.keys() | {edge}) for row in rows]  # the corner may be empty
    widest = max(widths)
    start = next(at for at, width in enumerate(widths) if width >= widest - 1)
    numbers = next((at for at in range(start, len(rows)) if _has_numbers(rows[at])), start)

    def cornered(at: int) -> bool:
        return bool(_CORNER.match(str(rows[at].cells.get(edge, "name"))))

    candidates = range(start, numbers + (edge in rows[numbers].cells and cornered(numbers)))
    at = max(candidates, key=lambda at: (widths[at], cornered(at)), default=start)
    header, body = rows[at], rows[at + 1 :]
    first = min(column for row in (header, *body) for column in row.cells)
    corner, *labels = header.cells.values()
    if (
        labels
        and all(map(amount, labels))
        and first in header.cells
        and not _CORNER.match(str(corner))
    ):
        raise InputError(
            f"row {header.number} looks like a player, so the header is missing; name the goods in "
            f"a row above it, or, if these are their names, "
            f"write 'player' in cell {place(header, first)}"
        )
    if not body:
        raise InputError(f"no players follow the header in row {header.number}")
    return header, body


def _name_column(header: Row, body: list[Row]) -> int:
    columns = sorted({column for row in (header, *body) for column in row.cells})
    columns = [column for column in columns if not _REMARK.fullmatch(str(header.cells.get(column)))]

    def is_text(column: int) -> bool:
        return any(column in row.cells and not amount(row.cells[column]) for row in body)

    def is_all_text(column: int) -> bool:
        return is_text(column) and not any(amount(row.cells.get(column)) for row in body)

    first = columns[0]
    if (found := first if is_text(first) else next(filter(is_all_text, columns), None)) is not None:
        return found
    if first in header.cells and not _CORNER.match(str(header.cells[first])):
        raise InputError(
            f"cell {place(body[0], first)} should name a player; add a first column of names, or, "
            f"if these numbers are the names, write 'player' in cell {place(header, first)}"
        )
    return first


def _goods_columns(header: Row, body: list[Row], names_at: int) -> list[int]:
    for row in body:
        for column, cell in row.cells.items():
            if column > names_at and column not in header.cells:
                raise InputError(
                    f"cell {place(row, column)} holds {shown(cell)}, but cell "
                    f"{place(header, column)} names no good"
                )

    def is_remark(column: int) -> bool:
        numbers = any(amount(row.cells.get(column)) for row in body)
        return bool(_REMARK.fullmatch(str(header.cells[column]))) and not numbers

    def is_numbering(column: int) -> bool:
        return column < names_at and bool(_NUMBERING.fullmatch(str(header.cells[column])))

    return [at for at in header.cells if at != names_at and not (is_remark(at) or is_numbering(at))]


Values = dict[int, dict[int, Decimal]]


def _values(body: list[Row], columns: list[int], *, comma_separated: bool) -> Values:
    amounts = {}
    for row in body:
        if not any(column in row.cells for column in columns):
            column, cell = next(iter(row.cells.items()))
            raise InputError(
                f"cell {place(row, column)} holds {shown(cell)} with no values beside it; "
                "write a 0 there if that is a player, and delete the row if not"
            )
        for column in columns:
            if (found := amount(cell := row.cells.get(column, 0))) is None:
                raise InputError(f"cell {place(row, column)}: {shown(str(cell))} is not a number")
            amounts[place(row, column)] = found
    settled = settle(amounts, comma_separated=comma_separated)
    return {row.number: {at: settled[place(row, at)] for at in columns} for row in body}


def _sums(lines: Iterable[list[Decimal]]) -> list[Decimal]:
    return [sum(each, Decimal(0)) for each in zip(*lines, strict=True)]


def _is_sum(claimed: list[Decimal], sums: list[Decimal]) -> bool:
    """Allowing for a total of fractions that was rounded apart from its parts."""

    def slack(whole: Decimal) -> Decimal:
        places = -int(whole.as_tuple().exponent)
        return max(Decimal(1).scaleb(-places) if places > 1 else Decimal(0), abs(whole) / 10**9)

    return bool(sums) and all(abs(a - b) <= slack(a) for a, b in zip(claimed, sums, strict=True))


def _lookalikes(lines: dict[int, list[Decimal]], *, anywhere: bool) -> Iterator[int]:
    """Lines that are the sum of two or more before them, or of all the others."""
    everything, before = _sums(lines.values()), list[Decimal]()
    for seen, (key, line) in enumerate(lines.items()):
        if sum(map(bool, line)) > 1 and len(lines) > 2 and (anywhere or seen == len(lines) - 1):
            others = [whole - own for whole, own in zip(everything, line, strict=True)]
            if _is_sum(line, others) or (
                seen > 1 and seen >= len(lines) - 3 and _is_sum(line, before)
            ):
                yield key
        before = _sums([before, line]) if before else line


def _without_total_rows(
    body: list[Row], names_at: int, columns: list[int], values: Values
) -> list[Row]:
    lines = {row.number: [values[row.number][column] for column in columns] for row in body}
    labels = {row.number: (place(row, names_at), row.cells.get(names_at, "")) for row in body}
    kept = _without_totals(lines, labels, "row")
    return [row for row in body if row.number in kept]


def _without_total_columns(
    header: Row, body: list[Row], columns: list[int], values: Values
) -> list[int]:
    lines = {column: [values[row.number][column] for row in body] for column in columns}
    labels = {column: (place(header, column), header.cells[column]) for column in columns}
    return _without_totals(lines, labels, "column")


def _without_totals(
    lines: dict[int, list[Decimal]], labels: dict[int, tuple[str, Any]], what: str
) -> list[int]:
    kind = "player" if what == "row" else "good"
    marked = [key for key in lines if _TOTAL.fullmatch(str(labels[key][1]) or "total")]
    kept = [key for key in lines if key not in marked]
    sums = _sums(lines[key] for key in kept)
    for key, (cell, label) in labels.items():
        if key in marked and not _is_sum(lines[key], sums):
            problem = "is not the sum of the others" if label else "has no name"
        elif _STATISTIC.fullmatch(str(label)):
            problem = "looks like a summary"
        else:
            continue
        named = f"the {what} {shown(label)}" if label else f"this {what}"
        raise InputError(
            f"cell {cell}: {named} {problem}; delete it, or give the {kind} another name"
        )
    for key in () if marked else _lookalikes(lines, anywhere=what == "row"):
        cell, label = labels[key]
        raise InputError(
            f"cell {cell}: the {what} {shown(label)} is the sum of others; name it Total, "
            f"or, if it is a {kind}, add a real Total {what}"
        )
    if not kept:
        raise InputError(f"the table has no {kind}")
    return kept


def _names(cells: list[tuple[Row, int]]) -> list[str]:
    places: dict[str, str] = {}
    for row, column in cells:
        cell = place(row, column)
        with located(f"cell {cell}"):
            name = clean_name(re.sub(r"\s*[\n\t]\s*", " ", str(row.cells[column])))
        if places.setdefault(name, cell) != cell:
            raise InputError(f"cells {places[name]} and {cell} both hold the name {name!r}")
    return list(places)
