"""Cells that hold an entitlement, a budget, a limit, or a number of seats or copies."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.amounts import amount, settle
from fairwire.protocols.conditions import entitlement, whole_number
from fairwire.wording import shown

_NO_LIMIT = ("-", "none", "no limit", "unlimited", "any")


def attributes(key: str, cells: Mapping[str, Any], *, comma_separated: bool) -> dict[str, Any]:
    """By the name of the cell. One that sets no limit is left out."""
    fractions, amounts = {}, {}
    for at, cell in cells.items():
        if key == "entitlement" and re.fullmatch(r"\d{1,9}/[1-9]\d{0,8}", str(cell)):
            fractions[at] = Fraction(cell)
        elif key != "entitlement" and str(cell).casefold() in _NO_LIMIT:
            continue
        elif found := amount(cell):
            amounts[at] = found
        else:
            raise InputError(f"cell {at}: {shown(str(cell))} is not a number")
    settled = settle(amounts, comma_separated=comma_separated).items()
    numbers = {at: Fraction(n) / (100 if amounts[at].unit == "%" else 1) for at, n in settled}
    read: dict[str, Any] = {}
    for at, number in (numbers | fractions).items():
        with located(f"cell {at}"):
            if key in ("entitlement", "budget"):
                read[at] = entitlement(number) if key == "entitlement" else number
            else:
                read[at] = whole_number(float(number), key, least=int(key in ("seats", "copies")))
    return read
