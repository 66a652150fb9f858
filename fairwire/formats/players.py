"""A scenario's players, and their valuations as they are to be read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from fairwire import command_lines
from fairwire.errors import InputError, located
from fairwire.formats import frames
from fairwire.formats.reading_options import ReadingOptions, as_values, left_out
from fairwire.model.arrays import as_mapping, unboxed
from fairwire.model.fields import rows, table
from fairwire.model.goods.valuations import Additive, BundleFunction
from fairwire.model.languages import as_valuation
from fairwire.model.names import clean_name, distinct_names
from fairwire.protocols.conditions import OF_PLAYERS
from fairwire.protocols.resource import Resource
from fairwire.wording import shown

_PLAYER_KEYS = ["name", "valuation", "strategy", "endowment", "command", *OF_PLAYERS]


@dataclass(frozen=True)
class Player:
    """One party. With no valuation, strategy or command she is remote, and started by others."""

    name: Any  # text, or a whole number that becomes text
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
        for key in ("endowment", "forbidden"):
            object.__setattr__(self, key, unboxed(getattr(self, key)))
        if self.valuation is not None:
            with located("valuation"):
                object.__setattr__(self, "valuation", as_valuation(self.valuation))


def read_players(given: Any, goods: Sequence[Any]) -> tuple[Player, ...]:
    """From a list of entries, or a mapping from names to valuations."""
    if isinstance(given := as_mapping(given), Mapping):
        given = [{"name": name, "valuation": each} for name, each in given.items()]
    if not isinstance(given, Iterable):
        raise InputError(f"players must be a list, not {shown(given)}")
    players = [_player(place, entry) for place, entry in enumerate(given, 1)]
    distinct_names((player.name for player in players), "players")
    return tuple(_naming_goods(players, goods))


def _player(place: int, entry: object) -> Player:
    if isinstance(entry, Player):
        return entry
    with located(f"player {place}"):
        name = clean_name(table(entry, _PLAYER_KEYS, ["name"])["name"])
    with located(f"player {name!r}"):
        return Player(**table(entry))


def _naming_goods(players: Iterable[Player], goods: Sequence[Any]) -> Iterator[Player]:
    """For valuations that know the goods by their places, or by numbers where we have digits."""
    names = [clean_name(good) for good in goods]
    labels = {n: good for n, good in zip(names, goods, strict=True) if not isinstance(good, str)}
    for player in players:
        if labels and isinstance(valuation := player.valuation, BundleFunction):
            player = replace(player, valuation=valuation.of_labels(labels))
        elif names and isinstance(valuation := player.valuation, Additive) and valuation.by_place:
            with located(f"player {player.name!r}"):
                player = replace(player, valuation=frames.by_name(valuation.numbers, names))
        yield player


def fitted(players: Iterable[Player], resource: Resource) -> Iterator[Player]:
    for player in players:
        with located(f"player {player.name!r}"):
            valuation = player.valuation and resource.fitted(player.valuation)
        yield player if valuation is player.valuation else replace(player, valuation=valuation)


def as_read(
    players: Iterable[Player], reading: ReadingOptions, goods: tuple[str, ...]
) -> Iterator[Player]:
    for player in players:
        with located(f"player {player.name!r}"):
            values = as_values(player.valuation, reading.numbers, len(goods))
            if reading.omitted == "forbidden":
                barred = (*rows(player.forbidden, "forbidden"), *left_out(values, goods))
                player = replace(player, forbidden=barred)
        yield player if values is player.valuation else replace(player, valuation=values)


def without_valuations(players: Any) -> Any:
    if isinstance(players, Mapping):
        return dict.fromkeys(players)
    return [
        table(entry) | {"valuation": None, "strategy": None, "command": None} for entry in players
    ]


def _words(command: object) -> tuple[str, ...]:
    """A command is never given to a shell, but may be written as for one."""
    try:
        words = (
            command_lines.split(command) if isinstance(command, str) else rows(command, "command")
        )
    except ValueError as error:
        raise InputError(f"command: {error}") from None
    if not all(isinstance(word, str) for word in words):
        raise InputError("every word of a command must be text in quotes")
    return tuple(words)
