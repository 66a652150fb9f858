"""What a bundle is worth under many overlapping OR bids, within whatever time there is."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from fractions import Fraction

from fairwire.errors import InputError
from fairwire.solver.programs.clock import Clock, OutOfTime, ruling_clock

Bid = tuple[frozenset[str], Fraction]

_SECONDS = 10  # for one bundle
_MOMENT = 0.03  # which is granted even when time is up, and is enough for most
_MOST_REMEMBERED = 64

_known: dict[tuple[Bid, ...], list[Bid]] = {}
_estimates: ContextVar[list[int] | None] = ContextVar("estimates", default=None)


class TooHard(InputError):
    pass


@contextmanager
def estimating(seconds: float) -> Iterator[list[int]]:
    """After `seconds`, the best packing found must do. The list has an entry each time it does."""
    token = _estimates.set(doubts := list[int]())
    try:
        with Clock(seconds).ruling():
            yield doubts
    finally:
        _estimates.reset(token)


def pack(bids: tuple[Bid, ...]) -> list[Bid]:
    """The most valuable set of disjoint bids."""
    from fairwire.solver.programs.packing import Packing

    if bids in _known:
        return _known[bids]
    packing, proven = Packing([(sorted(goods), value) for goods, value in bids]), False
    ruling = ruling_clock()
    in_time = not ruling or ruling.seconds_left > _MOMENT
    clock = Clock(_SECONDS, within=ruling) if in_time else Clock(_MOMENT)
    with suppress(OutOfTime):
        proven = packing.search(clock) or packing.solve(clock)
    best = [bids[number] for number in packing.best]
    if proven:
        if len(_known) >= _MOST_REMEMBERED:
            _known.clear()
        _known[bids] = best
    elif (doubts := _estimates.get()) is not None:
        doubts.append(len(bids))
    else:
        raise TooHard(f"{len(bids):,} OR bids overlap too much to be valued in the time")
    return best
