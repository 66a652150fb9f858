"""TOML and JSON as nested tables, and the keys of those tables."""

import json
import re
import tomllib
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from fairwire.errors import InputError, shown, unknown


def parse(text: str) -> Any:
    """JSON or TOML, told apart by content."""
    if not text.strip():
        raise InputError("is empty")
    try:
        if re.match(r"\s*(//|\{|\[\s*[{\d])", text):
            return json.loads(text, object_pairs_hook=_without_repeats)
        return tomllib.loads(text)
    except json.JSONDecodeError as error:
        raise _syntax_error("JSON", error.msg, text, error.lineno, error.colno) from None
    except tomllib.TOMLDecodeError as error:
        if at := re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error)):
            raise _syntax_error("TOML", at[1], text, int(at[2]), int(at[3])) from None
        raise InputError(f"is not valid TOML: {error}") from None
    except RecursionError:
        raise InputError("is nested too deeply; a scenario needs fewer than ten levels") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number with thousands of digits") from None


def _syntax_error(language: str, problem: str, text: str, line: int, column: int) -> InputError:
    source = text.split("\n")[line - 1]
    near = source[max(column - 30, 0) : column + 30].strip()
    hint = ""
    if re.search("[\u201c\u201d\u2018\u2019]", near):
        hint = '; use straight quotes (")'
    elif "\xa0" in source:
        hint = "; the line holds a no-break space, so type its spaces again"
    return InputError(
        f"line {line}, column {column}: not valid {language} ({problem}) near {shown(near)}{hint}"
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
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
    fields = _without_repeats([(keyword(key), value) for key, value in given.items()])
    for key in fields:
        if allowed is not None and key not in allowed:
            raise unknown("key", key, allowed)
    for key in required:
        if fields.get(key) is None:
            raise InputError(f"the key {key!r} is missing")
    return {key: value for key, value in fields.items() if value is not None}


def rows(given: object, what: str) -> Sequence[Any]:
    if isinstance(given, str | bytes) or not isinstance(given, Sequence):
        raise InputError(f"{what} must be a list, not {shown(given)}")
    return given
