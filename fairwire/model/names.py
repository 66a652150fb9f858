"""Names of players and goods: any visible text, in one spelling."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from numbers import Integral

from fairwire.errors import InputError
from fairwire.wording import shown

LONGEST = 100

# Controls, surrogates and line breaks; and the marks that reverse the text that follows them.
_HIDDEN_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_DIRECTION_MARKS = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def clean_name(name: object) -> str:
    """`name` without stray spaces, and with its accents composed, so that equal looks are equal.

    A whole number stands for its digits, since names are text on the wire and in every file.
    """
    if not isinstance(name, str):
        if isinstance(name, bool) or not isinstance(name, Integral):
            raise InputError(f"a name must be text in quotes or a whole number, not {shown(name)}")
        if abs(int(name)) >= 10**LONGEST:
            raise InputError(f"a number that is a name may have at most {LONGEST} digits")
        name = str(int(name))
    return _cleaned(name)


@lru_cache(maxsize=1 << 15)  # every player names the same goods
def _cleaned(name: str) -> str:
    text = unicodedata.normalize("NFC", name.replace("\xa0", " ").strip().strip("\u200b\ufeff"))
    if not text:
        raise InputError("a name must not be empty")
    if len(text) > LONGEST:
        raise InputError(f"the name {shown(text)} is longer than {LONGEST} characters")
    if not text.isprintable() and any(
        char in _DIRECTION_MARKS or unicodedata.category(char) in _HIDDEN_CATEGORIES
        for char in text
    ):
        raise InputError(f"the name {shown(text)} holds a control character")
    return text


def distinct_names(names: Iterable[object], what: str) -> tuple[str, ...]:
    places: dict[str, int] = {}
    for place, name in enumerate(map(clean_name, names), 1):
        if name in places:
            raise InputError(f"{what} {places[name]} and {place} are both named {name!r}")
        places[name] = place
    return tuple(places)
