"""Scenarios: who plays which procedure, with what valuation."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from fairwire.errors import InputError, located, printable
from fairwire.formats.documents import parse, rows, table
from fairwire.formats.text import Path, read_text
from fairwire.formats.valuations import read_valuation
from fairwire.model.names import clean_name, distinct_names
from fairwire.protocols.plan import Plan, make_plan


@dataclass(frozen=True)
class Player:
    """One party. Without a valuation she is remote: someone else starts her agent."""

    name: str
    valuation: Any = None
    _: KW_ONLY
    strategy: Any = "honest"

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", clean_name(self.name))
        if self.valuation is not None:
            with located("valuation"):
                object.__setattr__(self, "valuation", read_valuation(self.valuation))


class Scenario:
    """A procedure and its players, who take their roles in the order given.

    `players` is a list of `Player`, or a mapping from names to valuations.
    """

    def __init__(
        self,
        protocol: str | None,
        players: Iterable[Player] | Mapping[str, Any],
        *,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        if isinstance(players, Mapping):
            players = [{"name": name, "valuation": given} for name, given in players.items()]  # type: ignore[misc]
        self.protocol = protocol
        self.players = tuple(_player(place, entry) for place, entry in enumerate(players, 1))
        distinct_names((player.name for player in self.players), "players")
        with located("options"):
            self.options = table(options or {})
        self._source = "scenario"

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
        document = source if isinstance(source, Mapping) else parse(read_text(source))
        fields = table(document, ["protocol", "players", "options"], ["players"])
        players = fields["players"]
        if not isinstance(players, Mapping):
            players = rows(players, "players")
        scenario = Scenario(
            fields.get("protocol"),
            players if valuations else _without_valuations(players),
            options=fields.get("options"),
        )
    scenario._source = place
    return scenario


def _without_valuations(players: Any) -> Any:
    if isinstance(players, Mapping):
        return dict.fromkeys(players)
    return [table(entry) | {"valuation": None, "strategy": None} for entry in players]


def source_of(scenario: Scenario) -> str:
    return scenario._source


def plan_for(scenario: Scenario, protocol: str | None, options: Mapping[str, Any]) -> Plan:
    """What the referee may know of a scenario. `protocol` and `options` override the scenario's."""
    with located(source_of(scenario)):
        if not (protocol or scenario.protocol):
            raise InputError("no protocol is named; `fairwire protocols` lists them")
        names = [player.name for player in scenario.players]
        return make_plan(protocol or scenario.protocol, names, scenario.options | table(options))


def _player(place: int, entry: object) -> Player:
    if isinstance(entry, Player):
        return entry
    with located(f"player {place}"):
        name = clean_name(table(entry, _PLAYER_KEYS, ["name"])["name"])
    with located(f"player {name!r}"):
        return Player(**table(entry))


_PLAYER_KEYS = ["name", "valuation", "strategy"]
