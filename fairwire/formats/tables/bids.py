"""A list with one row a bid: who, for what, and how much."""

from fractions import Fraction
from typing import NamedTuple

from fairwire.errors import InputError, located
from fairwire.formats.grids import Row, place
from fairwire.formats.reading_options import ReadingOptions
from fairwire.formats.tables import cells, columns, forms, headings
from fairwire.formats.understood import Reading, reading_of
from fairwire.model.goods.valuations import Additive


class Columns(NamedTuple):
    player: int
    good: int
    bid: int | None  # None in a list of what each would like, where every row is a yes


def columns_in(header: Row, body: list[Row]) -> Columns | None:
    """The columns of such a list, if this is one."""
    roles = {at: headings.role(heading) for at, heading in header.cells.items()}
    mails = [at for at, heading in header.cells.items() if headings.is_mail(heading)]
    rest = [at for at in header.cells if not columns.is_remark(header, body, at)]

    def are_names(column: int) -> bool:
        return not any(cells.is_preference(row.cells.get(column)) for row in body)

    def repeats(column: int) -> bool:
        return len({row.cells.get(column) for row in body}) < len(body)

    def one_of(candidates: list[int]) -> int | None:
        return min(candidates, key=lambda at: not are_names(at), default=None)

    named = [at for at in rest if roles[at] != "goods" and headings.heads_names(header.cells[at])]
    player, good = one_of(named or mails), one_of([at for at in rest if roles[at] == "goods"])
    rest = [at for at in rest if not roles[at] and at not in named]
    rest = [at for at in rest if not headings.is_numbering(header.cells[at])]
    if player is None or good is None:
        unknown = [at for at in (player, good) if at is not None] + rest
        if len(unknown) != 3 or not all(map(are_names, sorted(unknown)[:2])):
            return None
        first, second, bid = sorted(unknown)
        if not (repeats(first) or repeats(second)) or are_names(bid):
            return None
        swapped = first == good or second == player
        return Columns(second, first, bid) if swapped else Columns(first, second, bid)
    # Otherwise it may be a table of two goods, of which one is called Room.
    listing = (are_names(good) and are_names(player)) or repeats(player)
    return Columns(player, good, next(iter(rest), None)) if listing and len(rest) < 2 else None


def read(
    header: Row, body: list[Row], at: Columns, options: ReadingOptions, *, comma_separated: bool
) -> Reading:
    body, remarks = forms.latest_answers(
        header, body, at.player, lambda row: row.cells.get(at.good)
    )
    column = at.good if at.bid is None else at.bid
    given = {
        place(row, column): "yes" if at.bid is None else row.cells[column]
        for row in body
        if column in row.cells
    }
    found = cells.preferences(given, comma_separated=comma_separated)
    said = found.kind or headings.kind_of_numbers(header.cells[column])
    numbers = "values" if said == "words" else options.numbers or said or "values"
    if numbers == "ranks":
        cells.check_ranks(found.numbers)
    spellings = cells.Spellings(), cells.Spellings()
    bids: dict[str, dict[str, str]] = {}  # the cell of each, by player and good
    for row in body:
        player, good = (names.at(row, side) for names, side in zip(spellings, at[:2], strict=True))
        if (earlier := bids.setdefault(player, {}).get(good)) is not None:
            cell = place(row, column)
            raise InputError(f"cells {earlier} and {cell} both hold a bid of {player} for {good}")
        bids[player][good] = place(row, column)
    players = []
    for name, hers in bids.items():
        values = {g: Fraction(found.numbers[c]) for g, c in hers.items() if c in found.numbers}
        forbidden = tuple(good for good, cell in hers.items() if cell in found.conflicts)
        with located(f"player {name!r}"):
            players.append({"name": name, "valuation": Additive(values), "forbidden": forbidden})
    return reading_of(
        {"goods": spellings[1].names, "players": players},
        options,
        layout="with one row a bid",
        numbers=numbers,
        words=cells.SCORED if said == "words" else None,
        passed_over=[str(heading) for other, heading in header.cells.items() if other not in at],
        percentages=found.unit == "%",
        remarks=remarks,
        warnings=[warning for each in spellings for warning in each.warnings.values()][:8],
    )
