"""xlsx workbooks as rows of cells. Formulas count by their stored values, and are never run."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from fairwire.errors import InputError
from fairwire.formats.grids import Grid, Row, place, rows_of
from fairwire.wording import shown

_LARGEST_UNPACKED = 256 << 20


_HIDDEN = rb"""<(?:row|col) [^>]{0,300}hidden=["'](?:1|true)"""
_BOOK = "xl/workbook.xml"

# Strict Open XML is the same format under other names, which openpyxl does not know.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = b"http://schemas.openxmlformats.org/"
_USUAL_NAMES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"drawingml/main": b"drawingml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}


def read_workbook(data: bytes) -> list[Grid]:
    """The visible sheets that hold anything."""
    import openpyxl

    def opened(*, values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                raise InputError(f"unpacks to more than the limit of {_LARGEST_UNPACKED >> 20} MiB")
            book = archive.read(_BOOK) if _BOOK in archive.namelist() else b""
            parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            hides = any(re.search(_HIDDEN, archive.read(name)) for name in parts)
            data = _in_usual_names(archive) if _STRICT in book else data
        # A program that writes formulas without calculating them stores 0, and sets this.
        stale = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", book))
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            sheets = zip(
                opened(values=True).worksheets, opened(values=False).worksheets, strict=True
            )
            grids = [
                _sheet(*both, stale=stale) for both in sheets if both[0].sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any way, at any depth of openpyxl
        raise InputError(f"is not a readable xlsx workbook ({shown(str(error))})") from None
    return [grid._replace(hides=hides) for grid in grids if grid.rows]


def _in_usual_names(archive: zipfile.ZipFile) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            for strict, usual in _USUAL_NAMES.items():
                content = content.replace(_STRICT + strict, _USUAL + usual)
            copy.writestr(name, content)
    return buffer.getvalue()


def _sheet(values: Any, formulas: Any, *, stale: bool) -> Grid:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # what a file claims of its own size is often wrong

    def lines() -> Iterator[list[Any]]:
        both = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for number, (stored, written) in enumerate(both, 1):
            for column, (value, cell) in enumerate(zip(stored, written, strict=True)):
                is_text = value.data_type in ("s", "str")  # so its result was "", if it is None
                missing = (value.value is None and not is_text) or (stale and value.value == 0)
                if cell.data_type == "f" and missing:
                    raise InputError(
                        f"cell {place(Row(number, {}), column)} holds a formula that was never "
                        "calculated; open and save the file in a spreadsheet program, or type the "
                        "number"
                    )
            yield [cell.value for cell in stored]

    return Grid(rows_of(lines()), sheet=values.title)
