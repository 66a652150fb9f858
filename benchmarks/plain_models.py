"""The models that one would first write for CP-SAT or HiGHS. Neither is tuned, or checked exactly.

The Nash product is the usual sum of logarithms under straight lines, here at points 1% apart. That
is easier than the exact optimum. Leximin maximises the sum of the k lowest, for each k in turn.
"""

import math
import time
from collections.abc import Iterator
from importlib import import_module
from typing import Any

Rows = list[list[int]]
Bids = list[tuple[list[str], int]]

_PER_LOGARITHM = 10**7


class CpSat:
    def __init__(self) -> None:
        self._library = import_module("ortools.sat.python.cp_model")
        self._model = self._library.CpModel()
        self.add, self.sum = self._model.add, sum

    def variable(self, low: int, high: int, *, whole: bool = True) -> Any:
        return self._model.new_int_var(low, high, "")

    def under(self, log: Any, utility: Any, slope: float, height: float) -> None:
        self.add(log <= round(slope * _PER_LOGARITHM) * utility + round(height * _PER_LOGARITHM))

    def maximise(self, goal: Any, seconds: float) -> int | None:
        self._model.maximize(goal)
        solver = self._library.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
        solved = solver.solve(self._model) == self._library.OPTIMAL
        return round(solver.objective_value) if solved else None


class Highs:
    def __init__(self) -> None:
        self._library = import_module("highspy")
        self._model = self._library.Highs()
        self._model.silent()
        self._model.setOptionValue("mip_rel_gap", 0.0)
        self.add, self.sum = self._model.addConstr, self._model.qsum

    def variable(self, low: int, high: int, *, whole: bool = True) -> Any:
        return (self._model.addIntegral if whole else self._model.addVariable)(low, high)

    def under(self, log: Any, utility: Any, slope: float, height: float) -> None:
        self.add(log <= slope * utility + height)

    def maximise(self, goal: Any, seconds: float) -> int | None:
        self._model.setOptionValue("time_limit", seconds)
        self._model.maximize(goal)
        solved = self._model.getModelStatus() == self._library.HighsModelStatus.kOptimal
        return round(self._model.getObjectiveValue()) if solved else None


def divide(model: CpSat | Highs, rows: Rows, objective: str, seconds: float) -> bool:
    """Whether the solver finished in time."""
    end, most = time.perf_counter() + seconds, max(sum(map(abs, row)) for row in rows)
    holds = [[model.variable(0, 1) for _ in row] for row in rows]
    for rivals in zip(*holds, strict=True):
        model.add(model.sum(rivals) == 1)
    utilities = [model.variable(-most, most, whole=False) for _ in rows]
    for utility, row, hers in zip(utilities, rows, holds, strict=True):
        model.add(utility == model.sum(v * x for v, x in zip(row, hers, strict=True)))
    if objective == "nash":
        logs = [model.variable(-(10**10), 10**10, whole=False) for _ in rows]
        for log, utility, row in zip(logs, utilities, rows, strict=True):
            for slope, height in _lines(sum(row)):
                model.under(log, utility, slope, height)
        return model.maximise(model.sum(logs), max(end - time.perf_counter(), 0)) is not None
    for k in range(1, len(rows) + 1 if objective == "leximin" else 2):
        level = model.variable(-most, most)
        short = [model.variable(0, 2 * most * (k > 1), whole=False) for _ in rows]
        for utility, shortfall in zip(utilities, short, strict=True):
            model.add(shortfall >= level - utility)
        lowest = k * level - model.sum(short)
        if (left := end - time.perf_counter()) <= 0 or (
            best := model.maximise(lowest, left)
        ) is None:
            return False
        model.add(lowest >= best)
    return True


def _lines(most: int) -> Iterator[tuple[float, float]]:
    yield 100, -100  # so that being above 0 comes first
    point = 1
    while point <= max(most, 1):
        yield (slope := math.log1p(1 / point)), math.log(point) - slope * point
        point = math.ceil(point * 1.01)


def auction(model: CpSat | Highs, bids: Bids, seconds: float) -> bool:
    wins, takers = [model.variable(0, 1) for _ in bids], dict[str, list[Any]]()
    for (goods, _), win in zip(bids, wins, strict=True):
        for good in goods:
            takers.setdefault(good, []).append(win)
    for rivals in takers.values():
        model.add(model.sum(rivals) <= 1)
    goal = model.sum(value * win for (_, value), win in zip(bids, wins, strict=True))
    return model.maximise(goal, seconds) is not None
