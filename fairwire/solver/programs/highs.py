"""A mixed integer program, and HiGHS."""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

import highspy
import numpy as np

from fairwire.errors import FairwireError
from fairwire.solver.programs.linear import Linear

_Status = highspy.HighsModelStatus


_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    # At the default of 1e-6, a millionth of a good worth a million would count as a whole point.
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
}


class Outcome(NamedTuple):
    status: Literal["solved", "infeasible", "stopped"]
    point: Sequence[float] | None
    bound: float


class Program:
    def __init__(self) -> None:
        self._lows: list[float] = []
        self._highs: list[float] = []
        self._integer: list[bool] = []
        self._rows: list[tuple[dict[int, float], float, float]] = []
        self._hopeless = False

    def variable(self, low: float = 0, high: float = 1, *, integer: bool = False) -> Linear:
        self._lows.append(low)
        self._highs.append(high)
        self._integer.append(integer)
        return Linear({len(self._lows) - 1: 1.0})

    def binary(self) -> Linear:
        return self.variable(integer=True)

    def between(self, low: float, expression: Linear, high: float) -> None:
        if terms := {column: weight for column, weight in expression.terms.items() if weight}:
            self._rows.append((terms, low - expression.constant, high - expression.constant))
        elif not low - 1e-9 <= expression.constant <= high + 1e-9:
            self._hopeless = True

    def at_most(self, left: Linear, right: Linear | float) -> None:
        self.between(-math.inf, left - right, 0)

    def at_least(self, left: Linear, right: Linear | float) -> None:
        self.between(0, left - right, math.inf)

    def maximise(
        self,
        goal: Linear,
        slack: float,
        *,
        seconds: float = math.inf,
        on_point: Callable[[Sequence[float]], None] = lambda point: None,
        on_bound: Callable[[float], bool] = lambda bound: False,
    ) -> Outcome:
        """Solve until the bound is within `slack`. `on_bound` may return True to stop early."""
        if self._hopeless:
            return Outcome("infeasible", None, -math.inf)
        highs = self._loaded(goal)
        # HiGHS's default relative gap of 1e-4 would be no proof.
        limits = {"mip_rel_gap": 0.0, "mip_abs_gap": slack, "time_limit": max(seconds, 0.0)}
        for name, value in limits.items():
            highs.setOptionValue(name, value)
        highs.cbMipImprovingSolution += lambda event: on_point(event.data_out.mip_solution.tolist())
        with _deferring_ctrl_c() as pressed:
            highs.cbMipInterrupt += lambda event: event.interrupt(
                on_bound(event.data_out.mip_dual_bound) or pressed.is_set()
            )
            highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status not in _MEANINGS:
            raise FairwireError(f"HiGHS failed: {highs.modelStatusToString(status)}")
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        point = list(highs.getSolution().col_value) if found or status == _Status.kOptimal else None
        return Outcome(_MEANINGS[status], point, info.mip_dual_bound)

    def _loaded(self, goal: Linear) -> Any:
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        model = highspy.HighsLp()
        # One idle integer, so that even a program without any is solved and bounded as a MIP.
        model.num_col_, model.num_row_ = len(self._lows) + 1, len(self._rows)
        model.col_lower_, model.col_upper_ = [*self._lows, 0], [*self._highs, 1]
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        model.integrality_ = [kinds[integer] for integer in (*self._integer, True)]
        model.col_cost_ = np.array(
            [goal.terms.get(column, 0.0) for column in range(model.num_col_)]
        )
        model.offset_, model.sense_ = goal.constant, highspy.ObjSense.kMaximize
        model.row_lower_ = [low for _, low, _ in self._rows]
        model.row_upper_ = [high for _, _, high in self._rows]
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.cumsum([0, *(len(terms) for terms, _, _ in self._rows)]).tolist()
        matrix.index_ = [column for terms, _, _ in self._rows for column in terms]
        matrix.value_ = [weight for terms, _, _ in self._rows for weight in terms.values()]
        # Against enumeration, presolve cut off the optimum in about one in a thousand programs with
        # fractional or very unequal coefficients, and in none with small whole ones.
        weights = np.abs(matrix.value_)
        if np.any((weights > 1e4) | (weights != weights.round())):
            highs.setOptionValue("presolve", "off")
        highs.passModel(model)
        return highs


@contextmanager
def _deferring_ctrl_c() -> Iterator[threading.Event]:
    """Raised inside a callback, KeyboardInterrupt would come out as a failure of HiGHS."""
    pressed = threading.Event()
    ours = threading.current_thread() is threading.main_thread()
    if ours := ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed.is_set():
        raise KeyboardInterrupt


_MEANINGS: dict[Any, Literal["solved", "infeasible", "stopped"]] = {
    _Status.kOptimal: "solved",
    _Status.kInfeasible: "infeasible",
    _Status.kUnboundedOrInfeasible: "infeasible",  # every variable here is bounded
    _Status.kTimeLimit: "stopped",
    _Status.kInterrupt: "stopped",
}


def solve_linear(
    values: Any, most: Any, row: Any, column: Any, lows: Any, highs: Any, seconds: float
) -> tuple[Any, Any] | None:
    """A corner that maximises `values`, and the rows' prices. `row` and `column` place the 1s."""
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"solver": "simplex", "presolve": "off", "time_limit": max(seconds, 0.0)}
    for name, value in (_OPTIONS | options).items():
        solver.setOptionValue(name, value)
    order = np.argsort(column, kind="stable")
    starts = np.searchsorted(column[order], np.arange(len(values)))
    solver.addRows(len(lows), lows, highs, 0, [], [], [])
    matrix = len(order), starts, row[order], np.ones(len(order))
    solver.addCols(len(values), -values, np.zeros(len(values)), most, *matrix)
    solver.run()
    if solver.getModelStatus() != _Status.kOptimal:
        return None
    solution = solver.getSolution()
    return np.array(solution.col_value), -np.array(solution.row_dual)
