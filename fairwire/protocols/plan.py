"""What a referee knows before a run: the procedure, who plays, and the options. No valuation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from fairwire.errors import InputError, counted, listed, located, shown, unknown
from fairwire.model.languages import speller
from fairwire.model.names import distinct_names
from fairwire.model.written import rows
from fairwire.protocols.catalogue import PROCEDURES, find
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Procedure, Promises

MOST_PLAYERS = 100_000

# A full audit values n * n shares. Past this many players, nobody reads that table anyway.
FULL_AUDIT_UP_TO = 64


@dataclass(frozen=True)
class Plan:
    procedure: Procedure
    players: tuple[str, ...]
    options: Options
    goods: tuple[str, ...] | None = None  # None for a cake
    endowments: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def promises(self) -> Promises:
        return self.procedure.variant(self.options).promises or self.procedure.promises

    @property
    def needs(self) -> tuple[str, ...]:
        """What every player must support."""
        return self.procedure.variant(self.options).needs or self.procedure.needs

    def tidy(self, division: Mapping[str, Any]) -> dict[str, Any]:
        """A division as fields of a result, with players and goods in the scenario's order."""
        if self.goods is None:
            return {"allocation": {player: division[player] for player in self.players}}
        order = {good: place for place, good in enumerate(self.goods)}
        bundles = {p: tuple(sorted(division[p], key=order.__getitem__)) for p in self.players}
        given = {good for bundle in bundles.values() for good in bundle}
        left = tuple(good for good in self.goods if good not in given)
        return {"allocation": bundles, "unallocated": left}

    def valued_by(self, player: str) -> tuple[str, ...]:
        """Whose shares appear in `player`'s row of the envy table."""
        audit = self.options.audit
        small = len(self.players) <= FULL_AUDIT_UP_TO
        return self.players if audit == "full" or (small and audit != "own") else (player,)


def make_plan(
    protocol: object,
    players: Iterable[object],
    options: Mapping[str, object],
    goods: Iterable[object] | None = None,
    endowments: Mapping[str, object] | None = None,
) -> Plan:
    procedure = find(protocol)
    names = distinct_names(players, "players")
    if not 1 <= len(names) <= MOST_PLAYERS:
        raise InputError(f"a run needs from 1 to {MOST_PLAYERS:,} players, not {len(names):,}")
    fits = "cake" in procedure.needs, goods is None
    if procedure.players not in (None, len(names)) or fits[0] != fits[1]:
        fitting = [
            other.name
            for other in PROCEDURES.values()
            if other.players in (None, len(names)) and ("cake" in other.needs) == fits[1]
        ]
        if fits[0] == fits[1]:
            problem = f"is for {procedure.players} players, not {len(names)}"
        else:
            problem = (
                "divides a cake, not goods" if fits[0] else "divides goods, and none are listed"
            )
        raise InputError(
            f"{procedure.name} {problem}; "
            f"for {counted(len(names), 'player')} there are {listed(fitting)}"
        )
    read = _read_options(procedure, options)
    read.check_for(len(names))
    listing = None if goods is None else distinct_names(goods, "goods")
    return Plan(procedure, names, read, listing, _endowments(endowments or {}, listing or ()))


def _endowments(given: Mapping[str, object], goods: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    spell, owners, endowments = speller(goods, "good"), dict[str, str](), {}
    for player, bundle in given.items():
        with located(f"player {shown(player)}: endowment"):
            endowments[player] = tuple(map(spell, distinct_names(rows(bundle, "it"), "goods")))
            for good in endowments[player]:
                if owners.setdefault(good, player) != player:
                    raise InputError(f"{good} already belongs to {owners[good]}")
    return endowments


def _read_options(procedure: Procedure, given: Mapping[str, object]) -> Options:
    # Another procedure's option is ignored, so that one scenario can be tried with several.
    known = {name for other in PROCEDURES.values() for name in other.options.model_fields}
    for name in given:
        if name not in known:
            raise unknown("option", name, sorted(known))
    tidy = {
        name: value.strip().casefold() if isinstance(value, str) else value
        for name, value in given.items()
    }
    try:
        return procedure.options.model_validate(tidy)
    except ValidationError as error:
        problem = error.errors()[0]
        name, words = str(problem["loc"][0]), problem["msg"].removeprefix("Value error, ")
        words = words.removeprefix("Input ")
        raise InputError(f"option {name} = {shown(given[name])}: {words}") from None
