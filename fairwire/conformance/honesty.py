"""Whether a legal answer is also an honest one.

Answers are judged by what they are worth, and never by comparing them with our own agent's. So any
point of a worthless stretch passes, and either side of a tie.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from typing import Any, NamedTuple

from fairwire.model.cake.piece import Piece, split
from fairwire.model.criteria.ordinal_envy import no_envy
from fairwire.model.goods.measures import alone, worth
from fairwire.model.goods.ordinal import Ordinal
from fairwire.model.goods.valuations import Additive, GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.model.numbers import TOLERANCE
from fairwire.protocols.cake import knife_queries as knives
from fairwire.protocols.cake import queries as cake
from fairwire.protocols.goods import queries as goods
from fairwire.protocols.negotiation.queries import Declare, Quote
from fairwire.protocols.query import Query

# Values of goods that differ by less than this part of themselves are beyond double precision once
# a few are added up, so an agent may take them for equal.
_BLUR = Fraction(1, 10**12)


class Flaw(NamedTuple):
    words: str
    size: float = 1.0  # by how much it is off, as a part of what is at stake
    choice: bool = False  # whether it took two things for equal, and did not get a number wrong


def flaw(query: Query[Any], answer: Any, valuation: Any) -> Flaw | None:
    if isinstance(valuation, Ordinal):
        return _without_numbers(query, answer, valuation)
    judge = _of_goods if isinstance(valuation, GoodsValuation) else _of_cake
    return judge(query, answer, valuation)


def _first(flaws: Iterable[Flaw | None]) -> Flaw | None:
    return next(filter(None, flaws), None)


def _off(what: str, actual: float, due: float, *, choice: bool = False) -> Flaw | None:
    if (size := abs(actual - due) / max(abs(due), 1)) <= TOLERANCE:
        return None
    return Flaw(f"{what} is worth {actual:.12g}, not {due:.12g}", size, choice)


def _misvalued(stated: Sequence[float], shares: Any, valuation: Any) -> Flaw | None:
    pairs = enumerate(zip(shares, stated, strict=True))
    return _first(_off(f"number {n}", valuation.value(share), said) for n, (share, said) in pairs)


def _beyond(words: str, excess: float) -> Flaw | None:
    return Flaw(f"{words}, by {excess:.3g}", excess, True) if excess > TOLERANCE else None


def _of_cake(query: Query[Any], answer: Any, valuation: Any) -> Flaw | None:
    value = valuation.value

    def left_of(piece: Piece, point: float, due: float) -> Flaw | None:
        return _off(f"the part left of {point!r}", value(split(piece, point)[0]), due)

    values = [value(piece) for piece in getattr(query, "pieces", ())]
    match query:
        case cake.Mark(piece, share):
            return left_of(piece, answer, share * value(piece))
        case cake.Cut(piece, parts):
            each = value(piece) / parts
            return _first(left_of(piece, at, n * each) for n, at in enumerate(answer, 1))
        case cake.Choose():
            return _off("that piece", values[answer], max(values), choice=True)
        case cake.Label(_, share, count) if answer:
            best = max(answer, key=values.__getitem__)
            return _beyond(
                f"piece {best} is too good to be bad", values[best] - share * sum(values)
            )
        case cake.Label(_, share, count) if count <= len(values):
            short = share * sum(values) - sorted(values)[count - 1]
            return _beyond(f"it passed, though {count} of the pieces fall short", short)
        case cake.Diminish(piece, whole, share, keep):
            due = share * value(whole)
            if answer is None:
                return _beyond("it passed, though the piece is too large", value(piece) - due)
            kept = split(piece, answer)[keep == "right"]
            small = _beyond("it trimmed a piece that was already too small", due - value(piece))
            return small or _off("what it leaves in play", value(kept), min(due, value(piece)))
        case cake.Trim(pieces):
            second, best = sorted(values)[-2:]
            if answer is None:
                return _off("the best piece", best, second, choice=True)
            index, point = answer["index"], answer["point"]
            other = _off("that piece", values[index], best, choice=True)
            return other or left_of(pieces[index], point, second)
        case cake.Evaluate(pieces):
            return _misvalued(answer, pieces, valuation)
        case knives.Stop(piece, share, knife) if answer is None:
            passed = value(split(piece, knife)[0]) - share * value(piece)
            return _beyond("the knife has passed its share", passed)
        case knives.Stop(piece, share, knife):
            due = share * value(piece)
            early = _beyond("the knife is short of its share", due - value(split(piece, knife)[0]))
            return early or left_of(piece, answer, due)
        case knives.Halve(positions):
            rests = zip([((knife, 1.0),) for knife in positions], answer, strict=True)
            return _first(left_of(rest, at, value(rest) / 2) for rest, at in rests)
        case knives.Call(cuts):
            for (knife, middle), calls in zip(cuts, answer, strict=True):
                lead = value([(0, knife)]) - max(value([(knife, middle)]), value([(middle, 1)]))
                if abs(lead) > TOLERANCE and calls != (lead > 0):
                    how = "leads" if lead > 0 else "is behind"
                    return _beyond(f"at {[knife, middle]}, the left piece {how}", abs(lead))
    return None


def lead(better: Fraction, worse: Fraction) -> float:
    """By what part of the larger one value is above another; 0 if it is not clearly above."""
    part = (better - worse) / max(abs(better), abs(worse)) if better > worse else 0
    return float(part) if part > _BLUR else 0.0


def _of_goods(query: Query[Any], answer: Any, valuation: GoodsValuation) -> Flaw | None:
    match query:
        case goods.Pick(bundle, offered):
            best, got = (worth(valuation, [*bundle, g]) for g in (query.honest(valuation), answer))
            words = f"its bundle with that is worth {float(got):.12g}, not {float(best):.12g}"
            return Flaw(words, size, True) if (size := lead(best, got)) else None
        case goods.Rank(bundles):
            return _misranked([worth(valuation, bundle) for bundle in bundles], answer)
        case goods.Reveal(offered):
            stated: Any = read_valuation(answer)
            some = _telling_bundles(valuation, offered)
            wrong = _misvalued([stated.value(bundle) for bundle in some], some, valuation)
            return wrong and wrong._replace(words="that is not the valuation supplied")
        case goods.Appraise():
            return _misappraised(query, answer, valuation)
        case Quote(bundles):
            return _misvalued(answer, bundles, valuation)
        case Declare() if answer and not isinstance(valuation, Additive):
            for each in _telling_bundles(valuation, valuation.goods):
                if worth(valuation, each) != sum(alone(valuation, good) for good in each):
                    return Flaw(f"{list(each)} is not worth the sum of its goods")
    return None


def _without_numbers(query: Query[Any], answer: Any, valuation: Ordinal) -> Flaw | None:
    """Any extension will do, so only what the preference itself says is held against her."""
    match query:
        case goods.Pick(bundle, offered):
            for good in offered:
                if no_envy(valuation, [*bundle, answer], [*bundle, good]) == "not":
                    return Flaw(f"{good} is better by its own preference")
        case goods.Rank(bundles):
            for (one, level), (other, rival) in permutations(
                [*zip(bundles, answer, strict=True)][:40], 2
            ):
                strictly = level == rival and not valuation.at_least(other, one)
                if valuation.at_least(one, other) and (level < rival or strictly):
                    return Flaw(f"{list(one)} has level {level}, and {list(other)} has {rival}")
        case goods.Appraise() if answer.get("standings") != query.honest(valuation)["standings"]:
            return Flaw("its standings are not what its preference says")
        case goods.Appraise() if any([*answer["values"], answer["whole"], *answer["without"]]):
            return Flaw("its preference has no numbers, so each must be 0, and each item nil")
        case Declare() if answer:
            return Flaw("a preference without numbers is not additive")
    return None


def _telling_bundles(valuation: GoodsValuation, offered: Sequence[str]) -> list[Sequence[str]]:
    """Bundles on which two different valuations are all but sure to differ."""
    small = [each for size in (0, 2, 3) for each in combinations(offered[:10], size)]
    entries = [tuple(each) for each, _ in getattr(valuation, "entries", ())][:200]
    named = [each for each in entries if set(each) <= set(offered)]
    return [*small, *((good,) for good in offered[:1000]), *named, offered]


def _misranked(values: list[Fraction], levels: list[int]) -> Flaw | None:
    for (low, one), (high, other) in pairwise(sorted(zip(values, levels, strict=True))):
        words = (
            f"bundles worth {float(low):.12g} and {float(high):.12g} have levels {one} and {other}"
        )
        if low == high and one != other:
            return Flaw(words, 0.0, True)
        if one >= other and (size := lead(high, low)):
            return Flaw(words, size, True)
    return None


def _misappraised(query: goods.Appraise, answer: Any, valuation: GoodsValuation) -> Flaw | None:
    if answer.get("rough"):  # then only its own value is promised
        return _misvalued([answer["values"][query.own]], [query.bundles[query.own]], valuation)
    stated = [*answer["values"], answer["whole"]]
    if wrong := _misvalued(stated, [*query.bundles, query.goods], valuation):
        return wrong
    mine = frozenset(query.bundles[query.own])

    def envy(theirs: frozenset[str], own: frozenset[str]) -> float:
        return lead(valuation.exact(theirs), valuation.exact(own))

    truth = query.honest(valuation)
    named = zip(map(frozenset, query.bundles), answer["without"], truth["without"], strict=True)
    for theirs, item, ours in named:
        if theirs & mine or not (size := envy(theirs, mine)):  # bundles that overlap are no shares
            continue
        if item is None and ours is not None:
            return Flaw(f"it names no item that ends its envy of {sorted(theirs)}", size, True)
        if item is not None and (left := envy(theirs - {item}, mine - {item})):
            return Flaw(f"it envies {sorted(theirs)} even without {item}", left, True)
    pairs = zip(answer.get("comparisons", ()), truth.get("comparisons", ()), strict=False)
    for number, (said, due) in enumerate(pairs):
        if (said if isinstance(said, bool) else None) != (due if isinstance(due, bool) else None):
            return Flaw(f"comparison {number} should be {due!r}")
        if isinstance(said, str) and _envies_without(said, query, number, valuation):
            return Flaw(f"in comparison {number}, it is envious even without {said}")
    return None


def _envies_without(item: str, query: goods.Appraise, at: int, valuation: GoodsValuation) -> bool:
    other, own = query.comparisons[at], query.comparisons[query.own]
    if other["most"] is not None:  # among equal goods, it is open which are the ones that count
        return False
    mine, theirs, ratio = Counter(own["bundle"]), Counter(other["bundle"]), Fraction(other["ratio"])
    ways = (mine, theirs - Counter([item])), (mine - Counter([item]), theirs)
    return all(
        lead(ratio * worth(valuation, [*b.elements()]), worth(valuation, [*a.elements()]))
        for a, b in ways
    )
