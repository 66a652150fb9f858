"""The optimum with goods that may be split, and then as few splits as it needs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import permutations

from fairwire.errors import InputError
from fairwire.solver import starts
from fairwire.solver.divisible.equilibrium import sharpened
from fairwire.solver.divisible.model import PEAK, Model
from fairwire.solver.divisible.split import TOLERANCE, Division, Split
from fairwire.solver.optimum import check_size
from fairwire.solver.problem import Solution
from fairwire.solver.programs.clock import Clock, OutOfTime
from fairwire.solver.programs.linear import ONE, Linear, total
from fairwire.solver.programs.order import Ranks, degree
from fairwire.solver.programs.program import Solved, SolverFailure
from fairwire.solver.search import Search

_KINDS = ("all", "envy-free", "proportional")
_SLACK = PEAK * TOLERANCE / 100  # of a goal, when it is solved for and when it is then kept
_LEAST = PEAK * TOLERANCE * 10  # the least utility that counts as above 0
_MOST_PARTS = 5000  # for which fewer splits are looked for
_SECONDS = 5.0  # and for how long


def optimum(search: Search) -> Solution:
    check_size(problem := search.problem)
    if problem.among not in _KINDS:
        raise InputError(
            f"{problem.among} is not solved for with divisible goods; envy-free and "
            "proportional are"
        )
    solver, proven = _Solver(Split(problem), search), False
    with suppress(OutOfTime, SolverFailure), search.ruling():
        solver.start()
        solver.maximise()
        proven = True
        with search.turn(_SECONDS):
            solver.split_fewer()
        solver.polish()
    return (
        solver.split.solution(solver.best, proven=proven) if solver.best else Solution(None, proven)
    )


class _Solver:
    def __init__(self, split: Split, clock: Clock) -> None:
        self.split, self._clock, self._objective = split, clock, split.problem.objective
        self.best: Division | None = None
        # HiGHS may take a hair of a good for none of it, and so reach a hair more than there is.
        self._leeway = PEAK * TOLERANCE / 4

    def start(self) -> None:
        """Any bundles, and equal parts."""
        if bundles := starts.offer_any(Search(self.split.whole, math.inf)):
            parts: dict[str, dict[str, Fraction]] = {player: {} for player in bundles}
            for good in self.split.goods:
                for player in (takers := self.split.takers(good)):
                    parts[player][good] = Fraction(1, len(takers))
            self._offer(Division(bundles, parts))
        self._model = Model(self.split, self._clock)

    def _offer(self, division: Division) -> None:
        if (
            not self.best or self.split.key(division) > self.split.key(self.best)
        ) and self.split.admits(division):
            self.best = division

    def _solve(self, goal: Linear, slack: float = _SLACK) -> Solved | None:
        def on_point(point: Sequence[float]) -> None:
            self._offer(self._model.read(point))

        return self._model.program.maximise(goal, slack, on_point=on_point)

    def _settle(self, goal: Linear) -> bool:
        """Maximise it, and keep it there. False if there is no allocation at all."""
        if not (solved := self._solve(goal)):
            if self.best:
                raise SolverFailure
            return False
        self._model.program.at_least(goal, goal.at(solved.point) - self._leeway)
        self._take(solved)
        return True

    def _take(self, solved: Solved) -> None:
        if not self.split.admits(division := self._model.read(solved.point)):
            raise SolverFailure
        self.best = division

    def maximise(self) -> None:
        model, objective = self._model, self._objective
        if objective.kind == "nash":
            return self._maximise_product()
        largest = max(model.sizes.values())
        factors = {player: float(size / largest) for player, size in model.sizes.items()}
        if objective.kind == "envy":
            rows: dict[str, list[tuple[Linear, float]]] = {player: [] for player in model.players}
            for player, other in permutations(model.players, 2):
                low, high = model.reach[player]
                most = (high - low) * max(float(self.split.problem.ratio(player, other)), 1) + 1
                factor = 1 if objective.degree[0] == "boolean" else factors[player]
                rows[player].append((model.envy(player, other) * factor, most * factor))
            self._goal = (
                degree(model.program, list(rows.values()), objective.degree, whole=False) * -1
            )
            self._settle(self._goal)
            return None
        for player in () if objective.monotone else model.players:
            model.need_exact_values(player)
        utilities = [model.utilities[player] * factor for player, factor in factors.items()]
        spans = [(model.reach[p][0] * f, model.reach[p][1] * f) for p, f in factors.items()]
        ranks = Ranks(model.program, utilities, spans, lambda: utilities, whole=False)
        if objective.kind == "leximin":
            all(self._settle(ranks.lowest(k)) for k in range(1, len(utilities) + 1))
        else:
            heaviest = max(map(abs, objective.weights)) or 1
            self._settle(ranks.average([weight / heaviest for weight in objective.weights]))
        self._goal = (
            total(utilities) if objective.kind == "leximin" else ranks.average(objective.weights)
        )
        return None

    def _maximise_product(self) -> None:
        """Each logarithm lies under its tangents, and more are added near the optimum."""
        model, program = self._model, self._model.program
        everyone = self.best and min(self.split.utilities(self.best)) > 0
        counted = {player: ONE if everyone else program.binary() for player in model.players}
        utilities, logs = {}, {}
        for player, (low, high) in model.reach.items():
            utilities[player], logs[player] = (
                program.variable(0, high + 1),
                program.variable(-50, 50),
            )
            program.at_most(
                utilities[player], model.utilities[player] - (1 - counted[player]) * low
            )
            program.at_most(utilities[player], counted[player] * (high + 1))
            program.at_least(utilities[player], counted[player] * _LEAST * (not everyone))
        if not everyone and not self._settle(total(counted.values())):
            return

        def touch(player: str, point: float) -> None:
            line = utilities[player] * (1 / point) + counted[player] * (math.log(point) - 1)
            program.at_most(logs[player] * PEAK, line * PEAK)

        exponents = self._objective.powers or (Fraction(1),) * len(logs)
        powers = dict(zip(model.players, exponents, strict=True))
        offsets = {player: math.log(model.sizes[player] / Fraction(PEAK)) for player in logs}
        goal = total((logs[p] + counted[p] * offsets[p]) * (PEAK * float(powers[p])) for p in logs)
        for player in logs:
            for step in range(30):
                touch(player, (model.reach[player][1] + 1) / 1.3 ** (step + max(step - 20, 0)))
        width = 0.03
        while solved := self._solve(goal):
            near = model.read(solved.point)
            self._offer(exact := self._sharpened(near))
            has = dict(zip(logs, self.split.utilities(self.best or near), strict=True))
            reached = sum(float(powers[p]) * math.log(u) for p, u in has.items() if u > 0)
            if solved.bound / PEAK <= reached + TOLERANCE * len(logs):
                break
            for division in (near, exact):
                for player, utility in zip(logs, self.split.utilities(division), strict=True):
                    for away in range(-2, 3) if utility > 0 else ():
                        touch(
                            player,
                            max(model.of(player, utility), _LEAST / 100) * (1 + away * width),
                        )
            width = max(width / 4, 1e-4)
        else:
            if self.best:
                raise SolverFailure
            return
        for player, utility in has.items():
            program.at_least(model.utilities[player], model.of(player, utility) - _SLACK / 100)
        self._goal = total(model.utilities.values())

    def _sharpened(self, near: Division) -> Division:
        if self._objective.kind != "nash":
            return near
        exact = sharpened(self.split, near, self._clock)
        return exact if exact and self.split.admits(exact) else near

    def polish(self) -> None:
        """Solve again with the bundles fixed, and who has a part of what. That needs no leeway."""
        if not self.best or not _splits(self.best) or self._objective.kind == "nash":
            return
        again = _Solver(self.split, self._clock)
        again._model, again._leeway = (model := Model(self.split, self._clock)), PEAK * 1e-14
        model.fix_bundles(self.best)
        for player, parts in model.parts.items():
            for good in (good for good in parts if good not in self.best.parts[player]):
                model.program.at_most(parts[good], 0)
        again.maximise()
        self.best = again.best or self.best

    def split_fewer(self) -> None:
        model, program = self._model, self._model.program
        if (
            not self.best
            or not _splits(self.best)
            or sum(map(len, model.parts.values())) > _MOST_PARTS
        ):
            return
        wholes = [
            (program.binary(), part) for hers in model.parts.values() for part in hers.values()
        ]
        for is_whole, part in wholes:
            program.at_most(is_whole, part)
        if not (solved := program.maximise(total(is_whole for is_whole, _ in wholes), 0.5)):
            return
        # With those choices fixed, the goal itself gives clean parts.
        for is_whole, _ in wholes:
            program.between(chosen := round(is_whole.at(solved.point)), is_whole, chosen)
        model.fix_bundles(model.read(solved.point))
        if solved := program.maximise(self._goal, 0):
            found = self._sharpened(model.read(solved.point))
            if _splits(found) < _splits(self.best) and self.split.admits(found):
                self.best = found


def _splits(division: Division) -> int:
    return len(
        {good for parts in division.parts.values() for good, part in parts.items() if part < 1}
    )
