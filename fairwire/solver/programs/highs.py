"""HiGHS. Call it from a thread of our own only, since it fixes a thread's options for good."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import highspy
import numpy as np

_Status = highspy.HighsModelStatus

Status = Literal["solved", "infeasible", "stopped", "failed"]

_MEANINGS: dict[Any, Status] = {
    _Status.kOptimal: "solved",
    _Status.kInfeasible: "infeasible",
    _Status.kUnboundedOrInfeasible: "infeasible",  # every variable here is bounded
    _Status.kObjectiveBound: "infeasible",
    _Status.kTimeLimit: "stopped",
    _Status.kInterrupt: "stopped",
}

_SMALL = 200  # variables
_INNER_SEARCHES = [f"mip_heuristic_run_{name}" for name in ("rins", "rens", "root_reduced_cost")]


class Job(NamedTuple):
    """Maximise, until the bound is within `slack`. What is below `cutoff` may be passed over."""

    lows: Sequence[float]
    highs: Sequence[float]
    integer: Sequence[int]
    row_lows: Sequence[float]
    row_highs: Sequence[float]
    starts: Sequence[int]
    columns: Sequence[int]
    weights: Sequence[float]
    goal: dict[int, float]
    slack: float
    cutoff: float
    seconds: float
    plainly: bool = False  # without presolve, for a second try


class Report(NamedTuple):
    """The last one has a status."""

    point: Any = None
    bound: float = math.inf
    status: Status | None = None


def _solver(**options: object) -> Any:
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    return solver


def run(job: Job, report: Callable[[Report], None], stopped: Callable[[], bool]) -> None:
    weights, lowest = np.asarray(job.weights), math.inf
    # Against enumeration, presolve cut off the optimum in about one in a thousand programs with
    # fractional or very unequal coefficients, and in none with small whole ones.
    awkward = np.any((abs(weights) > 1e4) | (weights != weights.round()))
    solver = _solver(
        presolve="off" if awkward or job.plainly else "choose",
        # At the default of 1e-6, a millionth of each of ten large goods would count as a point.
        mip_feasibility_tolerance=1e-8,
        primal_feasibility_tolerance=1e-8,
        mip_rel_gap=0.0,  # the default of 1e-4 would be no proof
        mip_abs_gap=job.slack,
        objective_bound=-job.cutoff,
        time_limit=max(job.seconds, 0.0),
        mip_heuristic_run_feasibility_jump=False,  # slow to start, and deaf to the time limit
        # These solve programs of their own, which in a small one takes longer than the proof.
        **dict.fromkeys(_INNER_SEARCHES, len(job.lows) > _SMALL),
    )
    count = len(job.lows) + 1  # one idle integer, so that every program is bounded as a MIP
    costs = np.zeros(count)
    costs[list(job.goal)] = list(job.goal.values())
    solver.addVars(count, np.append(job.lows, 0), np.append(job.highs, 1))
    solver.changeColsCost(count, np.arange(count), -costs)
    solver.changeColsIntegrality(count, np.arange(count), np.append(job.integer, 1).astype("u1"))
    rows = map(np.asarray, (job.row_lows, job.row_highs))
    entries = np.asarray(job.starts), np.asarray(job.columns), weights
    solver.addRows(len(job.row_lows), *rows, len(weights), *entries)

    def interrupt(event: Any) -> None:
        nonlocal lowest
        if -math.inf < (bound := -event.data_out.mip_dual_bound) < lowest:
            report(Report(bound=(lowest := bound)))
        event.interrupt(stopped())

    solver.cbMipImprovingSolution += lambda event: report(
        Report(np.array(event.data_out.mip_solution))
    )
    solver.cbMipInterrupt += interrupt
    solver.run()
    status, info = _MEANINGS.get(solver.getModelStatus(), "failed"), solver.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible or status == "solved"
    point = np.array(solver.getSolution().col_value) if found else None
    report(Report(point, -info.mip_dual_bound if status == "solved" else lowest, status))


class Simplex:
    """A linear program to maximise, which gains columns between solves and keeps its basis."""

    def __init__(self, row_lows: Any, row_highs: Any, **options: object) -> None:
        self._solver = _solver(solver="simplex", presolve="off", **options)
        self._solver.addRows(len(row_lows), row_lows, row_highs, 0, [], [], [])

    def add(self, values: Any, lows: Any, highs: Any, entries: tuple[Any, Any, Any]) -> None:
        """`entries` are the column, the row and the weight of each, in the order of the columns."""
        column, row, weights = entries
        starts = np.searchsorted(column, np.arange(len(values)))
        self._solver.addCols(len(values), -values, lows, highs, len(row), starts, row, weights)

    def solve(self, seconds: float) -> tuple[Any, Any] | None:
        """A best corner, and the rows' prices."""
        solver = self._solver
        solver.setOptionValue("time_limit", solver.getRunTime() + max(seconds, 0.0))
        solver.run()
        if solver.getModelStatus() != _Status.kOptimal:
            return None
        solver.setOptionValue("simplex_strategy", 4)  # primal, which new columns leave feasible
        solution = solver.getSolution()
        return np.array(solution.col_value), -np.array(solution.row_dual)
