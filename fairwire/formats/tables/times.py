"""A column of times, in which the order of day and month may be in doubt."""

import re
from collections.abc import Sequence
from datetime import datetime

Moment = tuple[float, ...]

_DATE = r"(\d{1,4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,4})\.?,?"
_CLOCK = r"(?:[ t]*(\d{1,2})[:.](\d\d)(?:[:.](\d\d(?:\.\d+)?))?\s*([ap])?)?"


def readings(cells: Sequence[object]) -> list[list[Moment]]:
    """Each way to read them all; or only that which has them in order, as a form writes them."""
    ways = ([_moment(cell, day_first=first) for cell in cells] for first in (True, False))
    whole = [[each for each in way if each] for way in ways if all(way)]
    return [way for way in whole if way == sorted(way)] or whole


def _moment(cell: object, *, day_first: bool) -> Moment | None:
    if isinstance(cell, datetime):
        return cell.timetuple()[:6]
    text = str(cell)[:60].strip().casefold()
    if re.fullmatch(r"\d+(\.\d+)?", text):  # a spreadsheet's days, or Unix's seconds
        return (float(text),)
    if not (found := re.match(_DATE + _CLOCK, text)):
        return None
    first, second, third, hour, minute, seconds = (float(n or 0) for n in found.groups()[:6])
    if len(found[1]) == 4:
        year, month, day = first, second, third
    else:
        year, month, day = (third, second, first) if day_first else (third, first, second)
    hour = hour % 12 + 12 * (found[7] == "p") if found[7] else hour
    return (
        (year, month, day, hour, minute, seconds) if 1 <= month <= 12 and 1 <= day <= 31 else None
    )
