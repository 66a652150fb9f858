"""Whether a table's rows are its players or its goods."""

from fairwire.formats.amounts import amount
from fairwire.formats.grids import Row
from fairwire.formats.tables import headings
from fairwire.formats.tables.totals import is_total
from fairwire.wording import shown

_POINTS = (100, 1000)  # what people are asked to spread


def what_rows_are(
    header: Row, body: list[Row], names_at: int, idle: list[int]
) -> tuple[str, list[str]]:
    """By the table's own words; or else by who has spread the same number of points."""
    others = [at for at in header.cells if at not in (names_at, *idle)]
    if said := headings.role(header.cells.get(names_at, "")):
        return said, []
    if others and all(headings.is_a_player(header.cells[at]) for at in others):
        return "goods", []
    if all(headings.is_a_good(row.cells.get(names_at)) for row in body[:2]):
        return "goods", []
    rooms = [row.cells[names_at] for row in body if headings.names_a_room(row.cells.get(names_at))]
    if 2 * len(rooms) >= len(body) > 1 and not any(
        map(headings.names_a_room, header.cells.values())
    ):
        seen = f"{shown(rooms[0])} looks like a room"
        return "goods", [f"{seen}, so the columns are the players; if not, pass -o rows=players"]
    kept = [at for at in others if not is_total(header.cells[at])]
    lines = [row for row in body if not is_total(row.cells.get(names_at, "total"))]
    found = [[amount(row.cells.get(at, 0)) for at in kept] for row in lines]
    numbers = [[max(each.readings.values()) for each in row if each] for row in found]
    if len(kept) < 2 or len(lines) < 2 or any(len(row) < len(kept) for row in numbers):
        return "players", []
    across, down = set(map(sum, numbers)), set(map(sum, zip(*numbers, strict=True)))
    if len(down) > 1 or len(across) == 1:
        return "players", []
    seen = f"each column adds up to {(total := min(down))}, and the rows do not"
    if total in _POINTS:
        return "goods", [f"{seen}, so the columns are the players; if not, pass -o rows=players"]
    return "players", [f"{seen}; if the columns are the players, pass -o rows=goods"]
