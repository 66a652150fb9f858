"""A tournament's standings as a table and as CSV."""

import csv
import io
from typing import Any

from rich.console import Console
from rich.text import Text

from fairwire.report.terminal.layout import grid
from fairwire.wording import printable


def show(rows: list[dict[str, Any]], console: Console) -> None:
    headers = ("entrant", "games", "share", "± 95%", "envy", "faults", "median ms", "p95 ms")
    forms = {"games": "d", "share": ".1%", "margin": ".1%", "envy": ".1%", "faults": "d"}
    forms |= {"median_ms": ".2f", "p95_ms": ".2f"}
    table = grid(*headers, numbers_from=1)
    for row in rows:
        cells = ("" if row[key] is None else format(row[key], form) for key, form in forms.items())
        table.add_row(Text(printable(row["entrant"])), *cells)
    console.print(table)
    for row in rows:
        if row["out"]:
            words = f"{row['entrant']} dropped out, and a stand-in played on: {row['out']}"
            console.print(Text(printable(words), "yellow"))


def as_csv(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows({key: _inert(cell) for key, cell in row.items()} for row in rows)
    return text.getvalue()


def _inert(cell: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
