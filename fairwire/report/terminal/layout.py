"""What the terminal's views have in common."""

from collections.abc import Iterable

from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

MOST_ROWS = 40
MARKS = {True: Text("✓", "green"), False: Text("✗", "red"), None: Text("?", "yellow")}


def spelt_out(criterion: str) -> str:
    short = {"EF1": "envy-free up to one item", "EFX": "envy-free up to any item"}
    return f"{short[criterion]} ({criterion})" if criterion in short else criterion


def print_sections(parts: Iterable[RenderableType], console: Console) -> None:
    for section in parts:
        console.print()
        console.print(Padding(section, (0, 0, 0, 2), expand=False))


def grid(*headers: str | Text, numbers_from: int | None = None) -> Table:
    table = Table(box=None, pad_edge=False, header_style="dim", show_header=any(headers))
    for place, header in enumerate(headers):
        numeric = numbers_from is not None and place >= numbers_from
        table.add_column(header, justify="right" if numeric else "left", overflow="fold")
    return table
