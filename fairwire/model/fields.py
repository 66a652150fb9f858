"""Tables and lists as people write them, in a file or in Python."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from fairwire.errors import InputError, unknown
from fairwire.model.arrays import unboxed
from fairwire.wording import shown


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {shown(key)} appears twice in one object")
        found[key] = value
    return found


def keyword(word: object) -> str:
    """A key as we spell it: lower case, with no stray spaces and no hyphens."""
    return str(word).strip().casefold().replace("-", "_")


def table(
    given: object, allowed: Collection[str] | None = None, required: Collection[str] = ()
) -> dict[str, Any]:
    """`given` under tidied keys. Null counts as absent, and an unknown key is an error."""
    if not isinstance(given, Mapping):
        raise InputError(f"expected a table of keys and values, not {shown(given)}")
    fields = without_repeats([(keyword(key), value) for key, value in given.items()])
    for key in fields:
        if allowed is not None and key not in allowed:
            raise unknown("key", key, allowed)
    for key in required:
        if fields.get(key) is None:
            raise InputError(f"the key {key!r} is missing")
    return {key: value for key, value in fields.items() if value is not None}


def rows(given: object, what: str) -> Sequence[Any]:
    given = unboxed(given)
    if isinstance(given, str | bytes) or not isinstance(given, Sequence):
        raise InputError(f"{what} must be a list, not {shown(given)}")
    return given
