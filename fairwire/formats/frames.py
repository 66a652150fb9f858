"""Tables that a program holds: data frames, arrays, lists of lists and dicts of dicts.

A table of nothing but values is taken at its word. A file's reader would look for totals and for
players in columns, and would find them by chance in a thousand random instances. A data frame with
more in it than values, such as a column of names or a row of seats, is read as its CSV file is.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.grids import MOST_CELLS, Grid, rows_of
from fairwire.formats.reading_options import ReadingOptions
from fairwire.formats.tables import headings, layouts
from fairwire.formats.tables.cells import spelling_of
from fairwire.formats.tables.totals import is_total
from fairwire.formats.understood import Reading, reading_of
from fairwire.model.arrays import (
    Frame,
    as_frame,
    as_mapping,
    by_label,
    is_frame,
    is_missing,
    unboxed,
)
from fairwire.model.goods.valuations import Additive
from fairwire.model.languages import plain_values
from fairwire.model.names import clean_name, distinct_names
from fairwire.wording import counted, shown


def is_table(given: object) -> bool:
    if is_frame(given) or getattr(given, "ndim", None) == 2:
        return True
    entries = (by_label(given) or {}).values()
    lines = [each for each in entries if not isinstance(each, Mapping) or each]  # she may want none
    return bool(lines) and all(map(_is_line, lines))


def _is_line(given: object) -> bool:
    """A player's entry in a scenario may be flat too, but it has her name."""
    values = plain_values(given)
    return values is not None and not values.keys() & {"name", "Name", "NAME"}


def read_table(given: Any, options: ReadingOptions, goods: Sequence[str] | None) -> Reading:
    """`goods`, if given, name the places of a table that has no names of its own for them."""
    if not is_frame(given):
        return _read_values(_lines_of(given), options, goods)
    frame = as_frame(given)
    if len(frame.rows) * len(frame.columns) > MOST_CELLS:
        raise InputError(f"the table has more than the limit of {MOST_CELLS:,} cells")
    if not options.rows and (role := _what_rows_are(frame)):
        options = options._replace(rows=role)
    if _is_more_than_values(frame):
        with located("the data frame, as a spreadsheet with the headings in row 1"):
            return layouts.read_table(_as_grid(frame), options)
    index = frame.labels or range(len(frame.rows))
    columns = distinct_names(frame.columns, "columns")
    numbered = frame.columns == list(range(len(columns)))
    lines = (row if numbered else dict(zip(columns, row, strict=True)) for row in frame.rows)
    return _read_values(_labelled(index, lines) if frame.labels else list(lines), options, goods)


def _labelled(labels: Iterable[Any], lines: Iterable[Any]) -> dict[str, Any]:
    return dict(zip(distinct_names(labels, "rows"), lines, strict=True))


def _lines_of(given: Any) -> Any:
    if getattr(given, "size", 0) > MOST_CELLS:
        raise InputError(f"the table has more than the limit of {MOST_CELLS:,} cells")
    lines = unboxed(as_mapping(given))
    return _labelled(lines, lines.values()) if isinstance(lines, Mapping) else lines


def _what_rows_are(frame: Frame) -> str | None:
    """By the name of the index, or else that of the columns, as `pivot` leaves them."""
    across = headings.role(frame.columns_name or "")
    return headings.role(frame.index_name or "") or ("goods" if across == "players" else None)


def _is_more_than_values(frame: Frame) -> bool:
    if any(isinstance(cell, str) for row in frame.rows for cell in row):
        return True
    labels = [each for each in (*frame.columns, *(frame.labels or ())) if isinstance(each, str)]
    first = frame.columns[0] if frame.columns and frame.labels is None else ""
    return (
        (isinstance(first, str) and (headings.heads_names(first) or headings.is_numbering(first)))
        or any(map(is_total, labels))
        or any(map(headings.may_say_more, labels))
    )


