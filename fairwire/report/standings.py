"""A tournament's standings in words and cells, for the terminal, a spreadsheet and a page alike."""

from collections.abc import Iterator
from typing import Any

from fairwire.report.spreadsheet import as_csv as rows_as_csv
from fairwire.wording import counted, printable

Row = dict[str, Any]

HEADERS = ("entrant", "score", "games", "share", "± 95%", "envy", "faults", "median ms", "p95 ms")
SCORING = (
    "The share is an entrant's mean part of the whole, by her own values. In a game where she was "
    "at fault, a stand-in moved for her: her share counts what it won, and her score counts 0."
)
_FORMS = {"score": ".1%", "games": "d", "share": ".1%", "margin": ".1%", "envy": ".1%"}
_FORMS |= {"faults": "d", "median_ms": ".2f", "p95_ms": ".2f"}


def cells(row: Row) -> list[str]:
    figures = ("" if row[key] is None else format(row[key], form) for key, form in _FORMS.items())
    return [printable(row["entrant"]), *figures]


def _causes(row: Row) -> list[str]:
    return [f"{c['kind']} in {counted(c['games'], 'game')}: {c['example']}" for c in row["causes"]]


def remarks(rows: list[Row]) -> Iterator[str]:
    for row in rows:
        if row["out"]:
            yield printable(
                f"{row['entrant']} dropped out, and a stand-in played on: {row['out']}", 600
            )
        for cause in (each for each in _causes(row) if not each.endswith(f": {row['out']}")):
            yield printable(f"{row['entrant']} was at fault, {cause}", 600)


def as_csv(rows: list[Row]) -> str:
    return rows_as_csv([row | {"causes": "; ".join(_causes(row))} for row in rows])
