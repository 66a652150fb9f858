"""Numbers as spreadsheets write them: 1.234,50 €, (12), 1 000, 15%."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from fairwire.errors import InputError
from fairwire.wording import shown

_CURRENCY = r"[$€£¥₹₪₩₽₺%]|R\$|US\$|EUR|USD|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|INR|kr\.?|zł"
_UNIT = re.compile(_CURRENCY, re.IGNORECASE)
_SAME_UNIT = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}
_DASHES = str.maketrans(dict.fromkeys("\u2212\u2013\u2014", "-"))
_GROUPED = r"[1-9]\d{{0,2}}(?:[{0} '\u2019]\d{{3}})+|[1-9]\d?(?:[{0}]\d\d)+[{0}]\d{{3}}"
_READINGS = {
    point: re.compile(
        rf"(?=.*\d)(?:{_GROUPED.format(group)}|\d*)(?:[{point}]\d*)?(?:[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for point, group in (".,", ",.")
}


class Amount(NamedTuple):
    """A cell's value for each decimal mark under which it makes sense."""

    text: str
    readings: dict[str, Decimal]
    unit: str = ""

    @property
    def is_clear(self) -> bool:
        return len(set(self.readings.values())) == 1


def amount(cell: object) -> Amount | None:
    """None if the cell holds no number."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Amount(str(cell), dict.fromkeys(".,", Decimal(repr(cell))))
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    if cell.isascii() and cell.isdigit():  # most cells are, and need none of what follows
        return Amount(cell, dict.fromkeys(".,", Decimal(cell)))
    text = unicodedata.normalize("NFKC", cell).translate(_DASHES).removeprefix("'")
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if re.search(rf"\d\s*(?:{_CURRENCY})\s*\d", text, re.IGNORECASE):
        return None  # 1€50
    units = _UNIT.findall(text)
    text = _UNIT.sub("", text).strip()
    if text == "-":  # how accountants write 0
        text = "0"
    sign = -1 if re.fullmatch(r"\(.*\)|-.*|.*\d-", text) else 1
    digits = re.sub(r"^\((.*)\)$|^[-+](.*)$|^(.*\d)-$", r"\1\2\3", text).strip()
    readings = {
        point: sign * Decimal(re.sub(rf"[^\deE+\-{point}]", "", digits).replace(",", "."))
        for point, pattern in _READINGS.items()
        if pattern.fullmatch(digits)
    }
    unit = units[0].upper() if units else ""
    unit = _SAME_UNIT.get(unit, unit)
    # Money has two decimals, so a mark before three digits groups thousands. But a price of fuel
    # may have three, and in dollars and pounds it is written with a point.
    if unit not in ("", "%") and len(set(readings.values())) == 2:
        mark = "," if "," in digits else "."
        if mark == "," or unit not in ("$", "£"):
            del readings[mark]
    return Amount(cell, readings, unit) if readings and len(units) < 2 else None


def settle(amounts: Mapping[str, Amount], *, comma_separated: bool) -> dict[str, Decimal]:
    """The value of each cell, by its place, under the one decimal mark that the table uses."""
    _one_unit(amounts)
    telling = {
        point: place
        for place, each in reversed(list(amounts.items()))
        for point in each.readings
        if len(each.readings) == 1
    }
    values = {}
    for place, each in amounts.items():
        if each.is_clear:
            values[place] = next(iter(each.readings.values()))
        elif len(telling) == 1:
            values[place] = each.readings[next(iter(telling))]
        elif comma_separated and not telling and "." in each.text and each.unit in ("", "%"):
            values[place] = each.readings["."]
        else:
            raise InputError(f"cell {place}: {_could_be_either(each)}")
    return values


def typed_sum(text: str) -> float:
    """A sum of money that stands alone, such as £2,100. What Python reads as a number is that."""
    with suppress(ValueError):
        return float(text)
    if not (found := amount(text.strip())) or found.unit == "%":
        raise InputError(f"{shown(text)} is not a sum of money; write it as 1200 or 1200.50")
    if not found.is_clear:
        raise InputError(_could_be_either(found))
    return float(max(found.readings.values()))


def _could_be_either(found: Amount) -> str:
    low, high = sorted(found.readings.values(), key=abs)
    return f"{shown(found.text)} could be {low} or {high}; write it as {low}0 or as {high}"


def _one_unit(amounts: Mapping[str, Amount]) -> None:
    units: dict[str, str] = {}
    for place, each in amounts.items():
        if any(each.readings.values()):
            units.setdefault(each.unit, place)
    if "%" not in units:
        units.pop("", None)  # a bare number beside sums of money is money too
    if len(units) > 1:
        first, second = list(units.values())[:2]
        hint = "; if the percentages are the players' shares, head them Entitlement"
        raise InputError(
            f"cells {first} and {second} are in different units: "
            f"{shown(amounts[first].text)} and {shown(amounts[second].text)}{hint * ('%' in units)}"
        )
