"""Scenarios: who plays which procedure, with what valuation."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any, Protocol

from fairwire.errors import InputError, located
from fairwire.formats import frames
from fairwire.formats.amounts import typed_sum
from fairwire.formats.players import Player, as_read, fitted, read_players, without_valuations
from fairwire.formats.reading_options import ReadingOptions, reading_options
from fairwire.formats.recognise import read_document
from fairwire.formats.stated_conditions import gathered
from fairwire.formats.text import Path
from fairwire.formats.understood import Understood
from fairwire.model.arrays import as_mapping, unboxed
from fairwire.model.fields import keyword, rows, table
from fairwire.model.goods.valuations import MOST_GOODS, GoodsValuation
from fairwire.model.languages import Valuation
from fairwire.model.names import distinct_names
from fairwire.protocols.conditions import OF_GOODS, OF_PLAYERS
from fairwire.protocols.plan import READING_OPTIONS, SCENARIO_OPTIONS, Plan, make_plan
from fairwire.protocols.resource import Resource
from fairwire.protocols.resources import resource_of
from fairwire.wording import counted, printable, shown, warn


class Shaped(Protocol):
    """An array, a Series or a data frame."""

    @property
    def shape(self) -> Any: ...


class Scenario:
    """A procedure and its players, who take their roles in the order given.

    `players` is a list of `Player`, or a mapping from names to valuations. It may also be a table
    with a row for each player and a column for each good: a data frame, an array, a list of lists
    or a dict of dicts. Without `goods`, they are those that the valuations mention; and if those
    are of a cake, it is a cake.

    `copies` and `seats` map goods to how many there are, and nobody gets two goods of one of the
    lists in `clashes`. Goods that are `divisible` may be split.
    """

    def __init__(
        self,
        protocol: str | None,
        players: Iterable[Any] | Mapping[Any, Any] | Shaped,
        *,
        goods: Iterable[str | int] | None = None,
        options: Mapping[str, Any] | None = None,
        copies: Mapping[Any, int] | Shaped | None = None,
        seats: Mapping[Any, int] | Shaped | None = None,
        clashes: Sequence[Sequence[str | int]] = (),
        divisible: Sequence[str | int] = (),
    ) -> None:
        with located("options"):
            self.options = _options(options)
        if not isinstance(goods, Iterable | None):
            raise InputError(f"goods must be a list, not {shown(goods)}")
        labels = None if goods is None else list(goods)
        named = None if labels is None else distinct_names(labels, "goods")
        read: dict[str, Any] = {"players": players}
        self._from_a_table = frames.is_table(players)
        if self._from_a_table:
            read = _read_table(players, reading_options(self.options), named)
            self.options |= table(read["options"])
        self.protocol = protocol
        self.copies = read.get("copies") if copies is None else as_mapping(copies)
        self.seats = read.get("seats") if seats is None else as_mapping(seats)
        self.clashes, self.divisible = unboxed(clashes), unboxed(divisible)
        given = read_players(read["players"], labels or ())
        self.goods = _goods(read.get("goods") if named is None else named, given)
        # These are used up here, so that a scenario made from this one does not apply them again.
        self._reading = reading_options(self.options)
        self.options = {k: v for k, v in self.options.items() if k not in READING_OPTIONS}
        self._as_given = tuple(fitted(given, resource_of(self.goods)))
        self.players = tuple(as_read(self._as_given, self._reading, self.goods or ()))
        resource_in(self)  # so that a wrong limit is refused now
        self._file: Path | None = None
        self._trusted = True  # whoever builds one in Python is running their own code
        self._understood: Understood | None = None

    def __repr__(self) -> str:
        what = counted(len(self.goods), "good") if self.goods else "a cake"
        how = f" by {self.protocol}" if self.protocol else ""
        return f"<Scenario: {counted(len(self.players), 'player')} divide {what}{how}>"


Source = Scenario | Path | Mapping[Any, Any] | Sequence[Any] | Shaped


def load(source: Source, **options: Any) -> Scenario:
    """A scenario from a file, from the same structure in Python, or from a table of values.

    A table is a data frame, an array, a list of lists or a dict of dicts.
    `options` override its own. `numbers`, `rows` and `omitted` say how a table is to be read.
    """
    scenario = read_scenario(source, options)
    for text in understood_of(scenario).warnings if scenario is not source else ():
        warn(f"{source_of(scenario)}: {text}")
    return scenario


def read_scenario(
    source: Source, options: Mapping[str, Any] | None = None, *, valuations: bool = True
) -> Scenario:
    """Without `valuations`, any that the source holds are not even looked at."""
    chosen = _options(options)
    if isinstance(source, Scenario):
        return _with_options(source, chosen) if chosen else source
    path = source if isinstance(source, str | bytes | PathLike) else None
    with located("scenario" if path is None else printable(str(path))):
        document, understood = source, None
        if path is not None:
            document, understood = read_document(path, reading_options(chosen))  # type: ignore[arg-type]
            if understood:  # its reader has taken these into account
                chosen = {k: v for k, v in chosen.items() if k not in READING_OPTIONS}
        scenario = _from_document(document, chosen, valuations=valuations)
    scenario._file, scenario._trusted = path, False  # type: ignore[assignment]
    scenario._understood = understood
    return scenario


def _options(given: Mapping[str, Any] | None) -> dict[str, Any]:
    options = table(given or {})
    if isinstance(rent := options.get("rent"), str):
        with located("the rent"):
            options["rent"] = typed_sum(rent)
    return options


def is_one_scenario(given: Any) -> bool:
    """As against a list of them, or a dict by their labels."""
    if isinstance(given, Mapping) and "players" in given:
        return True
    return isinstance(given, Scenario | str | PathLike) or _is_just_players(given)


def _is_just_players(document: Any) -> bool:
    """Whether it is what the key `players` would hold, with nothing around it."""
    if isinstance(document, Mapping):
        if any(keyword(key) in ("players", "options") for key in document):
            return False
        if any(isinstance(each, Valuation) for each in document.values()):
            return True
    elif isinstance(document, list | tuple) and any(isinstance(e, Player) for e in document):
        return True
    return frames.is_table(document)


def _from_document(document: Any, chosen: dict[str, Any], *, valuations: bool) -> Scenario:
    document = as_mapping(document)
    if _is_just_players(document):
        document = {"players": document}
    if not isinstance(document, Mapping):
        raise InputError(
            "expected a table with a row of values for each player, a scenario, or the path of a "
            f"file, not {shown(document)}"
        )
    if not any(map(_is_scenario_key, document)):
        stacked = any(isinstance(key, tuple) for key in document)
        hint = "; for a table, give a row for each player, as `unstack()` does" * stacked
        raise InputError(f"lists no players, so it is not a scenario{hint}")
    fields = table(document, ["protocol", "goods", "players", "options", *OF_GOODS], ["players"])
    players = fields["players"]
    tabled = frames.is_table(players)
    if not (tabled or isinstance(players, Mapping)):
        players = rows(players, "players")
    with located("options"):
        options = table(fields.get("options") or {}) | chosen
    # Only the values tell a table's goods, and what each player has left out.
    needed = tabled or reading_options(options).omitted == "forbidden"
    scenario = Scenario(
        fields.get("protocol"),
        players if valuations or needed else without_valuations(players),
        goods=None if "goods" not in fields else rows(fields["goods"], "goods"),
        options=options,
        **{key: fields[key] for key in OF_GOODS if key in fields},
    )
    if needed and not valuations:
        remote: dict[str, Any] = {"valuation": None, "strategy": "honest", "command": ()}
        scenario.players = tuple(replace(player, **remote) for player in scenario.players)
    return scenario


def _with_options(scenario: Scenario, chosen: dict[str, Any]) -> Scenario:
    reading = reading_options(chosen).given()
    if reading and scenario._understood and scenario._file:
        earlier = scenario.options | scenario._understood.options.given()
        return read_scenario(scenario._file, earlier | chosen)
    turned = reading.get("rows") not in (None, scenario._reading.rows or "players")
    if scenario._from_a_table and turned:
        raise InputError("this scenario's table has been read; give the option rows with the table")
    changed = copy.copy(scenario)
    changed.options = scenario.options | {k: v for k, v in chosen.items() if k not in reading}
    if reading:
        changed._reading = how = scenario._reading._replace(**reading)
        changed.players = tuple(as_read(scenario._as_given, how, scenario.goods or ()))
    return changed


def _is_scenario_key(key: object) -> bool:
    return keyword(key).startswith(("pl", "pro", "go", "op"))  # or a misspelling of one


def resource_in(scenario: Scenario) -> Resource:
    """What it divides, with the entitlements and limits of its players, goods and options."""
    of_goods = {key: getattr(scenario, key) for key in OF_GOODS}
    stated = gathered(scenario.players, scenario.goods, of_goods, scenario.options)
    return resource_of(scenario.goods, [player.name for player in scenario.players], stated)


def understood_of(scenario: Scenario) -> Understood:
    return scenario._understood or Understood()


def source_of(scenario: Scenario) -> str:
    return "scenario" if scenario._file is None else printable(str(scenario._file))


def file_of(scenario: Scenario) -> Path | None:
    return scenario._file


def is_trusted(scenario: Scenario) -> bool:
    return scenario._trusted


def plan_for(scenario: Scenario, protocol: str | None, options: Mapping[str, Any]) -> Plan:
    """What the referee may know of a scenario. `protocol` and `options` override the scenario's."""
    scenario = read_scenario(scenario, options)
    with located(source_of(scenario)):
        resource = resource_in(scenario)
        protocol = protocol or scenario.protocol or resource.default_protocol
        if not protocol:
            raise InputError("no protocol is named; `fairwire protocols` lists them")
        names = [player.name for player in scenario.players]
        endowments = {each.name: each.endowment for each in scenario.players if each.endowment}
        chosen = {k: v for k, v in scenario.options.items() if k not in SCENARIO_OPTIONS}
        return make_plan(protocol, names, chosen, resource, endowments)


