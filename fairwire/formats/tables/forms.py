"""What a form's export has besides the answers: times, addresses, and people who answered twice."""

import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import datetime

from fairwire.errors import InputError
from fairwire.formats.grids import Row, place
from fairwire.formats.tables import headings
from fairwire.formats.tables.cells import name_at
from fairwire.wording import listed


def latest_answers(
    header: Row, body: list[Row], names_at: int, about: Callable[[Row], Hashable] = lambda row: None
) -> tuple[list[Row], list[str]]:
    """Where rows have times, each player's latest, in the place of her first; and what to say."""
    times_at = [column for column, heading in header.cells.items() if headings.is_time(heading)]
    if not times_at:
        return body, []
    mails_at = [column for column, heading in header.cells.items() if headings.is_mail(heading)]
    times = [_time(row.cells.get(times_at[-1])) for row in body]
    latest: dict[Hashable, tuple[datetime | None, Row]] = {}
    twice: dict[str, None] = {}
    for row, time in zip(body, times, strict=True):
        key = name_at(row, names_at).casefold(), about(row)
        if key in latest:
            then, earlier = latest[key]
            _check_same_person(earlier, row, names_at, mails_at)
            twice[name_at(earlier, names_at)] = None
            if time and then and time < then:  # the rows have been sorted some other way
                continue
        latest[key] = time, row
    said = f"{listed(twice)} answered more than once, and the latest answer counts"
    return [row for _, row in latest.values()], [said] * bool(twice)


def _check_same_person(one: Row, other: Row, names_at: int, mails_at: list[int]) -> None:
    for column in mails_at:
        mails = {str(row.cells[column]).casefold() for row in (one, other) if column in row.cells}
        if len(mails) > 1:
            raise InputError(
                f"cells {place(one, names_at)} and {place(other, names_at)} hold one name with two "
                "addresses; if they are two people, tell their names apart, or else delete a row"
            )


def _time(cell: object) -> datetime | None:
    """None where the order of day and month is in doubt; the order of the rows decides then."""
    if isinstance(cell, datetime):
        return cell.replace(tzinfo=None)
    text = re.sub(r"\s*(GMT|UTC).*|Z$", "", str(cell)).replace("/", "-")
    with suppress(ValueError):
        return datetime.fromisoformat(text).replace(tzinfo=None)
    with suppress(ValueError):
        return datetime.strptime(text, "%Y-%m-%d %I:%M:%S %p")
    return None


def asked_about(labels: list[str]) -> tuple[str, list[str]] | None:
    """A grid's columns are `Question [good]`. The question and the goods, if these are such."""
    found = [re.fullmatch(r"(?s)(.*?)\s*\[(.+)\]", label) for label in labels]
    parts = [each.groups() for each in found if each]
    if len(parts) < len(labels) or len({question for question, _ in parts}) != 1:
        return None
    return parts[0][0], [good for _, good in parts]
