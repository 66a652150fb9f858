"""Any file that describes a division problem, as a scenario's structure. Content decides first."""

import os
import re
from typing import Any

from fairwire.errors import InputError
from fairwire.formats import cats, documents, grids, preflib, workbooks
from fairwire.formats.reading_options import ReadingOptions
from fairwire.formats.tables import layouts
from fairwire.formats.text import Path, decode, guessed_code_page, read_bytes
from fairwire.formats.understood import Reading, reading_of

_JSON_OR_FENCE = r"\s*(\{|```)"
_TOML_HEADING = r"""\[\[?[\w. "']+\]\]?[ \t]*(#.*)?$"""
_TOML_KEY = r"""["']?(protocol|players|goods)["']?[ \t]*="""
_DOCUMENT = re.compile(
    rf"{_JSON_OR_FENCE}|(?:.*\n)*?[ \t]*({_TOML_HEADING}|{_TOML_KEY})", re.IGNORECASE | re.MULTILINE
)


def read_document(path: Path, options: ReadingOptions) -> Reading:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return layouts.read_sheets(workbooks.read_workbook(data), options)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV")
    reading = _read_text(decode(data), os.path.splitext(path)[1].casefold(), options)
    if (understood := reading.understood) and (page := guessed_code_page(data)):
        doubt = f"its code page is taken to be {page}; if names look wrong, save it as UTF-8"
        return reading._replace(understood=understood.with_warning(doubt))
    return reading


def _read_text(text: str, extension: str, options: ReadingOptions) -> Reading:
    if preflib.is_preflib(text) or extension in (".soc", ".soi", ".toc", ".toi", ".cat"):
        document, kind = preflib.read_preflib(text)
        return _scored(document, options, "in PrefLib's format", kind)
    if cats.is_cats(text):
        return _scored(cats.read_cats(text), options, "in CATS's format", "XOR bids")
    if not text.strip() or _DOCUMENT.match(text[:20_000]):
        return Reading(documents.parse(text))
    try:
        return layouts.read_table(grids.read_delimited(text), options)
    except InputError:
        if extension in (".toml", ".json"):
            return Reading(documents.parse(text))  # its complaint will be the more useful one
        raise


def _scored(document: dict[str, Any], options: ReadingOptions, layout: str, kind: str) -> Reading:
    """These formats say themselves what their numbers are."""
    if options.rows == "goods" or options.numbers == "costs":
        raise InputError(f"holds {kind}, so the options rows and numbers do not apply to it")
    return reading_of(document, options, layout=layout, numbers="values", words=kind)
