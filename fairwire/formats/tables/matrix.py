"""A table with a cell for each player and good, whichever of the two are in its rows."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.amounts import amount
from fairwire.formats.grids import Row, place, transposed
from fairwire.formats.reading_options import ReadingOptions
from fairwire.formats.tables import cells, columns, doubts, forms, headings
from fairwire.formats.tables.attributes import attributes
from fairwire.formats.tables.orientation import what_rows_are
from fairwire.formats.tables.totals import without_totals
from fairwire.formats.understood import Reading, reading_of
from fairwire.model.goods.valuations import Additive
from fairwire.wording import counted, listed, shown

_ZERO = Decimal(0)


def read(
    header: Row, body: list[Row], options: ReadingOptions, *, comma_separated: bool
) -> Reading:
    names_at = columns.name_column(header, body)
    idle = columns.passed_over(header, body, names_at)
    passed_over = [str(header.cells[column]) for column in idle]
    rows, warnings = what_rows_are(header, body, names_at, idle)
    body, remarks = forms.latest_answers(header, body, names_at)
    _check_headed(header, body, names_at)
    header, *body = (
        row._replace(cells={at: cell for at, cell in row.cells.items() if at not in idle})
        for row in (header, *body)
    )
    if (options.rows or rows) == "goods":
        turned = transposed([header, *body])
        names = next(row for row in turned if row.number == names_at + 1)
        body = [row for row in turned if row is not names and header.number in row.cells]
        header, names_at = names, header.number
        header.cells.update({row: "" for each in body for row in each.cells.keys() - header.cells})
    table = _Matrix(header, body, names_at, options, comma_separated=comma_separated)
    document = table.document()
    players = [player["name"] for player in document["players"]]
    if len(players) == len(document["goods"]) and not headings.role(header.cells.get(names_at, "")):
        # The counts alone would not show that a square table has been read the wrong way round.
        table.remarks.insert(0, f"the players are {listed(players, 4)}")
    return reading_of(
        document,
        options,
        layout="in columns" if header.turned else "in rows",
        numbers=table.numbers,
        words=cells.SCORED if table.found.kind == "words" else None,
        percentages=table.found.unit == "%",
        passed_over=[*passed_over, *table.totals],
        remarks=[*remarks, *table.remarks],
        warnings=[*([] if options.rows else warnings), *table.warnings()],
    )


def _check_headed(header: Row, body: list[Row], names_at: int) -> None:
    for row in body:
        for column, cell in row.cells.items():
            if column > names_at and column not in header.cells:
                raise InputError(
                    f"cell {place(row, column)} holds {shown(cell)}, but cell "
                    f"{place(header, column)} names no good"
                )


class _Matrix:
    """Players are its rows. If the file has them in columns, it has been turned."""

    def __init__(
        self,
        header: Row,
        body: list[Row],
        names_at: int,
        options: ReadingOptions,
        *,
        comma_separated: bool,
    ) -> None:
        self._header, self._names_at, self._options = header, names_at, options
        self._commas = comma_separated
        headed = {at: heading for at, heading in header.cells.items() if at != names_at}
        self._of_players = {
            at: key
            for at, heading in headed.items()
            if (key := headings.of_a_player(heading)) and not self._is_summary(at, body, headed)
        }
        self._columns = [at for at in headed if at not in self._of_players]
        self._of_goods = [row for row in body if headings.of_a_good(row.cells.get(names_at, ""))]
        self._body = [row for row in body if row not in self._of_goods]
        self.found = self._preferences()
        self.totals: list[str] = []
        self.remarks: list[str] = []
        self._drop_totals()
        labels = [cells.name_at(header, column) for column in self._columns]
        question, labels = forms.asked_about(labels) or ("", labels)
        places = (place(header, column) for column in self._columns)
        self._goods = cells.distinct(zip(labels, places, strict=True))
        owners = [str(row.cells.get(names_at, "")) for row in self._body]
        said = self.found.kind or headings.kind_of_numbers(question)
        said = said or headings.kind_in_all(labels) or headings.kind_in_all(owners)
        self.numbers = "values" if said == "words" else options.numbers or said or "values"

    def document(self) -> dict[str, Any]:
        if self.numbers == "ranks":
            places = (at for row in self._body for at in self._places(row))
            cells.check_ranks({at: self.found.numbers[at] for at in places if self._is_given(at)})
        at = self._names_at
        names = cells.distinct((self._name(row), place(row, at)) for row in self._body)
        more = columns.players_attributes(
            self._header, self._body, self._of_players, comma_separated=self._commas
        )
        players = [
            {"name": name, **self._player(row), **more[row.number]}
            for name, row in zip(names, self._body, strict=True)
        ]
        of_goods = dict(self._goods_attributes())
        if read := [*self._of_players.values(), *of_goods]:
            self.remarks.append(f"with {listed(read)}")
        if self.numbers == "values" and not self._options.omitted and (blank := self._blanks()):
            self.remarks.append(
                f"{counted(len(blank), 'blank cell counts', 'blank cells count')} as 0"
            )
        return {"goods": self._goods, "players": players, **of_goods}

    def warnings(self) -> Iterator[str]:
        header, at, options = self._header, self._names_at, self._options
        yield from doubts.about_names(
            [(self._name(row), place(row, at)) for row in self._body],
            [(good, place(header, c)) for good, c in zip(self._goods, self._columns, strict=True)],
        )
        if self.numbers == "values" and not (options.numbers or self.found.kind):
            lines = [self._line(row) for row in self._body]
            yield from doubts.about_values(lines, header.cells.get(at, ""))
        if self.numbers == "costs" and not options.omitted:
            yield from doubts.about_blank_costs(self._blanks())

    def _blanks(self) -> list[str]:
        return [place(row, at) for row in self._body for at in self._columns if at not in row.cells]

    def _name(self, row: Row) -> str:
        return headings.owner_in(cells.name_at(row, self._names_at))

    def _places(self, row: Row) -> list[str]:
        return [place(row, column) for column in self._columns]

    def _line(self, row: Row) -> list[Decimal]:
        return [self.found.numbers.get(at, _ZERO) for at in self._places(row)]

    def _is_given(self, at: str) -> bool:
        return at in self.found.numbers and at not in self._dashes

    def _is_summary(self, column: int, body: list[Row], headed: dict[int, Any]) -> bool:
        """Whether a column named Maximum or Minimum merely repeats that of each row."""
        pick = {"max": max, "min": min}.get(headings.plain(headed[column])[:3])
        if not pick or len(headed) < 3:
            return False
        lines = [[amount(row.cells.get(at, 0)) for at in headed if at != column] for row in body]
        if not all(map(all, lines)):
            return False
        picked = [pick(max(each.readings.values()) for each in line if each) for line in lines]
        said = [amount(row.cells.get(column)) for row in body]
        return [each and max(each.readings.values()) for each in said] == picked

    def _preferences(self) -> cells.Preferences:
        given: dict[str, Any] = {}
        for row in self._body:
            hers = {place(row, at): row.cells[at] for at in self._columns if at in row.cells}
            if not hers and row.cells.keys() <= {self._names_at}:
                name = row.cells.get(self._names_at)
                raise InputError(
                    f"cell {place(row, self._names_at)} holds {shown(name)} "
                    "with no values beside it; write a 0 there if that is a player, and delete "
                    f"the {'column' if row.turned else 'row'} if not"
                )
            given |= hers
        self._dashes = {at for at, cell in given.items() if cell in ("-", "\u2013", "\u2014")}
        return cells.preferences(given, comma_separated=self._commas)

    def _drop_totals(self) -> None:
        header, at = self._header, self._names_at
        across, down = ("column", "row") if header.turned else ("row", "column")
        labels = {row.number: (place(row, at), row.cells.get(at, "")) for row in self._body}
        # Ranks, words and a form's answers have no totals, and add up to one another by chance.
        grid = forms.asked_about([str(header.cells[column]) for column in self._columns])
        blind = self.found.kind or self._options.numbers == "ranks" or grid
        lines = {row.number: self._line(row) for row in self._body}
        kept = list(lines) if blind else without_totals(lines, labels, across, "player")
        self._note_totals(labels, kept, across)
        self._body = [row for row in self._body if row.number in labels]

        labels = {column: (place(header, column), header.cells[column]) for column in self._columns}
        turned = zip(*(lines[row.number] for row in self._body), strict=True)
        lines = {column: list(line) for column, line in zip(self._columns, turned, strict=True)}
        self._columns = list(lines) if blind else without_totals(lines, labels, down, "good")
        self._note_totals(labels, self._columns, down)

    def _note_totals(self, labels: dict[int, tuple[str, Any]], kept: list[int], what: str) -> None:
        """Take them out of `labels`."""
        for key in sorted(labels.keys() - set(kept)):
            self.totals.append(str(labels.pop(key)[1] or f"a {what} of totals"))

    def _player(self, row: Row) -> dict[str, Any]:
        # A blank is 0, except where it matters that she left the good out.
        exact = self.numbers == "ranks" or self._options.omitted or self.found.kind == "words"
        named = list(zip(self._goods, self._places(row), strict=True))
        values = {
            good: Fraction(self.found.numbers.get(at, 0))
            for good, at in named
            if not exact or self._is_given(at)
        }
        forbidden = tuple(good for good, at in named if at in self.found.conflicts)
        with located(f"cell {place(row, self._names_at)}"):
            return {"valuation": Additive(values), "forbidden": forbidden}

    def _goods_attributes(self) -> Iterator[tuple[str, dict[str, int]]]:
        for row in self._of_goods:
            key = str(headings.of_a_good(row.cells[self._names_at]))
            given = {place(row, at): row.cells[at] for at in self._columns if at in row.cells}
            read = attributes(key, given, comma_separated=self._commas)
            named = zip(self._goods, self._places(row), strict=True)
            yield key, {good: read[at] for good, at in named if at in read}
