"""Scenarios: who plays which procedure, with what valuation."""

import copy
import shlex
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.reading_options import ReadingOptions, as_values, left_out, reading_options
from fairwire.formats.recognise import read_document
from fairwire.formats.stated_conditions import gathered
from fairwire.formats.text import Path
from fairwire.formats.understood import Understood
from fairwire.model.fields import keyword, rows, table
from fairwire.model.goods.valuations import MOST_GOODS, GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.model.names import clean_name, distinct_names
from fairwire.protocols.conditions import OF_GOODS, OF_PLAYERS
from fairwire.protocols.plan import READING_OPTIONS, SCENARIO_OPTIONS, Plan, make_plan
from fairwire.protocols.resource import Resource
from fairwire.protocols.resources import resource_of
from fairwire.wording import printable


@dataclass(frozen=True)
class Player:
    """One party. With no valuation, strategy or command she is remote, and started by others."""

    name: str
    valuation: Any = None
    _: KW_ONLY
    strategy: Any = "honest"
    endowment: Sequence[str] = ()
    command: Sequence[str] = ()
    entitlement: Any = 1
    at_least: int | None = None
    at_most: int | None = None
    forbidden: Sequence[str] = ()
    budget: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", clean_name(self.name))
        object.__setattr__(self, "command", _words(self.command))
        if self.valuation is not None:
            with located("valuation"):
                object.__setattr__(self, "valuation", read_valuation(self.valuation))


class Scenario:
    """A procedure and its players, who take their roles in the order given.

    `players` is a list of `Player`, or a mapping from names to valuations. Without `goods`,
    they are those that the valuations mention; and if those are of a cake, it is a cake.
    `copies` and `seats` map goods to how many there are, and nobody gets two goods of one of the
    lists in `clashes`. Goods that are `divisible` may be split.
    """

    def __init__(
        self,
        protocol: str | None,
        players: Iterable[Player] | Mapping[str, Any],
        *,
        goods: Iterable[str] | None = None,
        options: Mapping[str, Any] | None = None,
        copies: Mapping[str, int] | None = None,
        seats: Mapping[str, int] | None = None,
        clashes: Sequence[Sequence[str]] = (),
        divisible: Sequence[str] = (),
    ) -> None:
        if isinstance(players, Mapping):
            players = [{"name": name, "valuation": given} for name, given in players.items()]  # type: ignore[misc]
        self.protocol, self.copies, self.seats, self.clashes = protocol, copies, seats, clashes
        self.divisible = divisible
        given = tuple(_player(place, entry) for place, entry in enumerate(players, 1))
        distinct_names((player.name for player in given), "players")
        self.goods = _goods(goods, given)
        with located("options"):
            self.options = table(options or {})
        # These are used up here, so that a scenario made from this one does not apply them again.
        self._reading = reading_options(self.options)
        self.options = {k: v for k, v in self.options.items() if k not in READING_OPTIONS}
        self._as_given = tuple(_fitted(given, resource_of(self.goods)))
        self.players = tuple(_as_read(self._as_given, self._reading, self.goods or ()))
        resource_in(self)  # so that a wrong limit is refused now
        self._file: Path | None = None
        self._trusted = True  # whoever builds one in Python is running their own code
        self._understood: Understood | None = None

    def __repr__(self) -> str:
        return f"<Scenario {self.protocol} for {len(self.players)} players>"


Source = Scenario | Path | Mapping[str, Any]


def load(source: Source, **options: Any) -> Scenario:
    """A scenario from a file, or from the same structure in Python.

    `options` override its own. `numbers`, `rows` and `omitted` say how a table is to be read.
    """
    scenario = read_scenario(source, options)
    for text in understood_of(scenario).warnings if scenario is not source else ():
        warnings.warn(f"{source_of(scenario)}: {text}", stacklevel=2)
    return scenario


def read_scenario(
    source: Source, options: Mapping[str, Any] | None = None, *, valuations: bool = True
) -> Scenario:
    """Without `valuations`, any that the source holds are not even looked at."""
    chosen = table(options or {})
    if isinstance(source, Scenario):
        return _with_options(source, chosen) if chosen else source
    place = "scenario" if isinstance(source, Mapping) else printable(str(source))
    with located(place):
        document, understood = source, None
        if not isinstance(source, Mapping):
            document, understood = read_document(source, reading_options(chosen))
            if understood:  # its reader has taken these into account
                chosen = {k: v for k, v in chosen.items() if k not in READING_OPTIONS}
        scenario = _from_document(document, chosen, valuations=valuations)
    scenario._file, scenario._trusted = None if isinstance(source, Mapping) else source, False
    scenario._understood = understood
    return scenario


def _from_document(document: Any, chosen: dict[str, Any], *, valuations: bool) -> Scenario:
    if isinstance(document, Mapping) and not any(map(_is_scenario_key, document)):
        raise InputError("lists no players, so it is not a scenario")
    fields = table(document, ["protocol", "goods", "players", "options", *OF_GOODS], ["players"])
    players = fields["players"]
    if not isinstance(players, Mapping):
        players = rows(players, "players")
    with located("options"):
        options = table(fields.get("options") or {}) | chosen
    needed = reading_options(options).omitted == "forbidden"  # to know what each has left out
    scenario = Scenario(
        fields.get("protocol"),
        players if valuations or needed else _without_valuations(players),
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
    changed = copy.copy(scenario)
    changed.options = scenario.options | {k: v for k, v in chosen.items() if k not in reading}
    if reading:
        changed._reading = how = scenario._reading._replace(**reading)
        changed.players = tuple(_as_read(scenario._as_given, how, scenario.goods or ()))
    return changed


def _as_read(
    players: Iterable[Player], reading: ReadingOptions, goods: tuple[str, ...]
) -> Iterator[Player]:
    for player in players:
        with located(f"player {player.name!r}"):
            values = as_values(player.valuation, reading.numbers, len(goods))
            if reading.omitted == "forbidden":
                barred = (*rows(player.forbidden, "forbidden"), *left_out(values, goods))
                player = replace(player, forbidden=barred)
        yield player if values is player.valuation else replace(player, valuation=values)


def _is_scenario_key(key: object) -> bool:
    return keyword(key).startswith(("pl", "pro", "go", "op"))  # or a misspelling of one


def _without_valuations(players: Any) -> Any:
    if isinstance(players, Mapping):
        return dict.fromkeys(players)
    return [
        table(entry) | {"valuation": None, "strategy": None, "command": None} for entry in players
    ]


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


def _words(command: object) -> tuple[str, ...]:
    """A command is never given to a shell, but may be written as for one."""
    try:
        words = shlex.split(command) if isinstance(command, str) else rows(command, "command")
    except ValueError as error:
        raise InputError(f"command: {error}") from None
    if not all(isinstance(word, str) for word in words):
        raise InputError("every word of a command must be text in quotes")
    return tuple(words)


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


def _fitted(players: Iterable[Player], resource: Resource) -> Iterator[Player]:
    for player in players:
        with located(f"player {player.name!r}"):
            valuation = player.valuation and resource.fitted(player.valuation)
        yield player if valuation is player.valuation else replace(player, valuation=valuation)


def _player(place: int, entry: object) -> Player:
    if isinstance(entry, Player):
        return entry
    with located(f"player {place}"):
        name = clean_name(table(entry, _PLAYER_KEYS, ["name"])["name"])
    with located(f"player {name!r}"):
        return Player(**table(entry))


_PLAYER_KEYS = ["name", "valuation", "strategy", "endowment", "command", *OF_PLAYERS]
