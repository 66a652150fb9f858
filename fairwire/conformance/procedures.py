"""A plugged-in procedure against its declared promises, on scenarios that the seed draws."""

import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random
from typing import Any

from fairwire.agents.loading import from_code, names_code, where_raised
from fairwire.conformance.generated.scenarios import goods_for, options_for
from fairwire.conformance.outcome import Outcome
from fairwire.conformance.settings import Settings
from fairwire.errors import FairwireError, InputError
from fairwire.formats.scenario import plan_for, read_scenario
from fairwire.launcher import memory
from fairwire.launcher.api import verify
from fairwire.launcher.local_players import local_players
from fairwire.model.cake.piece import CAKE, describe, union
from fairwire.protocols.catalogue import PROCEDURES, find
from fairwire.protocols.plan import Plan
from fairwire.protocols.procedure import Procedure, Table
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.wording import listed, printable, shown

Scenario = dict[str, Any]

_SCENARIOS = 150
_MOST_LINES = 40_000  # of a transcript; no procedure for six players needs a tenth of that
_ALWAYS = {
    "finishes": "It gives a division whatever legal answers it gets, and raises nothing.",
    "divides": "Everything is given out, and nothing twice.",
    "replays": "The same answers give the same run, so that `verify` and `--resume` work.",
}
_IF_ALL_ARE_HONEST = ("optimal", "efficient", "equitable")
_CAUSES = {
    "finishes": (
        "see what came; usual causes are a lone player, an empty piece, a tie or an answer at "
        "the edge"
    ),
    "divides": "a part is dropped, or is left among those still to be given out",
    "replays": "it uses chance, the clock or the order of a set; draw from `options.seed` instead",
}


def procedure_named(name: str) -> Procedure:
    """An installed one, or `file.py:NAME` or `module:NAME`."""
    found = from_code(name, ".") if names_code(name) else find(name)
    if not isinstance(found, Procedure):
        raise InputError(f"{printable(name)} is {shown(found)}, not a fairwire.plugins.Procedure")
    if PROCEDURES.setdefault(found.name, found) is not found and names_code(name):
        raise InputError(
            f"there is a procedure called {found.name} already; give yours another name"
        )
    return found


def cases_of(procedure: Procedure) -> dict[str, str]:
    """What it is held to, by name."""
    held = dict(_ALWAYS)
    for promises in (procedure.promises, *(each.promises for each in procedure.variants.values())):
        declared = promises and {
            "proportional": promises.proportional and "Every honest player gets her due part.",
            "minimum-share": promises.share and f"Every honest player gets {promises.share}.",
            "envy-free": promises.envy_free and "No honest player envies anybody.",
            "ef1": promises.ef1 and "An honest player's envy ends if one item is taken away.",
            "contiguous": promises.contiguous and "Every piece is one interval.",
            "cuts": promises.cuts and f"It makes at most {promises.cuts.formula} cuts.",
            "efficient": promises.efficient and "No other division is better for everyone.",
            "equitable": promises.equitable and "All value their own shares alike.",
            "balanced": promises.balanced and "The payments add up.",
            "optimal": promises.optimum and "What it calls optimal is so.",
        }
        held |= {name: words for name, words in (declared or {}).items() if isinstance(words, str)}
    return held


def examine(procedure: Procedure, cases: list[str], settings: Settings) -> list[Outcome]:
    broken: dict[str, Scenario] = {}
    judged: set[str] = set()
    refusal = None
    for number in range(settings.effort(_SCENARIOS)):
        scenario = _drawn(procedure, settings.rng(number), number)
        try:
            findings = _findings(scenario)
        except InputError as error:  # its own `check` may rule scenarios out
            refusal = error
            continue
        judged |= findings.keys()
        if findings["finishes"] and "finishes" in broken:
            break  # one that never ends would take its time in every scenario
        broken = {name: scenario for name, flaw in findings.items() if flaw} | broken
    if refusal and not judged:
        raise InputError(f"{procedure.name} takes none of the kit's scenarios: {refusal}")
    outcomes = []
    for name in cases:
        outcome = Outcome(name, "passed")
        if name in broken:
            scenario, flaw = _smallest(broken[name], name)
            outcome = replace(
                outcome,
                status="failed",
                requirement=cases_of(procedure)[name],
                given=json.dumps(scenario),
                came=flaw,
                cause=_CAUSES.get(name, _cause(scenario)),
            )
        elif name not in judged:
            outcome = Outcome(name, "skipped", note="no scenario let this be judged")
        outcomes.append(settings.final(outcome))
    return outcomes


def _all_honest(scenario: Scenario) -> bool:
    return not any("strategy" in player for player in scenario["players"])


def _cause(scenario: Scenario) -> str:
    if not _all_honest(scenario):
        return "it holds while all are honest, and a promise must hold whatever the others do"
    return "the procedure does not keep this promise, even when all are honest"


