"""A tournament's standings as a table."""

from rich.console import Console
from rich.text import Text

from fairwire.report import standings
from fairwire.report.terminal.layout import grid


def show(rows: list[standings.Row], console: Console) -> None:
    table = grid(*standings.HEADERS, numbers_from=1)
    for row in rows:
        table.add_row(*map(Text, standings.cells(row)))
    console.print(table)
    console.print(Text(standings.SCORING, "dim"))
    for remark in standings.remarks(rows):
        console.print(Text(remark, "yellow"))
