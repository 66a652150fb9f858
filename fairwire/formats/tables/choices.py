"""A form's export with columns such as First choice and Second choice, whose cells name goods."""

from fairwire.errors import InputError
from fairwire.formats.grids import Row, place
from fairwire.formats.reading_options import ReadingOptions
from fairwire.formats.tables import cells, columns, forms, headings
from fairwire.formats.understood import Reading, reading_of
from fairwire.model.goods.valuations import Additive
from fairwire.wording import listed

_NO_CHOICE = ("-", "none", "n/a", "no preference")


def _places(header: Row) -> dict[int, int]:
    """For each column of choices, which choice it holds."""
    return {at: nth for at, heading in header.cells.items() if (nth := headings.ordinal(heading))}


def is_header(header: Row, body: list[Row], options: ReadingOptions) -> bool:
    """Goods may be called Choice 1 and Choice 2, so under those the cells must look like names."""
    places = _places(header)
    if 1 not in places.values() or len(places) == len(header.cells):
        return False
    under = [row.cells[at] for row in body for at in places if at in row.cells]
    if not all(map(cells.is_preference, under)):
        return True
    numbered = not options.numbers and all(str(cell).isdecimal() for cell in under)
    shared = len(set(under)) < len(under)
    return _never_repeat(body, places) and (_are_spelt_out(header) or (numbered and shared))


def _are_spelt_out(header: Row) -> bool:
    return any(headings.plain(header.cells[at])[-1:].isalpha() for at in _places(header))


def _never_repeat(body: list[Row], places: dict[int, int]) -> bool:
    lines = ([row.cells[at] for at in places if at in row.cells] for row in body)
    return all(len(set(line)) == len(line) for line in lines)


def read(
    header: Row, body: list[Row], options: ReadingOptions, *, comma_separated: bool
) -> Reading:
    places, names_at = _places(header), columns.name_column(header, body)
    body, remarks = forms.latest_answers(header, body, names_at)
    others = {at: str(each) for at, each in header.cells.items() if at not in (names_at, *places)}
    of_players = {at: key for at in others if (key := headings.of_a_player(others[at]))}
    more = columns.players_attributes(header, body, of_players, comma_separated=comma_separated)
    names = cells.distinct((cells.name_at(row, names_at), place(row, names_at)) for row in body)
    goods = cells.Spellings()
    players, warnings = [], []
    for name, row in zip(names, body, strict=True):
        ranks: dict[str, int] = {}
        for column in sorted(places, key=places.__getitem__):
            if str(row.cells.get(column, "-")).casefold() not in _NO_CHOICE:
                if (good := goods.at(row, column)) in ranks:
                    warnings.append(f"cell {place(row, column)}: {name} chose {good} twice")
                ranks.setdefault(good, places[column])
        players.append({"name": name, "valuation": Additive(ranks), **more[row.number]})
    if all(map(str.isdecimal, goods.names)) and not _are_spelt_out(header):
        warnings.append(
            "the numbers are taken for names of goods; if they are values, pass -o numbers=values"
        )
    if not goods.names:
        raise InputError(f"nobody has chosen anything under row {header.number}")
    return reading_of(
        {"goods": goods.names, "players": players},
        options,
        layout="in rows",
        numbers="ranks",
        words="choices in order",
        passed_over=[heading for at, heading in others.items() if at not in of_players],
        remarks=remarks + [f"with {listed(of_players.values())}"] * bool(of_players),
        warnings=warnings[:8],
    )
