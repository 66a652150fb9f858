"""What `compare` finds out about one run, and about one scenario's optimum."""

import copy
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fairwire.errors import InputError
from fairwire.formats.scenario import Scenario, plan_for, read_scenario, resource_in
from fairwire.launcher import memory, solving
from fairwire.launcher.evaluating import evaluate
from fairwire.launcher.local_players import local_players
from fairwire.loops import block_on
from fairwire.model.criteria.evaluation import Evaluation
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.goods.ordinal import Ordinal
from fairwire.protocols.goods.central import default_objective
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.solver.divisible.split import TOLERANCE

Row = dict[str, Any]


def objective_of(scenario: Scenario) -> str | None:
    """The one that `solve` would maximise; None if a player has no numbers."""
    valuations = [player.valuation for player in scenario.players]
    if any(each is None or isinstance(each, Ordinal) for each in valuations):
        return None
    usual = default_objective(valuations) if scenario.goods else "nash"
    return read_objective(str(scenario.options.get("objective", usual)), len(valuations)).name


def played(scenario: Scenario, protocol: str, options: Mapping[str, Any], allow_code: bool) -> Row:
    """The run has these `options` too, and is measured by the scenario's own objective."""
    changed = read_scenario(scenario, options)
    plan = plan_for(changed, protocol, {})
    result = memory.play(plan, local_players(changed, plan, allow_code=allow_code), None)
    row: Row = {"status": result.status, "queries": result.queries, "rounds": result.rounds}
    if result.status == "aborted":
        return row | {"error": result.reason}
    objective = objective_of(scenario)
    shares = _without_money(changed, result, objective)
    fairness = _judged(changed, result) if result.payments else shares
    own = shares
    if changed.options.get("normalise"):  # which is for the objective alone
        own = _without_money(read_scenario(changed, {"normalise": False}), result, None)
    return row | {
        "error": "; ".join(f"{fault.player} {fault.detail}" for fault in result.faults) or None,
        "cuts": result.cuts,
        "utilitarian": own.welfare.get("utilitarian"),
        "egalitarian": own.welfare.get("egalitarian"),
        "nash": objective and _score(changed, shares, "nash"),
        "envy": fairness.envy.get("positive/max/max"),
        "envy_free": fairness.envy_free,
        "ef1": fairness.ef1,
        "proportional": fairness.proportional,
        "welfare": objective and _score(changed, shares, objective),
    }


def optimum(scenario: Scenario) -> Row:
    """Only a proven one counts: what a search has when time runs out differs between machines."""
    result = block_on(solving.solve(scenario, Progress()))
    if result.reason:
        raise InputError(result.reason)
    if not result.optimal:
        raise InputError("none was proven in time; raise the option time_limit")
    objective = str(result.objective)
    return {"optimum": _score(scenario, _without_money(scenario, result, objective), objective)}


def distance(row: Row) -> float | None:
    """By how much the run falls short of the optimum, in the objective's own units."""
    if row["welfare"] is None or row["optimum"] is None:
        return None
    short: float = row["optimum"] - row["welfare"]
    short = 0 - short if row["objective"].startswith("least-envy") else short
    # An optimum with split goods holds to a tolerance, and so can be passed by as much.
    return 0.0 if -TOLERANCE * abs(row["optimum"]) <= short < 0 else short


def _judged(scenario: Scenario, result: Result) -> Evaluation:
    if result.protocol != "rent":  # that option may be there for another of the protocols
        scenario = copy.copy(scenario)
        scenario.options = {k: v for k, v in scenario.options.items() if k != "rent"}
    return evaluate(scenario, result, solver=False)


def _without_money(scenario: Scenario, result: Result, objective: str | None) -> Evaluation:
    """Payments only move utility about, and the optimum has none."""
    shares = replace(result, protocol="", payments=None, unit=None, transfers=None)
    return evaluate(scenario, shares, objectives=[objective] if objective else [], solver=False)


def _score(scenario: Scenario, found: Evaluation, objective: str) -> float | None:
    """One number, on the scale of the utilities."""
    if objective != "nash":
        score = found.welfare[objective]
        return float(score[0]) if objective == "leximin" else score and float(score)
    if (least := min(found.utilities.values())) <= 0:
        return None if least else 0.0
    # The product itself passes the range of floats among a few hundred players.
    resource, count = resource_in(scenario), len(found.utilities)
    logs = (resource.due(name, count) * math.log(has) for name, has in found.utilities.items())
    return float(f"{math.exp(math.fsum(logs)):.14g}")