def _as_grid(frame: Frame) -> Grid:
    def cell(given: Any) -> Any:
        if is_missing(given := unboxed(given)):
            return None
        if isinstance(given, int | float):
            return int(given) if isinstance(given, bool) else given
        return float(given) if hasattr(given, "__float__") else str(given)

    # pandas gives this name to a column whose heading is empty.
    header = ["" if str(each).startswith("Unnamed: ") else str(each) for each in frame.columns]
    if frame.labels is None and header[0] == "index":  # as `reset_index` names it
        header[0] = "name"
    lines = [header, *([cell(each) for each in row] for row in frame.rows)]
    has_names = any(isinstance(each, str) for line in lines[1:] for each in line) or (
        header[0] == "" or headings.heads_names(header[0])
    )
    named = frame.labels is not None and not all(isinstance(i, Integral) for i in frame.labels)
    if named or not has_names:
        index = frame.labels or range(len(frame.rows))
        labels = [frame.index_name or "name", *map(clean_name, index)]
        lines = [[label, *line] for label, line in zip(labels, lines, strict=True)]
    return Grid(rows_of(lines))


def _read_values(lines: Any, options: ReadingOptions, goods: Sequence[str] | None) -> Reading:
    """`lines` and each line in it are by name, or else by place."""
    turned = options.rows == "goods"
    table: dict[str, dict[str, Any]] = {}
    places: dict[int, str] = {}  # for each length of a line without names, the first such row
    for row, line in by_name(lines, goods if turned else None).items():
        with located(f"row {shown(row)}"):
            line = unboxed(as_mapping(line))
            table[row] = by_name(line, None if turned else goods)
        if not isinstance(line, Mapping):
            places.setdefault(len(line), row)
    if len(places) > 1:
        sizes = (f"row {shown(row)} has {size:,}" for size, row in list(places.items())[:2])
        raise InputError(f"all rows must have equally many values, but {' and '.join(sizes)}")
    columns = list(dict.fromkeys(column for line in table.values() for column in line))
    if not columns:
        raise InputError("the table is empty")
    if turned:
        table, columns = (
            {c: {row: line[c] for row, line in table.items() if c in line} for c in columns},
            list(table),
        )
    players = [_player(name, line) for name, line in table.items()]
    return reading_of(
        {"goods": columns, "players": players},
        options,
        layout="in columns" if turned else "in rows",
        numbers=options.numbers or "values",
        warnings=[*_about_goods(table, columns), *_about_gaps(table, columns, options)],
    )


def by_name(line: Any, names: Sequence[str] | None) -> dict[str, Any]:
    if isinstance(line, Mapping):
        return dict(zip(distinct_names(line, "entries"), line.values(), strict=True))
    if names is not None and len(names) != len(line):
        raise InputError(
            f"{counted(len(line), 'value')} cannot be for {counted(len(names), 'good')}"
        )
    return dict(zip(names or map(str, range(len(line))), line, strict=True))


def _player(name: str, line: dict[str, Any]) -> dict[str, Any]:
    values = {
        good: int(cell) if isinstance(cell, bool) else cell
        for good, cell in line.items()
        if type(cell) is int or not is_missing(cell)
    }
    with located(f"player {name!r}"):
        return {"name": name, "valuation": Additive(values)}


def _about_goods(table: dict[str, dict[str, Any]], goods: list[str]) -> Iterator[str]:
    first: dict[str, str] = {}
    for good in goods:
        other = first.setdefault(spelling_of(good), good)
        if other != good and not any({good, other} <= line.keys() for line in table.values()):
            yield (
                f"{shown(other)} and {shown(good)} are read as two goods; "
                "if they are one, spell it one way"
            )
        if good.casefold() == "entitlement":
            yield f"{shown(good)} is read as a good; to weigh a player, use Player(entitlement=...)"


def _about_gaps(
    table: dict[str, dict[str, Any]], goods: list[str], options: ReadingOptions
) -> list[str]:
    if options.omitted:
        return []
    gaps = [
        (player, good)
        for player, line in table.items()
        for good, cell in line.items()
        if type(cell) is not int and is_missing(cell)
    ]
    # To leave out a good that one does not want is usual. To leave out a chore makes it free.
    short = {player: line for player, line in table.items() if len(line) < len(goods)}
    if short and (options.numbers == "costs" or _has_chores(table)):
        gaps += [(p, good) for p, line in short.items() for good in goods if good not in line]
    if not gaps:
        return []
    return [
        f"{counted(len(gaps), 'value is', 'values are')} missing, the first that of player "
        f"{gaps[0][0]!r} for {gaps[0][1]!r}, and each counts as 0; say which is meant with "
        'omitted="zero" or omitted="forbidden"'
    ]


def _has_chores(table: dict[str, dict[str, Any]]) -> bool:
    return any(
        not is_missing(cell) and cell < 0 for line in table.values() for cell in line.values()
    )
