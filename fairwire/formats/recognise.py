"""Any file that describes a division problem, as a scenario's structure. Content decides first."""

import os
import re
from typing import Any

from fairwire.errors import InputError
from fairwire.formats import cats, documents, grids, preflib, tables
from fairwire.formats.text import Path, decode, read_bytes

_JSON_OR_FENCE = r"\s*(\{|```)"
_TOML_HEADING = r"""\[\[?[\w. "']+\]\]?[ \t]*(#.*)?$"""
_TOML_KEY = r"""["']?(protocol|players|goods)["']?[ \t]*="""
_DOCUMENT = re.compile(
    rf"{_JSON_OR_FENCE}|(?:.*\n)*?[ \t]*({_TOML_HEADING}|{_TOML_KEY})", re.IGNORECASE | re.MULTILINE
)


def read_document(path: Path) -> Any:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return tables.read_sheets(grids.read_workbook(data))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV")
    text, extension = decode(data), os.path.splitext(path)[1].casefold()
    if preflib.is_preflib(text) or extension in (".soc", ".soi", ".toc", ".toi", ".cat"):
        return preflib.read_preflib(text)
    if cats.is_cats(text):
        return cats.read_cats(text)
    if not text.strip() or _DOCUMENT.match(text[:20_000]):
        return documents.parse(text)
    try:
        return tables.read_table(grids.read_delimited(text))
    except InputError:
        if extension in (".toml", ".json"):
            return documents.parse(text)  # its complaint will be the more useful one
        raise
