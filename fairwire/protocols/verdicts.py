"""Whether a procedure's promises held, judged from what the players' shares are worth."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from fairwire.errors import counted, listed
from fairwire.model.numbers import TOLERANCE
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result, Verdict

Values = Mapping[str, Mapping[str, float]]


def judged(plan: Plan, result: Result, values: Values, dishonest: Collection[str] = ()) -> Result:
    """`result` with the envy table `values`, and all that follows from it.

    A promise is owed only to honest players, so those at fault or known to be `dishonest` are
    not counted against it.
    """
    excused = {*dishonest, *(fault.player for fault in result.faults)}
    owed = [player for player in plan.players if player not in excused]
    rows = {player: dict(values[player]) for player in plan.players if player in values}
    return replace(
        result,
        values=rows,
        utilities={player: row[player] for player, row in rows.items()},
        promises=tuple(_verdicts(plan, result, rows, owed)),
    )


def _verdicts(plan: Plan, result: Result, values: Values, owed: list[str]) -> Iterator[Verdict]:
    promises, count = plan.promises, len(plan.players)
    everyone = "everyone" if len(owed) == count else "every honest player"
    if promises.proportional:
        yield _floor("proportional", Fraction(1, count), values, owed, everyone)
    if promises.share:
        yield _floor("minimum share", promises.share, values, owed, everyone)
    if promises.envy_free:
        yield _envy_free(values, owed, count, everyone)
    if promises.contiguous:
        scattered = [player for player, piece in result.allocation.items() if len(piece) > 1]
        detail = f"not for {listed(scattered)}" if scattered else "nobody's piece is in parts"
        yield Verdict("contiguous", not scattered, detail)
    if promises.cuts and result.cuts is not None:
        most = promises.cuts.most(count)
        yield Verdict("cuts", result.cuts <= most, f"{counted(result.cuts, 'cut')}, at most {most}")


def _floor(name: str, due: Fraction, values: Values, owed: list[str], everyone: str) -> Verdict:
    least = float(due) - TOLERANCE
    short = [
        f"{player} has {values[player][player]:.6g}"
        for player in owed
        if player in values and values[player][player] < least
    ]
    unknown = [player for player in owed if player not in values]
    return _verdict(name, short, f", less than {due}", unknown, f"{everyone} has at least {due}")


def _envy_free(values: Values, owed: list[str], count: int, everyone: str) -> Verdict:
    envy = [
        f"{player} envies {other} by {value - values[player][player]:.3g}"
        for player in owed
        for other, value in values.get(player, {}).items()
        if value > values[player][player] + TOLERANCE
    ]
    unknown = [player for player in owed if len(values.get(player, ())) < count]
    return _verdict("envy-free", envy, "", unknown, f"{everyone} likes her own share best")


def _verdict(name: str, broken: list[str], why: str, unknown: list[str], kept: str) -> Verdict:
    if broken:
        return Verdict(name, False, listed(broken) + why)
    if unknown:
        return Verdict(name, None, f"the values of {listed(unknown)} are not known")
    return Verdict(name, True, kept)
