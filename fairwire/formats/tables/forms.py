"""What a form's export has besides the answers: times, addresses, and people who answered twice."""

import re
from collections.abc import Callable, Hashable

from fairwire.errors import InputError
from fairwire.formats.grids import Row, place
from fairwire.formats.tables import headings
from fairwire.formats.tables.cells import name_at
from fairwire.formats.tables.times import readings
from fairwire.wording import listed


def latest_answers(
    header: Row, body: list[Row], names_at: int, about: Callable[[Row], Hashable] = lambda row: None
) -> tuple[list[Row], list[str]]:
    """Where rows have times, each player's latest, in the place of her first; and what to say."""
    times_at = [column for column, heading in header.cells.items() if headings.is_time(heading)]
    if not times_at:
        return body, []
    mails_at = [column for column, heading in header.cells.items() if headings.is_mail(heading)]
    answers: dict[Hashable, list[int]] = {}
    for at, row in enumerate(body):
        earlier = answers.setdefault((name_at(row, names_at).casefold(), about(row)), [])
        if earlier:
            _check_same_person(body[earlier[-1]], row, names_at, mails_at)
        earlier.append(at)
    if not (again := [rows for rows in answers.values() if len(rows) > 1]):
        return body, []
    orders = readings([row.cells.get(times_at[-1]) for row in body])
    chosen = {
        tuple(max(rows, key=lambda at: (times[at], at)) for rows in answers.values())
        for times in orders
    }
    twice = listed(dict.fromkeys(name_at(body[rows[0]], names_at) for rows in again))
    if len(chosen) != 1:
        why = (
            "do not show whether the day or the month comes first"
            if chosen
            else "are not all dates"
        )
        raise InputError(
            f"{twice} answered more than once, and the times from cell "
            f"{place(body[0], times_at[-1])} "
            f"on {why}; delete the older rows, or write dates as in 2026-12-31"
        )
    said = f"{twice} answered more than once, and the latest answer counts"
    return [body[at] for at in chosen.pop()], [said]


def _check_same_person(one: Row, other: Row, names_at: int, mails_at: list[int]) -> None:
    for column in mails_at:
        mails = {str(row.cells[column]).casefold() for row in (one, other) if column in row.cells}
        if len(mails) > 1:
            raise InputError(
                f"cells {place(one, names_at)} and {place(other, names_at)} hold one name with two "
                "addresses; if they are two people, tell their names apart, or else delete a row"
            )


def asked_about(labels: list[str]) -> tuple[str, list[str]] | None:
    """A grid's columns are `Question [good]`. The question and the goods, if these are such."""
    found = [re.fullmatch(r"(?s)(.*?)\s*\[(.+)\]", label) for label in labels]
    parts = [each.groups() for each in found if each]
    if len(parts) < len(labels) or len({question for question, _ in parts}) != 1:
        return None
    return parts[0][0], [good for _, good in parts]
