"""Scenarios: who plays which procedure, with what valuation."""

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.recognise import read_document
from fairwire.formats.text import Path
from fairwire.model.fields import keyword, rows, table
from fairwire.model.goods.valuations import MOST_GOODS, GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.model.names import clean_name, distinct_names
from fairwire.protocols.plan import Plan, make_plan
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
    """

    def __init__(
        self,
        protocol: str | None,
        players: Iterable[Player] | Mapping[str, Any],
        *,
        goods: Iterable[str] | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        if isinstance(players, Mapping):
            players = [{"name": name, "valuation": given} for name, given in players.items()]  # type: ignore[misc]
        self.protocol = protocol
        self.players = tuple(_player(place, entry) for place, entry in enumerate(players, 1))
        distinct_names((player.name for player in self.players), "players")
        self.goods = _goods(goods, self.players)
        self.players = tuple(_fitted(self.players, resource_in(self)))
        with located("options"):
            self.options = table(options or {})
        self._file: Path | None = None
        self._trusted = True  # whoever builds one in Python is running their own code

    def __repr__(self) -> str:
        return f"<Scenario {self.protocol} for {len(self.players)} players>"


Source = Scenario | Path | Mapping[str, Any]


def load(source: Source) -> Scenario:
    """A scenario from a TOML or JSON file, or from the same structure in Python."""
    return read_scenario(source)


def read_scenario(source: Source, *, valuations: bool = True) -> Scenario:
    """Without `valuations`, any that the source holds are not even looked at."""
    if isinstance(source, Scenario):
        return source
    place = "scenario" if isinstance(source, Mapping) else printable(str(source))
    with located(place):
        document = source if isinstance(source, Mapping) else read_document(source)
        if isinstance(document, Mapping) and not any(map(_is_scenario_key, document)):
            raise InputError("lists no players, so it is not a scenario")
        fields = table(document, ["protocol", "goods", "players", "options"], ["players"])
        players = fields["players"]
        if not isinstance(players, Mapping):
            players = rows(players, "players")
        scenario = Scenario(
            fields.get("protocol"),
            players if valuations else _without_valuations(players),
            goods=None if "goods" not in fields else rows(fields["goods"], "goods"),
            options=fields.get("options"),
        )
    scenario._file, scenario._trusted = None if isinstance(source, Mapping) else source, False
    return scenario


def _is_scenario_key(key: object) -> bool:
    return keyword(key).startswith(("pl", "pro", "go", "op"))  # or a misspelling of one


def _without_valuations(players: Any) -> Any:
    if isinstance(players, Mapping):
        return dict.fromkeys(players)
    return [
        table(entry) | {"valuation": None, "strategy": None, "command": None} for entry in players
    ]


def resource_in(scenario: Scenario) -> Resource:
    return resource_of(scenario.goods)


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
    with located(source_of(scenario)):
        resource = resource_in(scenario)
        protocol = protocol or scenario.protocol or resource.default_protocol
        if not protocol:
            raise InputError("no protocol is named; `fairwire protocols` lists them")
        names = [player.name for player in scenario.players]
        endowments = {each.name: each.endowment for each in scenario.players if each.endowment}
        chosen = scenario.options | table(options)
        return make_plan(protocol, names, chosen, resource, endowments)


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


_PLAYER_KEYS = ["name", "valuation", "strategy", "endowment", "command"]
