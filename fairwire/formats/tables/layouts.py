"""Finding a table's header, and from it the table's layout."""

from fairwire.errors import InputError
from fairwire.formats.amounts import amount
from fairwire.formats.grids import Grid, Row, place
from fairwire.formats.reading_options import ReadingOptions
from fairwire.formats.tables import bids, choices, headings, matrix
from fairwire.formats.tables.cells import is_preference, not_a_number
from fairwire.formats.understood import Reading
from fairwire.wording import listed, shown

_MOST_TITLES = 20  # rows above a header that is known by its words


def read_sheets(grids: list[Grid], options: ReadingOptions) -> Reading:
    """The one sheet of a workbook that has preferences in it."""
    tables = [grid for grid in grids if any(map(_has_numbers, grid.rows))]
    if len(tables) > 1:
        sheets = listed(shown(grid.sheet) for grid in tables)
        raise InputError(f"the sheets {sheets} all hold numbers; hide or delete all but one")
    wide = sorted(grids, key=lambda grid: -sum(len(row.cells) > 1 for row in grid.rows))
    document, understood = read_table(grid := next(iter(tables or wide), Grid([])), options)
    if understood and grid.hides:
        hidden = (
            "the workbook hides some rows or columns, and they are read too; delete any that "
            "should not count"
        )
        understood = understood.with_warning(hidden)
    return Reading(document, understood)


def read_table(grid: Grid, options: ReadingOptions) -> Reading:
    rows, commas = [row for row in grid.rows if not _is_comment(row)], grid.delimiter == ","
    for at, header in enumerate(rows[:-1][:_MOST_TITLES]):
        if any(map(amount, header.cells.values())):
            break
        if any(len(title.cells) >= len(header.cells) for title in rows[:at]):
            continue
        if choices.is_header(header, body := rows[at + 1 :], options):
            return choices.read(header, body, options, comma_separated=commas)
        if columns := bids.columns_in(header, body):
            return bids.read(header, body, columns, options, comma_separated=commas)
    wide = [row for row in rows if len(row.cells) > 1]
    if len(wide) < 2 and not any(map(_has_numbers, rows)):
        raise InputError("is neither a scenario nor a table of players and their values for goods")
    if not any(map(_has_preferences, rows)):
        column, cell = list(wide[1].cells.items())[1]
        raise not_a_number(place(wide[1], column), cell)
    return matrix.read(*_find_header(rows), options, comma_separated=commas)


def _has_preferences(row: Row) -> bool:
    return len(row.cells) > 1 and any(map(is_preference, row.cells.values()))


def _find_header(rows: list[Row]) -> tuple[Row, list[Row]]:
    """The widest row above the numbers. Of several, the one whose corner says so, or the first."""
    edge = min(min(row.cells) for row in rows)
    widths = [len(row.cells.keys() | {edge}) for row in rows]  # the corner may be empty
    widest = max(widths)
    start = next(at for at, width in enumerate(widths) if width >= widest - 1)
    # Goods may be called x and y, so the first row is not taken for data by such words.
    numbers = next(
        (
            at
            for at in range(start, len(rows))
            if (_has_preferences if at > start else _has_numbers)(rows[at])
        ),
        start,
    )

    def cornered(at: int) -> bool:
        return headings.heads_names(rows[at].cells.get(edge, "name"))

    candidates = range(start, numbers + (edge in rows[numbers].cells and cornered(numbers)))
    at = max(candidates, key=lambda at: (widths[at], cornered(at)), default=start)
    header, body = rows[at], rows[at + 1 :]
    first = min(column for row in (header, *body) for column in row.cells)
    corner, *labels = header.cells.values()
    if (
        labels
        and all(map(amount, labels))
        and first in header.cells
        and not headings.heads_names(corner)
    ):
        raise InputError(
            f"row {header.number} looks like a player, so the header is missing; name the goods in "
            f"a row above it, or, if these are their names, "
            f"write 'player' in cell {place(header, first)}"
        )
    if not body:
        raise InputError(f"no players follow the header in row {header.number}")
    return header, body


def _has_numbers(row: Row) -> bool:
    return len(row.cells) > 1 and any(map(amount, row.cells.values()))


def _is_comment(row: Row) -> bool:
    return str(next(iter(row.cells.values()))).startswith("# ")