def scenario_of(plan: Plan) -> Scenario:
    """A scenario of remote players that gives this plan, but for its options."""
    stated = plan.resource.conditions()
    players = [
        Player(
            name,
            endowment=plan.endowments.get(name, ()),
            **{key: stated[key][name] for key in OF_PLAYERS if name in stated.get(key, ())},
        )
        for name in plan.players
    ]
    return Scenario(
        plan.procedure.name,
        players,
        goods=plan.resource.goods,
        options={"disposal": stated.get("disposal")},
        **{key: stated[key] for key in OF_GOODS if key in stated},
    )


def _read_table(given: Any, how: ReadingOptions, goods: Sequence[str] | None) -> dict[str, Any]:
    document, understood = frames.read_table(given, how, goods)
    for text in understood.warnings if understood else ():
        warn(text)
    return dict(document)


def _goods(given: Iterable[str] | None, players: Iterable[Player]) -> tuple[str, ...] | None:
    if given is None:
        valuations = [p.valuation for p in players if isinstance(p.valuation, GoodsValuation)]
        if not valuations:
            return None
        given = dict.fromkeys(good for valuation in valuations for good in valuation.goods)
    goods = distinct_names(given, "goods")
    if not 1 <= len(goods) <= MOST_GOODS:
        raise InputError(f"there must be from 1 to {MOST_GOODS:,} goods, not {len(goods):,}")
    return goods