def _drawn(procedure: Procedure, rng: Random, number: int) -> Scenario:
    """Small whole numbers, many zeros and twins, so that ties and empty pieces are common."""
    count = procedure.players or (number // 4 + 1) % 6 + 1
    lots = [
        f"g{n}"
        for n in range(rng.randint(1, 7) if procedure.promises.efficient != "rooms" else count)
    ]
    goods = None if "cake" in procedure.needs else goods_for(procedure, count, lots)
    players: list[dict[str, Any]] = []
    for seat in range(count):
        numbers = [rng.choice([0, 0, 1, 1, 2, 3, round(rng.uniform(0, 9), 2)]) for _ in lots]
        numbers[rng.randrange(len(numbers))] += 1
        valuation: dict[str, Any] = {"type": "piecewise-constant", "weights": numbers}
        if goods:
            valuation = {"type": "additive", "values": dict(zip(goods, numbers, strict=True))}
        elif rng.random() < 0.3:
            valuation = {"type": "piecewise-linear", "densities": [*numbers, rng.randrange(3)]}
        if players and rng.random() < 0.25:
            valuation = rng.choice(players)["valuation"]
        players.append({"name": f"p{seat + 1}", "valuation": valuation})
        if "entitlement" in procedure.honours and number % 3 == 2:
            players[-1]["entitlement"] = rng.randint(1, 4)
    for player in rng.sample(players, rng.randrange(count)) if number % 2 else ():
        player["strategy"] = rng.choice(["random", "random", "random", "silent"])
    switches = dict.fromkeys((each for each in procedure.variants if rng.random() < 0.5), True)
    options = options_for(procedure, {"seed": number, **switches})
    listed_goods = {"goods": goods} if goods else {}
    return {"protocol": procedure.name, **listed_goods, "players": players, "options": options}


class _Endless(Exception):
    pass


class _Bounded(Progress):
    def __init__(self) -> None:
        self._lines, self.overhear = 0, self._count

    def _count(self, line: Mapping[str, Any]) -> None:
        self._lines += 1
        if self._lines > _MOST_LINES:
            raise _Endless


def _checking_its_division(plan: Plan) -> Plan:
    async def coordinator(table: Table[Any]) -> Any:
        division: Any = await plan.procedure.coordinator(table)
        if not isinstance(division, Mapping) or division.keys() != set(table.players):
            raise FairwireError(f"it returned {shown(division)}, not a share for each player")
        return division

    return replace(plan, procedure=replace(plan.procedure, coordinator=coordinator))


def _findings(scenario: Scenario) -> dict[str, str | None]:
    """For each case that this scenario lets be judged, what is wrong, if anything."""
    read = read_scenario(scenario)
    plan = _checking_its_division(plan_for(read, None, {}))
    with tempfile.TemporaryDirectory() as folder:
        transcript = os.path.join(folder, "run.jsonl")
        try:
            result = memory.play(plan, local_players(read, plan), transcript, progress=_Bounded())
        except _Endless:
            return {"finishes": f"it is still asking after {_MOST_LINES // 2:,} queries"}
        except Exception as error:
            return {"finishes": f"it raised {where_raised(error)}"}
        if result.status == "aborted" and result.faults:
            return {"finishes": None}  # it may decline to go on without a player
        if result.status == "aborted":
            return {"finishes": f"it was aborted: {result.reason}"}
        findings = {"finishes": None, "divides": _undivided(plan, result), "replays": None}
        try:
            verify(transcript)
        except Exception as error:
            words = str(error).removeprefix(f"{transcript}: ")
            findings["replays"] = words if isinstance(error, FairwireError) else where_raised(error)
    for verdict in (each for each in result.promises if each.held is not None):
        name = verdict.promise.lower().replace(" ", "-").removeprefix("pareto-")
        if name not in _IF_ALL_ARE_HONEST or _all_honest(scenario):
            findings[name] = None if verdict.held else verdict.detail
    if plan.promises.cuts and not findings["divides"]:  # it may have cut without `table.cut`
        made = sum(map(len, result.allocation.values())) - 1
        if made > (most := plan.promises.cuts.most(len(plan.players))):
            findings["cuts"] = f"the pieces take {made} cuts, and at most {most} are promised"
    return findings


def _undivided(plan: Plan, result: Result) -> str | None:
    try:
        shares = plan.resource.checked(result.allocation)
    except InputError as error:
        return str(error)
    if result.goods is not None:
        return f"nobody gets {listed(result.unallocated)}" if result.unallocated else None
    given = union(*shares.values())
    return None if given == CAKE else f"only {describe(given)} is given out"


def _smallest(scenario: Scenario, name: str) -> tuple[Scenario, str]:
    def flaw_in(candidate: Scenario) -> str | None:
        try:
            return _findings(candidate).get(name)
        except InputError:
            return None

    flaw = flaw_in(scenario) or "it failed once, and not when it was played again"
    while found := next(((c, f) for c in _simpler(scenario) if (f := flaw_in(c))), None):
        scenario, flaw = found
    return scenario, flaw


def _simpler(scenario: Scenario) -> Iterator[Scenario]:
    players, goods = scenario["players"], scenario.get("goods", ())
    for at, player in enumerate(players):
        yield scenario | {"players": players[:at] + players[at + 1 :]}
        plain = [
            {k: v for k, v in player.items() if k != key} for key in ("strategy", "entitlement")
        ]
        if not goods:
            plain.append(player | {"valuation": {"type": "piecewise-constant", "weights": [1]}})
        for each in (each for each in plain if each != player):
            yield scenario | {"players": [*players[:at], each, *players[at + 1 :]]}
    for good in goods:
        rest = [other for other in goods if other != good]
        tables = ({g: player["valuation"]["values"][g] for g in rest} for player in players)
        valuations = [{"valuation": {"type": "additive", "values": each}} for each in tables]
        yield scenario | {"goods": rest, "players": list(map(dict.__or__, players, valuations))}
