"""A result in the terminal. Names go in as Text, never as markup."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, cast

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from fairwire.errors import counted, listed
from fairwire.model.numbers import TOLERANCE
from fairwire.model.piece import Piece, describe
from fairwire.protocols.result import Result
from fairwire.report.palette import SHADES, colour

_MOST_ROWS = 40
_WIDEST_BAR = 72

MARKS = {True: Text("✓", "green"), False: Text("✗", "red"), None: Text("?", "yellow")}


def show(result: Result, console: Console) -> None:
    console.print(_headline(result))
    print_sections(sections(result, console), console)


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


def figure(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(figure, value[:_MOST_ROWS])) + ", …" * (len(value) > _MOST_ROWS)
    return "?" if value is None else f"{value:.10g}" if abs(value) >= 1 else f"{value:.4g}"


def share_text(share: Any) -> str:
    if share and isinstance(share[0], str):
        return ", ".join(share[:_MOST_ROWS]) + ", …" * (len(share) > _MOST_ROWS)
    return describe(share, 4)


def _worth(result: Result, value: float | None) -> str:
    return f"{value:.1%}" if result.goods is None and value is not None else figure(value)


def _headline(result: Result) -> Text:
    style = {"complete": "green", "degraded": "yellow", "aborted": "red"}[result.status]
    line = Text.assemble(
        (result.protocol, "bold"),
        f" among {counted(len(result.players), 'player')}: ",
        (result.status, style),
    )
    if result.status != "aborted":
        cost = f"{counted(result.queries, 'query', 'queries')} in {counted(result.rounds, 'round')}"
        cost = "" if result.protocol == "solve" else f"{cost}, "
        line.append(f" ({cost}{result.seconds:.3f} s)", "dim")
    return line


def sections(result: Result, console: Console) -> Iterator[RenderableType]:
    names = {name: Text(name, colour(seat)) for seat, name in enumerate(result.players)}
    if result.goods is None and any(result.allocation.values()):
        width = max(min(console.width - 4, _WIDEST_BAR), 10)
        yield _bar(result, width, plain=console.color_system is None or console.no_color)
    if result.allocation:
        yield _shares(result, names)
        yield from _envy(result, names, console.width)
    if result.unallocated:
        yield Text(f"Unallocated: {share_text(result.unallocated)}")
    if result.goods and result.explanations:
        told = grid("", "")
        for name, sentence in list(result.explanations.items())[:_MOST_ROWS]:
            told.add_row(names[name], Text(sentence))
        yield told
    if result.welfare is not None:
        yield Text(f"{result.objective} welfare: {figure(result.welfare)}", "bold")
    if result.promises:
        yield _promises(result)
    if result.tolerance is not None:
        yield Text(f"The first call is placed to within {result.tolerance:.2g} of the cake.", "dim")
    if result.revealed:
        yield Text("The players revealed their valuations to the referee.", "yellow")
    if result.faults:
        yield _faults(result)
    if result.self_reported:
        who = "all" if result.self_reported == result.players else listed(result.self_reported)
        yield Text(f"Values are self-reported by {who}.", "dim")


def _bar(result: Result, width: int, *, plain: bool) -> Text:
    cells = [-1] * width
    for seat, name in enumerate(result.players):
        for start, end in cast(Piece, result.allocation[name]):
            for cell in range(round(start * width), round(end * width)):
                cells[cell] = seat
    labels, bar = Text(), Text()
    for turn, (seat, group) in enumerate(groupby(cells)):
        size, name = len(list(group)), result.players[seat] if seat >= 0 else ""
        label = Text(name if cell_len(name) < size else "", colour(seat))
        label.align("left", size)
        labels.append(label)
        shade = SHADES[(seat if len(result.players) <= len(SHADES) else turn) % len(SHADES)]
        bar.append(("·" if seat < 0 else shade if plain else "█") * size, colour(seat))
    ruler = Text("0" + "0.5".center(width - 2) + "1", "dim")
    return Text("\n").join([labels, bar, ruler] if labels.plain.strip() else [bar, ruler])


def _shares(result: Result, names: dict[str, Text]) -> Table:
    table = grid(
        "player", "piece" if result.goods is None else "bundle", "own value", numbers_from=2
    )
    for name in result.players[:_MOST_ROWS]:
        worth = _worth(result, result.utilities.get(name))
        table.add_row(names[name], Text(share_text(result.allocation[name])), worth)
    if len(result.players) > _MOST_ROWS:
        table.add_row("…", f"{len(result.players) - _MOST_ROWS:,} more, which --json lists")
    return table


def _envy(result: Result, names: dict[str, Text], width: int) -> Iterator[RenderableType]:
    rows = {name: row for name, row in result.values.items() if len(row) == len(names) > 1}
    if not rows:
        return
    lengths = [max(cell_len(name), 7) + 2 for name in names]
    if sum(lengths) + max(*lengths, 14) > width:
        yield Text("The table of who values whose share is too wide; --json has it.", "dim")
        return
    table = grid("in the eyes of", *(name + "'s" for name in names.values()), numbers_from=1)
    for name, row in rows.items():
        cells = []
        for owner, value in row.items():
            if value > row[name] + TOLERANCE:
                cells.append(Text("!" + _worth(result, value), "red"))
            else:
                cells.append(Text(_worth(result, value), "bold" if owner == name else "dim"))
        table.add_row(names[name], *cells)
    yield table
    if any(max(row.values()) > row[name] + TOLERANCE for name, row in rows.items()):
        yield Text("! marks a share that the player would rather have.", "dim")


def _promises(result: Result) -> Table:
    table = grid("", "")
    for verdict in result.promises:
        table.add_row(MARKS[verdict.held] + " " + verdict.promise, Text(verdict.detail, "dim"))
    return table


def _faults(result: Result) -> Text:
    lines = [f"{fault.player} {fault.detail}" for fault in result.faults[:_MOST_ROWS]]
    if result.status == "degraded":
        lines.append("A stand-in made any moves that were left to a player at fault.")
    return Text("\n".join(lines), "yellow")
