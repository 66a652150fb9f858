"""TOML and JSON as nested tables."""

import json
import re
import tomllib
from typing import Any

from fairwire.errors import InputError
from fairwire.model.fields import without_repeats
from fairwire.wording import shown


def parse(text: str) -> Any:
    """JSON or TOML, told apart by content."""
    if not text.strip():
        raise InputError("is empty")
    try:
        if re.match(r"\s*(//|\{|\[\s*[{\d])", text):
            return json.loads(text, object_pairs_hook=without_repeats)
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
