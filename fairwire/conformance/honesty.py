"""Whether a legal answer is also an honest one.

Answers are judged by what they are worth, and never by comparing them with our own agent's. So any
point of a worthless stretch passes, and either side of a tie.
"""

from itertools import combinations
from typing import Any

from fairwire.model.cake.piece import Piece, split
from fairwire.model.criteria.envy import culprit
from fairwire.model.goods.valuations import GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.model.numbers import TOLERANCE
from fairwire.protocols.cake import knife_queries as knives
from fairwire.protocols.cake import queries as cake
from fairwire.protocols.goods import queries as goods
from fairwire.protocols.negotiation.queries import Quote
from fairwire.protocols.query import Query

CAPABILITIES = ("cake", "knives", "goods", "negotiation")


def complaint(query: Query[Any], answer: Any, valuation: Any) -> str | None:
    judge = _of_goods if isinstance(valuation, GoodsValuation) else _of_cake
    return judge(query, answer, valuation) or None


def _off(what: str, actual: float, due: float) -> str:
    wrong = abs(actual - due) > TOLERANCE * max(abs(due), 1)
    return f"{what} is worth {actual:.12g}, not {due:.12g}" if wrong else ""


def _misvalued(stated: list[float], shares: Any, valuation: Any) -> str:
    pairs = enumerate(zip(shares, stated, strict=True))
    return next(
        filter(None, (_off(f"number {n}", valuation.value(s), v) for n, (s, v) in pairs)), ""
    )


def _of_cake(query: Query[Any], answer: Any, valuation: Any) -> str:
    worth = valuation.value

    def left_of(piece: Piece, point: float, due: float) -> str:
        return _off(f"the part left of {point!r}", worth(split(piece, point)[0]), due)

    values = [worth(piece) for piece in getattr(query, "pieces", ())]
    match query:
        case cake.Mark(piece, share):
            return left_of(piece, answer, share * worth(piece))
        case cake.Cut(piece, parts):
            errors = (
                left_of(piece, at, n * worth(piece) / parts) for n, at in enumerate(answer, 1)
            )
            return next(filter(None, errors), "")
        case cake.Choose():
            return _off("that piece", values[answer], max(values))
        case cake.Label(_, share, count) if answer:
            good = [index for index in answer if values[index] > share * sum(values) + TOLERANCE]
            return f"piece {good[0]} is not bad" if good else ""
        case cake.Label(_, share, count):
            bad = sum(value < share * sum(values) - TOLERANCE for value in values)
            return f"it passed, though {bad} pieces are bad" if bad >= count else ""
        case cake.Diminish(piece, whole, share, keep):
            due = min(share * worth(whole), worth(piece))
            kept = piece if answer is None else split(piece, answer)[keep == "right"]
            if answer is not None and worth(piece) < share * worth(whole) - TOLERANCE:
                return "it trimmed a piece that was already too small"
            return _off("what it leaves in play", worth(kept), due)
        case cake.Trim(pieces):
            second, best = sorted(values)[-2:]
            if answer is None:
                return _off("the best piece", best, second)
            index = answer["index"]
            return _off("that piece", values[index], best) or left_of(
                pieces[index], answer["point"], second
            )
        case cake.Evaluate(pieces):
            return _misvalued(answer, pieces, valuation)
        case knives.Stop(piece, share, knife) if answer is None:
            passed = worth(split(piece, knife)[0]) > share * worth(piece) + TOLERANCE
            return "the knife has passed its share" if passed else ""
        case knives.Stop(piece, share):
            return left_of(piece, answer, share * worth(piece))
        case knives.Halve(positions):
            rests = [((knife, 1.0),) for knife in positions]
            errors = (left_of(r, at, worth(r) / 2) for r, at in zip(rests, answer, strict=True))
            return next(filter(None, errors), "")
        case knives.Call(cuts):
            for (knife, middle), calls in zip(cuts, answer, strict=True):
                lead = worth([(0, knife)]) - max(worth([(knife, middle)]), worth([(middle, 1)]))
                if abs(lead) > TOLERANCE and calls != (lead > 0):
                    return f"at {[knife, middle]}, the left piece leads by {lead:.6g}"
    return ""


def _of_goods(query: Query[Any], answer: Any, valuation: GoodsValuation) -> str:
    worth = valuation.value
    match query:
        case goods.Pick(bundle, offered):
            best = max(worth([*bundle, good]) for good in offered)
            return _off("its bundle with that", worth([*bundle, answer]), best)
        case goods.Rank(bundles):
            for (low, one), (high, other) in combinations(
                sorted(zip(map(worth, bundles), answer, strict=True)), 2
            ):
                if one > other or (one == other) != (low == high):
                    return f"bundles worth {low:g} and {high:g} have levels {one} and {other}"
        case goods.Reveal(offered):
            small = [each for size in range(4) for each in combinations(offered, size)]
            stated = list(map(read_valuation(answer).value, small))  # type: ignore[arg-type]
            return _misvalued(stated, small, valuation) and "that is not the valuation supplied"
        case goods.Appraise(bundles, own, offered):
            mine = frozenset(bundles[own])
            for theirs, item in zip(map(frozenset, bundles), answer["without"], strict=True):
                if worth(theirs) > worth(mine) and culprit(valuation, mine, theirs):
                    helps = item and worth(theirs - {item}) <= worth(mine - {item})
                    if not helps:
                        return f"it names no item that ends its envy of {sorted(theirs)}"
                elif item and worth(theirs) > worth(mine):
                    return f"it envies {sorted(theirs)} even without {item}"
            stated = [*answer["values"], answer["whole"]]
            return _misvalued(stated, [*bundles, offered], valuation)
        case Quote(bundles):
            return _misvalued(answer, bundles, valuation)
    return ""
