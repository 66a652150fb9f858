"""Rows and columns that are totals of the others, and so neither players nor goods."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from fairwire.errors import InputError
from fairwire.wording import shown

_TOTAL = re.compile(
    r"(?i)\W*((grand|sub|column|row)\W*)?(totals?\b.*|sums?|summe|(ins)?gesamt|totaal|totale|somme|Σ)\W*"
)


_STATISTIC = re.compile(r"(?i)\W*(average|avg|mean|median|minimum|maximum|count)\W*")


def _sums(lines: Iterable[list[Decimal]]) -> list[Decimal]:
    return [sum(each, Decimal(0)) for each in zip(*lines, strict=True)]


def _is_sum(claimed: list[Decimal], sums: list[Decimal]) -> bool:
    """Allowing for a total of fractions that was rounded apart from its parts."""

    def slack(whole: Decimal) -> Decimal:
        places = -int(whole.as_tuple().exponent)
        return max(Decimal(1).scaleb(-places) if places > 1 else Decimal(0), abs(whole) / 10**9)

    return bool(sums) and all(abs(a - b) <= slack(a) for a, b in zip(claimed, sums, strict=True))


def _lookalikes(lines: dict[int, list[Decimal]], *, anywhere: bool) -> Iterator[int]:
    """Lines that are the sum of two or more before them, or of all the others."""
    everything, before = _sums(lines.values()), list[Decimal]()
    for seen, (key, line) in enumerate(lines.items()):
        if sum(map(bool, line)) > 1 and len(lines) > 2 and (anywhere or seen == len(lines) - 1):
            others = [whole - own for whole, own in zip(everything, line, strict=True)]
            if _is_sum(line, others) or (
                seen > 1 and seen >= len(lines) - 3 and _is_sum(line, before)
            ):
                yield key
        before = _sums([before, line]) if before else line


def is_total(label: object) -> bool:
    return bool(_TOTAL.fullmatch(str(label)))


def without_totals(
    lines: dict[int, list[Decimal]], labels: dict[int, tuple[str, Any]], what: str, kind: str
) -> list[int]:
    """The keys of the lines, each a "row" or "column", that stand for a "player" or "good"."""
    marked = [key for key in lines if is_total(str(labels[key][1]) or "total")]
    kept = [key for key in lines if key not in marked]
    sums = _sums(lines[key] for key in kept)
    for key, (cell, label) in labels.items():
        if key in marked and not _is_sum(lines[key], sums):
            problem = "is not the sum of the others" if label else "has no name"
        elif _STATISTIC.fullmatch(str(label)):
            problem = "looks like a summary"
        else:
            continue
        named = f"the {what} {shown(label)}" if label else f"this {what}"
        raise InputError(
            f"cell {cell}: {named} {problem}; delete it, or give the {kind} another name"
        )
    for key in () if marked else _lookalikes(lines, anywhere=kind == "player"):
        cell, label = labels[key]
        raise InputError(
            f"cell {cell}: the {what} {shown(label)} is the sum of others; name it Total, "
            f"or, if it is a {kind}, add a real Total {what}"
        )
    if not kept:
        raise InputError(f"the table has no {kind}")
    return kept
