"""Leximin, as a series of questions about one rank of the sorted utilities at a time."""

from bisect import bisect_right
from collections.abc import Callable

from fairwire.solver.search import Search


def settle_ranks(
    search: Search, raise_rank: Callable[[int], None], lift_one: Callable[[int], bool]
) -> None:
    """Ranks count from 1, and neither function may lower a rank below the one that it is given.

    `raise_rank(k)` maximises rank k. `lift_one(k)` is for the last of several ranks that tie. It
    says whether it found an allocation that is better there, and if not, there is none.
    """
    while search.settled < len(search.problem.valuations):
        raise_rank(first := search.settled + 1)
        while (last := bisect_right(search.key, search.key[first - 1])) > first and lift_one(last):
            pass
        search.settle(last)
