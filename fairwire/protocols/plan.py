"""What a referee knows before a run: the procedure, who plays, and the options. No valuation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from pydantic import ValidationError

from fairwire.errors import InputError, located, unknown
from fairwire.model.fields import rows
from fairwire.model.goods.ordinal import WITHOUT_NUMBERS
from fairwire.model.languages import speller
from fairwire.model.names import distinct_names
from fairwire.protocols.catalogue import PROCEDURES, find
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Procedure, Promises
from fairwire.protocols.resource import Resource
from fairwire.protocols.resources import kind_needing
from fairwire.wording import counted, listed, shown

MOST_PLAYERS = 100_000

# A full audit values n * n shares. Past this many players, nobody reads that table anyway.
FULL_AUDIT_UP_TO = 64

# These are about the scenario and not the procedure, and are used up before a plan is made.
READING_OPTIONS = ("numbers", "rows", "omitted")
SCENARIO_OPTIONS = (*READING_OPTIONS, "at_least", "at_most", "seats", "disposal")


@dataclass(frozen=True)
class Plan:
    procedure: Procedure
    players: tuple[str, ...]
    options: Options
    resource: Resource
    endowments: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def promises(self) -> Promises:
        return self.procedure.variant(self.options).promises or self.procedure.promises

    @property
    def needs(self) -> tuple[str, ...]:
        """What every player must support."""
        return self.procedure.variant(self.options).needs or self.procedure.needs

    @property
    def against_ordinals(self) -> str | None:
        """Why a player without numbers cannot take part, if she cannot."""
        what = self.procedure.needs_numbers(self.options)
        return what and f"{self.procedure.name} needs numbers for {what}; {WITHOUT_NUMBERS}"

    def valued_by(self, player: str) -> tuple[str, ...]:
        """Whose shares appear in `player`'s row of the envy table."""
        audit = self.options.audit
        small = (
            len(self.players) <= FULL_AUDIT_UP_TO or self.promises.efficient
        )  # all have bid for all
        return self.players if audit == "full" or (small and audit != "own") else (player,)


def make_plan(
    protocol: object,
    players: Iterable[object],
    options: Mapping[str, object],
    resource: Resource,
    endowments: Mapping[str, object] | None = None,
) -> Plan:
    procedure = find(protocol)
    names = distinct_names(players, "players")
    if not 1 <= len(names) <= MOST_PLAYERS:
        raise InputError(f"a run needs from 1 to {MOST_PLAYERS:,} players, not {len(names):,}")
    if problem := _misfit(procedure, len(names), resource):
        fitting = [
            name for name, each in PROCEDURES.items() if not _misfit(each, len(names), resource)
        ]
        raise InputError(
            f"{procedure.name} {problem}; "
            f"for {counted(len(names), 'player')} there are {listed(fitting)}"
        )
    _check_conditions(procedure, len(names), resource)
    resource.check_possible(names)
    read = _read_options(procedure, options)
    read.check_for(len(names))
    if procedure.check:
        procedure.check(names, resource, read)
    brought = _endowments(endowments or {}, resource.goods or ())
    return Plan(procedure, names, read, resource, brought)


def _misfit(procedure: Procedure, players: int, resource: Resource) -> str | None:
    if not isinstance(resource, kind := kind_needing(procedure.needs)):
        return kind.mismatch
    if procedure.players not in (None, players):
        return f"is for {procedure.players} players, not {players}"
    return None


def _check_conditions(procedure: Procedure, players: int, resource: Resource) -> None:
    stated = resource.conditions()
    if not (unmet := [key for key in stated if key not in procedure.honours]):
        return
    able = [
        name
        for name, each in PROCEDURES.items()
        if not _misfit(each, players, resource) and stated.keys() <= set(each.honours)
    ]
    instead = f"{listed(able)} can" if able else f"no protocol honours {listed(stated)} together"
    priced = any(PROCEDURES[name].promises.balanced for name in able)
    if able and procedure.promises.balanced and not priced:
        instead += ", but without payments"
    raise InputError(f"{procedure.name} cannot honour {listed(unmet)}; {instead}")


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
            raise unknown("option", name, sorted(known | {*SCENARIO_OPTIONS}))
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
