"""Propositional formulas over goods, such as `piano & !(desk | "floor lamp")`.

They are parsed into trees and never evaluated as code. From tightest to loosest, the connectives
are `!`, `&`, `|` and `->`.
"""

import re
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple, TypeAlias

from fairwire.errors import InputError
from fairwire.model.names import clean_name
from fairwire.wording import shown

LONGEST = 100_000
DEEPEST = 50


class Node(NamedTuple):
    connective: str  # "!", "&" or "|"
    parts: tuple["Formula", ...]


Formula: TypeAlias = str | Node

_CONSTANTS = {"true": Node("&", ()), "false": Node("|", ())}
_SIGNS = {
    **dict.fromkeys(["!", "~", "¬", "not"], "!"),
    **dict.fromkeys(["&", "&&", "\u2227", "and"], "&"),
    **dict.fromkeys(["|", "||", "\u2228", "or"], "|"),
    **dict.fromkeys(["->", "→"], "->"),
    **{word: word for word in ("(", ")", *_CONSTANTS)},
}
_BARE = r"""(?!')(?:[^\s&|!~()"<>¬\u2227\u2228→-]|-(?!>))+"""
_DOUBLE_QUOTED = r'"(?P<double>(?:[^"\\]|\\.)*)"'
_SINGLE_QUOTED = r"'(?P<single>[^']*)'"
_TOKEN = re.compile(rf"{_DOUBLE_QUOTED}|{_SINGLE_QUOTED}|(?P<bare>{_BARE})|&&|\|\||->|\S")


class _Token(NamedTuple):
    kind: str  # a sign, "good", "end" or "stray"
    text: str
    column: int


def parse(text: object) -> Formula:
    if not isinstance(text, str):
        raise InputError(f"a formula must be text, not {shown(text)}")
    if len(text) > LONGEST:
        raise InputError(f"the formula is longer than {LONGEST:,} characters")
    tokens = [*_tokens(text), _Token("end", "", len(text) + 1)][::-1]

    def take(kind: str) -> bool:
        return tokens[-1].kind == kind and bool(tokens.pop())

    def fail(wanted: str) -> InputError:
        token = tokens[-1]
        found = "it ends" if token.kind == "end" else f"it has {shown(token.text)}"
        return InputError(
            f"the formula {shown(text)} needs {wanted} at column {token.column}, but {found}"
        )

    def implication(depth: int) -> Formula:
        premise = joined("|", lambda: joined("&", lambda: literal(depth)))
        return Node("|", (Node("!", (premise,)), implication(depth + 1))) if take("->") else premise

    def joined(connective: str, part: Callable[[], Formula]) -> Formula:
        parts = [part()]
        while take(connective):
            parts.append(part())
        return Node(connective, tuple(parts)) if len(parts) > 1 else parts[0]

    def literal(depth: int) -> Formula:
        if depth > DEEPEST:
            raise InputError(f"the formula is nested more than {DEEPEST} deep")
        if take("!"):
            return Node("!", (literal(depth + 1),))
        if take("("):
            inner = implication(depth + 1)
            if not take(")"):
                raise fail("')'")
            return inner
        if tokens[-1].kind in _CONSTANTS:
            return _CONSTANTS[tokens.pop().kind]
        if tokens[-1].kind != "good":
            raise fail("a good")
        return clean_name(tokens.pop().text)

    formula = implication(0)
    if not take("end"):
        raise fail("'&' or '|' (a name with spaces goes in quotes)")
    return formula


def _tokens(text: str) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text):
        word, column = found[0], found.start() + 1
        if found.lastgroup == "double":
            yield _Token("good", re.sub(r"\\(.)", r"\1", found["double"]), column)
        elif found.lastgroup == "single":
            yield _Token("good", found["single"], column)
        else:
            otherwise = "good" if found.lastgroup == "bare" else "stray"
            yield _Token(_SIGNS.get(word.casefold(), otherwise), word, column)


def holds(formula: Formula, bundle: Container[str]) -> bool:
    if isinstance(formula, str):
        return formula in bundle
    truths = (holds(part, bundle) for part in formula.parts)
    return all(truths) if formula.connective == "&" else any(truths) != (formula.connective == "!")


def atoms(formula: Formula) -> Iterator[str]:
    if isinstance(formula, str):
        yield formula
    else:
        for part in formula.parts:
            yield from atoms(part)


def is_positive(formula: Formula) -> bool:
    if isinstance(formula, str):
        return True
    return formula.connective != "!" and all(map(is_positive, formula.parts))


def write(formula: Formula, spell: Callable[[str], str] = str, inside: str = "|") -> str:
    if isinstance(formula, str):
        name = spell(formula)
        if re.fullmatch(_BARE, name) and name.casefold() not in _SIGNS:
            return name
        return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'
    connective, parts = formula
    if not parts:
        return "true" if connective == "&" else "false"
    text = f" {connective} ".join(write(part, spell, connective) for part in parts)
    if connective == "!":
        return f"!{text}"
    return f"({text})" if "|&!".index(connective) < "|&!".index(inside) else text
