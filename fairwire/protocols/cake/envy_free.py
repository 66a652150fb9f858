"""An envy-free cake for any number, to within 1e-9, by `mark`, `cut` and `evaluate` alone.

The referee keeps the cake as pieces that everyone has valued, with fractions of them assigned so
that nobody envies; equal fractions for all is such an assignment. At a vertex of that linear
program at most n(n - 1) pieces are shared. Those are cut in the assigned proportions, and the parts
are valued, scaled to add up to their parent, so the fractions stay envy-free. It stops only when
giving the parts out whole leaves no envy by anyone's own answers, and an honest player's are true.

It stops whatever liars do. A player who stays envious while the shared pieces fail to halve in her
eyes must cut them into parts of at most 1/2n(n - 1) of their worth, and is taken at her word that
they are. At most n(n - 1) of those stay shared, so the worth halves. Her envy is never more than
that worth, so after 34 halvings she has none.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from pydantic import Field

from fairwire.errors import InputError
from fairwire.model.cake.piece import CAKE, Interval, union
from fairwire.protocols.cake import contiguous
from fairwire.protocols.cake.queries import Cut, Evaluate, Mark
from fairwire.protocols.cake.valued_pieces import Part, envies, join_up, leads, scaled, stretches
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Division, Procedure, Promises, Table, Variant, Working
from fairwire.protocols.query import Index, Point
from fairwire.protocols.resource import Resource
from fairwire.wording import counted

MOST_PLAYERS = 32

# Half of the promised 1e-9, which leaves the other half to the rounding of players' answers. The
# fractions may have a little less, so that 2^-34 of the cake fits into the difference.
ENVY, _FRACTIONAL_ENVY = 5e-10, 4e-10
_UNSETTLED = 4  # passes in which no piece is settled, so that the program keeps all its freedom
_PATIENCE = 4  # passes in which an envious player's worth of the shared pieces must halve
_SHARES = list[list[tuple[Index, Point]]]


class Settings(Options):
    contiguous: bool = Field(
        False, description="First look for a division with one interval each; it may not be found"
    )


async def divide(table: Table[Settings]) -> Division:
    players, count = table.players, len(table.players)
    if count == 1:
        return {players[0]: CAKE}
    if table.options.contiguous and (found := await contiguous.search(table, ENVY)):
        return found

    # 1. Everyone holds an equal fraction of the whole cake.
    parts = [Part((0.0, 1.0), [1.0] * count, [(seat, 1 / count) for seat in range(count)], 0)]
    history: list[list[float]] = []  # after each pass, what is shared is worth this to each
    while max(envy := envies(count, parts)) > ENVY:
        history.append(
            [math.fsum(p.values[seat] for p in parts if p.shared) for seat in range(count)]
        )
        envious = [seat for seat in range(count) if envy[seat] > ENVY]
        then = history[-1 - _PATIENCE] if len(history) > _UNSETTLED + _PATIENCE else None
        stalling = [seat for seat in envious if then and history[-1][seat] > then[seat] / 2]

        # 2. The shared pieces are cut, and everyone values the parts.
        _tell_of_pass(table, parts, players[stalling[0]] if stalling else None)
        if stalling:
            parts = await _mince(table, parts, stalling[0])
        else:
            parts = await _cut_in_proportion(table, parts, envious)
            if max(envies(count, parts)) <= ENVY:
                break

        # 3. The referee moves to a vertex. What is not shared then is settled for good.
        await _reassign(table, parts, settle=len(history) >= _UNSETTLED)

    # 4. Neighbouring pieces are joined where nobody minds, and only then is the cake really cut.
    join_up(count, parts, ENVY)
    # A part that only a liar's word gave any value may have no length, and then needs no cut.
    runs = stretches([part for part in parts if part.interval[0] < part.interval[1]])
    pieces = table.cut(CAKE, [run[0].interval[0] for run in runs[1:]])
    division = {
        player: union(
            *(piece for piece, run in zip(pieces, runs, strict=True) if run[0].owner == seat)
        )
        for seat, player in enumerate(players)
    }
    table.tell(
        f"The {len(parts):,} pieces can now be given out whole, which takes "
        f"{counted(len(table.cuts), 'cut')}.",
        "By their own values of these pieces, none of the players envies another.",
        piece=CAKE,
    )
    return division


def _tell_of_pass(table: Table[Any], parts: list[Part], stalling: str | None) -> None:
    shared = tuple(part.interval for part in parts if part.shared)
    if len(parts) == 1:
        what = f"{table.players[0]} marks the cake off into equal pieces, and everyone values them."
        table.tell(
            what, "Each piece might do for someone, but others may think it larger.", piece=CAKE
        )
        return
    how = f"{stalling} cuts them very small" if stalling else "they are divided further"
    table.tell(
        f"The referee shares out the {len(parts):,} pieces so that nobody envies. "
        f"{len(shared):,} of them would have to be split, so {how}, and everyone values the parts.",
        "Giving those pieces out whole would still leave envy.",
        piece=shared,
    )


async def _cut_in_proportion(
    table: Table[Any], parts: list[Part], envious: list[int]
) -> list[Part]:
    """Each by the envious player who cares most about it, into a part for each of its holders."""
    questions, orders = [], {}
    for at, part in enumerate(parts):
        if part.shared:
            left, right = (
                parts[near].owner if 0 <= near < len(parts) else -1 for near in (at - 1, at + 1)
            )
            orders[at] = sorted(part.holders, key=lambda h: (h[0] == right) - (h[0] == left))
            cutter = table.players[max(envious, key=part.values.__getitem__)]
            for upto in range(1, len(part.holders)):
                share = min(math.fsum(fraction for _, fraction in orders[at][:upto]), 1.0)
                questions.append((cutter, Mark(union([part.interval]), share)))
    marks = iter(await table.ask_all(questions))
    cuts = {
        at: parts[at].intervals([next(marks) for _ in order[1:]]) for at, order in orders.items()
    }
    owners = {at: [seat for seat, _ in order] for at, order in orders.items()}
    return await _valued(table, parts, cuts, owners)


async def _mince(table: Table[Any], parts: list[Part], seat: int) -> list[Part]:
    count, shared = len(table.players), [at for at, part in enumerate(parts) if part.shared]
    most = math.fsum(parts[at].values[seat] for at in shared) / (2 * count * (count - 1))
    sizes = {at: min(math.ceil(parts[at].values[seat] / most), 1000) for at in shared}
    questions = {
        at: Cut(union([parts[at].interval]), size) for at, size in sizes.items() if size > 1
    }
    answers = await table.ask_all((table.players[seat], query) for query in questions.values())
    cuts = {at: parts[at].intervals(points) for at, points in zip(questions, answers, strict=True)}
    owners = {at: [parts[at].owner] * len(intervals) for at, intervals in cuts.items()}
    return await _valued(table, parts, cuts, owners, on_her_word=seat)


async def _valued(
    table: Table[Any],
    parts: list[Part],
    cuts: dict[int, list[Interval]],
    owners: dict[int, list[int]],
    on_her_word: int | None = None,
) -> list[Part]:
    """`parts`, with those in `cuts` replaced. An empty one has no value, save `on_her_word`."""
    pieces = tuple(
        (each,) for intervals in cuts.values() for each in intervals if each[0] < each[1]
    )
    asked = [seat for seat in range(len(table.players)) if seat != on_her_word]
    answers = await table.ask_all(
        (table.players[seat], Evaluate(pieces)) for seat in asked if pieces
    )
    said = {seat: iter(answer) for seat, answer in zip(asked, answers, strict=False)}
    refined = []
    for at, parent in enumerate(parts):
        if at not in cuts:
            refined.append(parent)
            continue
        real = [start < end for start, end in cuts[at]]
        rows = []
        for seat, whole in enumerate(parent.values):
            stated = [
                1.0 if seat == on_her_word else next(said[seat]) if it else 0.0 for it in real
            ]
            rows.append(scaled(stated if any(stated) else list(map(float, real)), whole))
        for interval, owner, *values in zip(cuts[at], owners[at], *rows, strict=True):
            if interval[0] < interval[1] or any(values):
                refined.append(Part(interval, values, parent.holders, owner))
    return refined


async def _reassign(table: Table[Any], parts: list[Part], *, settle: bool) -> None:
    count, unsettled = len(table.players), [part for part in parts if not part.settled]
    settled = [(part.values, part.holders) for part in parts if part.settled]

    def flaw(shares: Sequence[Sequence[tuple[int, float]]]) -> str | None:
        if len(shares) != len(unsettled) or not all(map(partial(_is_whole, count), shares)):
            return "does not give each piece out in full"
        if sum(len(holders) > 1 for holders in shares) > count * (count - 1):
            return "leaves too many pieces shared"
        gifts = [*settled, *zip((part.values for part in unsettled), shares, strict=True)]
        return "leaves envy" if min(map(min, leads(count, gifts))) < -_FRACTIONAL_ENVY else None

    def solve() -> object:
        from fairwire.solver.shared_pieces import few_shared  # which no player needs to load

        values, held = zip(*((list(part.values), part.holders) for part in unsettled), strict=True)
        return few_shared(list(values), leads(count, settled), list(held))

    for part, holders in zip(
        unsettled, await table.work_out(Working("shares", _SHARES, solve, flaw)), strict=True
    ):
        part.holders, part.owner = holders, max(holders, key=lambda each: each[1])[0]
        part.settled = settle and not part.shared


def _is_whole(players: int, holders: Sequence[tuple[int, float]]) -> bool:
    seats, fractions = {seat for seat, _ in holders}, [fraction for _, fraction in holders]
    distinct = len(seats) == len(holders) and seats <= set(range(players))
    return distinct and abs(math.fsum(fractions) - 1) < 1e-14


def _check(players: Sequence[str], resource: Resource, options: Settings) -> None:
    if len(players) > MOST_PLAYERS:
        raise InputError(
            f"envy-free takes at most {MOST_PLAYERS} players, not {len(players):,}; "
            "even-paz gives any number a proportional piece"
        )


PROCEDURE = Procedure(
    "envy-free",
    "Everyone values ever smaller pieces, until they can be given out without envy",
    divide,
    Promises(proportional=True, envy_free=True),
    options=Settings,
    variants={"contiguous": Variant()},
    check=_check,
    most_players=MOST_PLAYERS,
    tells_all=True,
)
