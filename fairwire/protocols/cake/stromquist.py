"""Stromquist's four knives: three players, no envy, one interval each.

The referee's knife and the middle one of the players' halving knives make three pieces. A caller
likes the left one best. Of the other two players, each gets the side on which her own knife lies,
which she likes at least as well as the other side; and since she was quiet, she does not prefer the
left piece either.

That last step needs the instant of the first call, which ticks step over. So the referee keeps two
moments, one at which all were quiet and one at which someone called, and brings them together until
only a float's last bit parts them. The caller is content at the second, the others at the first.
No moment is asked about twice, so a player who changes her story cannot unsettle either one.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.knife_queries import MOST_POSITIONS, Call, Halve
from fairwire.protocols.cake.sweep import KnifeOptions, Sweep, TickLength
from fairwire.protocols.cake.turns import takes
from fairwire.protocols.procedure import MINIMAL, Division, Procedure, Promises, Table

_RESOLUTION = 2.0**-53  # the gap between neighbouring floats just below 1

# Asking about 63 moments at once gains six bits a round where halving gains one, and on a slow link
# it is rounds that cost time.
_BETWEEN = [part / 64 for part in range(1, 64)]


class Settings(KnifeOptions):
    tick: TickLength = 0.05  # this knife crosses only about a third of the cake


class Moment(NamedTuple):
    knife: float
    hands: tuple[float, ...]  # the players' knives, in seat order
    callers: tuple[str, ...] = ()

    @property
    def middle(self) -> float:
        return sorted(self.hands)[1]


async def divide(table: Table[Settings]) -> Division:
    # 1. and 2. All four knives move until someone calls.
    quiet, called = await _first_call(table)

    # Close in on that call: first with the referee's knife...
    while called.knife - quiet.knife > _RESOLUTION:
        knives = sorted({_blend(quiet.knife, called.knife, part) for part in _BETWEEN})
        inside = [knife for knife in knives if quiet.knife < knife < called.knife]
        quiet, called = _bracket([quiet, *await _hear(table, await _hold(table, inside)), called])

    # ...and then, if a player's knife jumped over cake that she does not value, with theirs. All of
    # that stretch halves the rest for her, so the referee may slide her knife across it.
    while abs(called.middle - quiet.middle) > _RESOLUTION:
        slid = [_slide(quiet, called, part) for part in _BETWEEN]
        quiet, called = _bracket([quiet, *await _hear(table, slid), called])
    table.notes["tolerance"] = max(called.knife - quiet.knife, abs(called.middle - quiet.middle))

    # 3. The caller takes the left piece, and the others the sides that their knives point at.
    hands = dict(zip(table.players, called.hands, strict=True))
    caller = called.callers[0]
    order = [caller, *sorted((each for each in hands if each != caller), key=hands.__getitem__)]
    division = dict(zip(order, table.cut(CAKE, [called.knife, called.middle]), strict=True))
    reasons = [
        "called for it.",
        *(
            f"did not call for the left piece, and held the middle knife or one to its {side}."
            for side in ("left", "right")
        ),
    ]
    for (player, piece), why in zip(division.items(), reasons, strict=True):
        takes(table, player, piece, f"{player} {why}")
    return division


async def _first_call(table: Table[Settings]) -> tuple[Moment, Moment]:
    """The first step with a call, and the one before. Every step is asked about, ticked or not."""
    sweep = Sweep("halve", table.players, 0.0, table.options.step)
    (quiet,) = await _hold(table, [0.0])  # nobody can prefer an empty piece
    while True:
        halt = await table.sweep(sweep)
        for first in range(sweep.first, halt.step + 1, MOST_POSITIONS):
            steps = range(first, min(first + MOST_POSITIONS, halt.step + 1))
            moments = await _hear(table, await _hold(table, list(map(sweep.position, steps))))
            if any(moment.callers for moment in moments):
                return _bracket([quiet, *moments])
            if steps[-1] == sweep.last:  # nobody calls even for the whole cake, so none is honest
                return [quiet, *moments][-2], moments[-1]._replace(callers=table.players)
            quiet = moments[-1]
        # The caller has withdrawn. She is still asked at the next halt, but cannot cause one.
        sweep = replace(sweep, first=halt.step + 1, muted=sweep.muted | {str(halt.caller)})


async def _hold(table: Table[Settings], knives: Sequence[float]) -> list[Moment]:
    hands = await table.ask_all((player, Halve(tuple(knives))) for player in table.players)
    return [Moment(knife, tuple(held)) for knife, *held in zip(knives, *hands, strict=True)]


async def _hear(table: Table[Settings], moments: Sequence[Moment]) -> list[Moment]:
    call = Call(tuple((moment.knife, moment.middle) for moment in moments))
    calls = await table.ask_all((player, call) for player in table.players)
    heard = dict(zip(table.players, calls, strict=True))
    return [
        moment._replace(callers=tuple(player for player in heard if heard[player][place]))
        for place, moment in enumerate(moments)
    ]


def _bracket(moments: Sequence[Moment]) -> tuple[Moment, Moment]:
    first = next(place for place, moment in enumerate(moments) if moment.callers)
    return moments[first - 1], moments[first]


def _slide(quiet: Moment, called: Moment, part: float) -> Moment:
    hands = (_blend(*ends, part) for ends in zip(quiet.hands, called.hands, strict=True))
    return Moment(called.knife, tuple(max(hand, called.knife) for hand in hands))


def _blend(start: float, end: float, part: float) -> float:
    return start + part * (end - start)


PROCEDURE = Procedure(
    "stromquist",
    "Four knives move, until someone calls for the left piece",
    divide,
    Promises(proportional=True, envy_free=True, contiguous=True, cuts=MINIMAL),
    players=3,
    options=Settings,
    needs=("cake", "knives"),
)
