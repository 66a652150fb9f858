"""Delimited text and xlsx workbooks as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from fairwire.errors import InputError
from fairwire.wording import shown

MOST_CELLS = 2_000_000
_LARGEST_UNPACKED = 256 << 20
_DELIMITERS = "\t;,|"


class Row(NamedTuple):
    number: int
    cells: dict[int, Any]  # by column, from 0; empty cells are left out


class Grid(NamedTuple):
    rows: list[Row]  # empty rows are left out
    delimiter: str = ""
    sheet: str = ""


def place(row: Row, column: int) -> str:
    """A cell's name in a spreadsheet, such as C7."""
    letters, left = "", column + 1
    while left:
        left, letter = divmod(left - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row.number}"


def read_delimited(text: str) -> Grid:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text)
    if text.count(delimiter) > MOST_CELLS:
        raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return Grid(_rows(reader), delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _delimiter(text: str) -> str:
    """The first that divides most lines. Commas come late, because they also occur in numbers."""
    unquoted = re.sub(r'"[^"]*"', "", text[:200_000])
    lines = list(islice(filter(str.strip, unquoted.split("\n")), 200))
    divided = {mark: sum(mark in line.strip() for line in lines) for mark in _DELIMITERS}
    return next(mark for mark in _DELIMITERS if divided[mark] >= 0.66 * max(divided.values()))


def read_workbook(data: bytes) -> list[Grid]:
    """The visible sheets that hold anything."""
    import openpyxl

    def opened(*, values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                raise InputError(f"unpacks to more than the limit of {_LARGEST_UNPACKED >> 20} MiB")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            sheets = zip(
                opened(values=True).worksheets, opened(values=False).worksheets, strict=True
            )
            grids = [_sheet(*both) for both in sheets if both[0].sheet_state == "visible"]
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any way, at any depth of openpyxl
        raise InputError(f"is not a readable xlsx workbook ({shown(str(error))})") from None
    return [grid for grid in grids if grid.rows]


def _sheet(values: Any, formulas: Any) -> Grid:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # what a file claims of its own size is often wrong
    rows = _rows(values.iter_rows(values_only=True))
    stored = {row.number: row.cells for row in rows}
    for number, cells in enumerate(formulas.iter_rows(), 1):
        for column, cell in enumerate(cells):
            if cell.data_type == "f" and column not in stored.get(number, ()):
                raise InputError(
                    f"cell {place(Row(number, {}), column)} holds a formula but no value for it; "
                    "open and save the file in a spreadsheet program, or type the number"
                )
    return Grid(rows, sheet=values.title)


def _rows(lines: Iterable[Sequence[Any]]) -> list[Row]:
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
