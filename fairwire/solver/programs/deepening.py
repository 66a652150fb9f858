"""Looking for an optimum from its bound downwards, since the work grows steeply with the depth."""

from collections.abc import Callable

from fairwire.solver.programs.cover import TooMany

FIRST_CAP, LAST_CAP = 4000, 150_000


class TooManyAtAnyDepth(TooMany):
    pass


def deepen(probe: Callable[[float, int], bool], depth: float, least: float) -> None:
    """`probe(depth, cap)` finds the best within that depth, and says whether the optimum is proven.

    It raises TooMany past the cap. The best so far is at `depth`, and none under `least` is tried.
    """
    cleared, cap = 0.0, FIRST_CAP
    while True:
        try:
            if probe(depth, cap):
                return
            cleared, depth = depth, max(depth * 1.4, least)
        except TooMany as error:
            if depth > max(1.25 * cleared, least) and not isinstance(error, TooManyAtAnyDepth):
                depth = (cleared + depth) / (2 if cleared else 2.5)
            elif (cap := cap * 6) > LAST_CAP:
                raise
