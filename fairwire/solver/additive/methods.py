"""Which methods serve a problem with additive values, and in what order."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from fairwire.model.goods.valuations import Allocation
from fairwire.solver import starts
from fairwire.solver.additive.even_split import ideal_utilities
from fairwire.solver.additive.fractional import near_fractional_optimum
from fairwire.solver.additive.improving import Improver
from fairwire.solver.additive.levels import Levels
from fairwire.solver.additive.market import Market
from fairwire.solver.additive.matching import best_matching
from fairwire.solver.additive.matrix import Matrix
from fairwire.solver.additive.product import Product, Ties
from fairwire.solver.additive.sums import greatest_sum
from fairwire.solver.programs.cover import TooMany
from fairwire.solver.search import Search

_MOST_PLAYERS = 250  # for proofs by prices
_LARGE = 1000  # values, from where the fractional optimum is the better start
_PATIENCE = 6  # shakes in a row that bring nothing


def additive_methods(search: Search, start: Allocation | None) -> list[Callable[[], bool]]:
    """Make a good start, or end the search with an exact method; and say what to try next."""
    methods = _Methods(search, Matrix(search.problem, search))
    methods.begin(start)
    by_prices = [methods.by_prices] * has_prices(methods.matrix)
    if _is_likely_even(methods.matrix):
        return [methods.shake, *by_prices]
    return [*by_prices, methods.shake, *by_prices]


def _is_likely_even(matrix: Matrix) -> bool:
    """Equal players with many goods each: an even split is quicker met by luck than by lists."""
    many = matrix.supply.sum() >= 7 * len(matrix.players)
    return bool(many and (matrix.values == matrix.values[0]).all())


def has_prices(matrix: Matrix) -> bool:
    few = len(matrix.players) <= _MOST_PLAYERS
    return few and matrix.independent and not matrix.problem.limits.seats


class _Methods:
    def __init__(self, search: Search, matrix: Matrix) -> None:
        self._search, self.matrix, self._objective = search, matrix, search.problem.objective
        self._improver = Improver(search, matrix)
        self._given_up_at: Allocation | None = {}
        self._failures = 0

    def begin(self, start: Allocation | None) -> None:
        search, matrix, objective = self._search, self.matrix, self._objective
        search.check()
        if objective.is_plain_sum and matrix.independent:
            self._settle(greatest_sum(matrix, start, search))
        if ideal := ideal_utilities(matrix):
            search.cap(objective.key(ideal))
        with search.turn(search.seconds_left / 2):
            if objective.is_plain_sum:
                self._settle(greatest_sum(matrix, start, search))
            elif objective.kind in ("nash", "leximin") or objective.rank == 1:
                self._settle(best_matching(matrix, search))
        seats = {player: seat for seat, player in enumerate(matrix.players)}
        if picked := starts.round_robin(search, lambda player: matrix.wishes(seats[player])):
            search.offer(picked)
        if matrix.values.size > _LARGE or not has_prices(matrix):
            with search.turn(search.seconds_left / 2):
                if rounded := near_fractional_optimum(search, matrix):
                    search.offer(rounded)
        if first := search.best or picked or start:
            with search.turn(search.seconds_left / 2):
                self._improver.improve(first)

    def _settle(self, optimum: Allocation | None) -> None:
        """It is the best of all, or of even more; so it is the answer if it is admitted."""
        if optimum:
            self._search.cap(self._search.problem.key(optimum))
            self._search.offer(optimum)

    def shake(self) -> bool:
        search = self._search
        patience = _PATIENCE * (5 if _is_likely_even(self.matrix) else 1)
        while search.best and self._failures < patience + len(search.best) // 4:
            gained = self._improver.improve(
                search.best, 20 + 2 * min(self._failures, 5), shaken=True
            )
            self._failures = 0 if gained else self._failures + 1
        return False

    @cached_property
    def _market(self) -> Market:
        return Market(self.matrix)

    @cached_property
    def _levels(self) -> Levels:
        return Levels(self._search, self._market)

    def by_prices(self) -> bool:
        search = self._search
        if search.best != self._given_up_at and not search.problem.envy_rule:
            with suppress(TooMany, Ties):
                return self._prove()
        self._given_up_at = search.best
        return False

    def _prove(self) -> bool:
        search, objective, market = self._search, self._objective, self._market
        if not search.best:
            self._levels.meet_floors()
            if not search.best:
                return True
        goods_only = not market.chores.any()
        if objective.kind == "leximin":
            self._levels.leximin()
        elif objective.rank == 1 or (
            objective.rank and self.matrix.values.min() >= 0 and not search.problem.floors
        ):
            self._levels.raise_rank(objective.rank)
        elif objective.kind == "nash" and goods_only and min(search.utilities) > 0:
            Product(search, market).maximise(set())
        else:
            return False
        return True
