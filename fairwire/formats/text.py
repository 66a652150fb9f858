"""The one place where a user's file becomes text, however an editor saved it."""

import codecs
import os
import unicodedata
from itertools import islice
from os import PathLike

from fairwire.errors import InputError, located
from fairwire.examples_folder import EXAMPLES
from fairwire.formats.code_pages import code_page
from fairwire.wording import printable

LARGEST = 64 << 20

Path = str | PathLike[str]

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def _if_an_example(path: Path) -> str:
    """The manual names files that a clone has, and that an installed wheel keeps inside."""
    folder, name = os.path.split(os.path.normpath(path))
    if folder == "examples" and name in os.listdir(EXAMPLES) and not os.path.exists(path):
        return "; `fairwire example all` writes the examples into this folder"
    return ""


def read_bytes(path: Path, largest: int = LARGEST) -> bytes:
    too_large = InputError(f"is larger than the limit of {largest >> 20:,} MiB")
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > largest:
                raise too_large
            # A pipe tells no size. In steps, since one read would set aside room for the limit.
            data = b"".join(islice(iter(lambda: file.read(1 << 20), b""), (largest >> 20) + 1))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}{_if_an_example(path)}") from None
    if len(data) > largest:
        raise too_large
    return data


def check_replaceable(path: Path | None, *openings: bytes) -> None:
    """Before long work: an output can be written, and replaces at most one of its own kind."""
    if path is None:
        return
    name = printable(str(path))
    if os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"cannot write {name}: there is no such folder, or it is one")
    if os.path.isfile(path) and os.path.getsize(path):
        with located(name), open(path, "rb") as file:
            if not file.read(100).removeprefix(codecs.BOM_UTF8).startswith(openings):
                raise InputError("already exists, and holds something else; name another file")


def write_bytes(path: Path, data: bytes) -> None:
    try:
        with open(path, "wb") as file:
            file.write(data)
    except OSError as error:
        raise InputError(f"cannot write {printable(str(path))}: {error.strerror}") from None


def read_text(path: Path, largest: int = LARGEST) -> str:
    return decode(read_bytes(path, largest))


def decode(data: bytes) -> str:
    """Text with plain line ends and composed accents, and no mark at its start or end."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not readable text; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError("is not a text file")
    text = (
        unicodedata.normalize("NFC", text).lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n")
    )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def guessed_code_page(data: bytes) -> str | None:
    """Its code page, if only the detector vouches for that."""
    encoding = _encoding(data)
    return None if encoding.startswith("utf") or encoding == "cp1252" else encoding


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) // 4:
        return "utf-16-be"
    if b"\0" in data:
        raise InputError("is not a text file")
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return code_page(data) if _is_no_utf8(data) else "utf-8"
    return "utf-8"


def _is_no_utf8(data: bytes) -> bool:
    """If most of its accents are good UTF-8, it is that with a damaged spot, not a code page."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) < 2 * damaged
