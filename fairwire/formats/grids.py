"""Rows of cells, and delimited text as such."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from fairwire.errors import InputError

MOST_CELLS = 2_000_000
_DELIMITERS = "\t;,|"


class Row(NamedTuple):
    number: int
    cells: dict[int, Any]  # by column, from 0; empty cells are left out
    turned: bool = False  # whether it is really a column of the file, and its cells lie in rows


class Grid(NamedTuple):
    rows: list[Row]  # empty rows are left out
    delimiter: str = ""
    sheet: str = ""
    hides: bool = False  # some of its rows or columns


def place(row: Row, column: int) -> str:
    """A cell's name in a spreadsheet, such as C7."""
    letters, (left, number) = "", (row.number, column) if row.turned else (column + 1, row.number)
    while left:
        left, letter = divmod(left - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{number}"


def transposed(rows: Sequence[Row]) -> list[Row]:
    """The columns as rows, whose cells keep their names."""
    columns = sorted({column for row in rows for column in row.cells})
    return [
        Row(at + 1, {row.number: row.cells[at] for row in rows if at in row.cells}, turned=True)
        for at in columns
    ]


def read_delimited(text: str) -> Grid:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text)
    if text.count(delimiter) > MOST_CELLS:
        raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return Grid(rows_of(reader), delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _delimiter(text: str) -> str:
    """The first that divides most lines. Commas come late, because they also occur in numbers."""
    unquoted = re.sub(r'"[^"]*"', "", text[:200_000])
    lines = list(islice(filter(str.strip, unquoted.split("\n")), 200))
    divided = {mark: sum(mark in line.strip() for line in lines) for mark in _DELIMITERS}
    return next(mark for mark in _DELIMITERS if divided[mark] >= 0.66 * max(divided.values()))


def rows_of(lines: Iterable[Sequence[Any]]) -> list[Row]:
    rows, seen = [], 0
    for number, line in enumerate(lines, 1):
        if (seen := seen + len(line) + 1) > 2 * MOST_CELLS:
            raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
        tidy = (
            cell.replace("\u200b", "").strip() if isinstance(cell, str) else cell for cell in line
        )
        if cells := {column: cell for column, cell in enumerate(tidy) if cell not in ("", None)}:
            rows.append(Row(number, cells))
    return rows
