"""One answer as a step of the story: what happened in plain words, and what to draw."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from fairwire.model.cake.piece import Piece, describe, split
from fairwire.protocols.cake import knife_queries as knives
from fairwire.protocols.cake import queries as cake
from fairwire.protocols.goods import queries as goods
from fairwire.protocols.query import Query
from fairwire.wording import listed, sum_of_money

Step = dict[str, Any]


def at(point: float) -> str:
    return f"{point:.4g}"


def _part(share: float) -> str:
    return str(Fraction(share).limit_denominator(100_000))


def _called(piece: Piece) -> str:
    return "the cake" if piece == ((0, 1),) else describe(piece, 3)


def _ends(*pieces: Piece) -> list[float]:
    return [point for piece in pieces for interval in piece for point in interval]


def step_for(player: str, query: Query[Any], answer: Any) -> Step | None:
    """`focus` is the cake in question and `lit` the part singled out; `moves` gives goods away."""

    def step(words: str, *focus: Piece, **picture: Any) -> Step:
        cuts = [*_ends(*focus), *picture.pop("cuts", ())]
        return {
            "text": f"{player} {words}.",
            "player": player,
            "focus": focus,
            "cuts": cuts,
        } | picture

    match query:
        case cake.Mark(piece, share):
            words = f"marks {at(answer)}, where {_part(share)} of {_called(piece)} lies to the left"
            return step(words, piece, mark=answer, lit=split(piece, answer)[0])
        case cake.Cut(piece, parts):
            words = f"cuts {_called(piece)} into {parts} equal parts, at {listed(map(at, answer))}"
            return step(words, piece, cuts=answer, fresh=answer)
        case cake.Choose(pieces):
            words = f"chooses {_called(pieces[answer])} from {len(pieces)} pieces"
            return step(words, *pieces, lit=pieces[answer], takes=True)
        case cake.Label(pieces) if answer:
            bad = [pieces[index] for index in answer]
            words = f"labels {listed(map(_called, bad))} as too small"
            return step(words, *pieces, bad=[interval for piece in bad for interval in piece])
        case cake.Label(pieces):
            return step("passes, since enough of the pieces are large enough", *pieces)
        case cake.Diminish(piece, whole) if answer is None:
            return step(f"lets {_called(piece)} pass", whole, lit=piece)
        case cake.Diminish(piece, whole, _, keep):
            kept = split(piece, answer)[keep == "right"]
            return step(f"trims the piece down to {_called(kept)}", whole, mark=answer, lit=kept)
        case cake.Trim(pieces) if answer is None:
            return step("passes, since the two best pieces already tie", *pieces)
        case cake.Trim(pieces):
            piece, point = pieces[answer["index"]], answer["point"]
            words = f"trims {_called(piece)} at {at(point)}, to tie with the second best"
            return step(words, *pieces, cuts=[point], fresh=[point], bad=split(piece, point)[1])
        case knives.Stop(piece, _, knife) if answer is None:
            return step("would not have called stop yet", piece, knife=knife)
        case knives.Stop(piece, _, knife):
            lit = split(piece, answer)[0]
            return step(
                f"calls stop at exactly {at(answer)}", piece, knife=knife, mark=answer, lit=lit
            )
        case goods.Pick():
            return step(f"picks {answer}", moves=[(answer, player)])
        case goods.Appraise() if query.asks_for_bids:
            bids = (
                f"{sum_of_money(bid)} for {good}"
                for good, bid in zip(query.goods, answer["values"], strict=False)
            )
            return step(f"bids {listed(bids)}")
        case goods.Reveal():
            return step("reveals a whole valuation to the referee")
    return None


def gifts(owners: dict[str, str], after: Mapping[str, Iterable[str]]) -> list[str]:
    """What changes hands in a deal, from whom to whom."""
    routes: dict[tuple[str, str], list[str]] = {}
    for good, taker in _moves(owners, after).items():
        routes.setdefault((owners.get(good, "someone"), taker), []).append(good)
    return [f"{giver} gives {listed(what)} to {taker}" for (giver, taker), what in routes.items()]


def _moves(owners: dict[str, str], after: Mapping[str, Iterable[str]]) -> dict[str, str]:
    return {good: to for to, bundle in after.items() for good in bundle if owners.get(good) != to}


def deal_step(owners: dict[str, str], after: dict[str, Any], payments: dict[str, float]) -> Step:
    money = [
        f"{p} {'pays' if x > 0 else 'receives'} {abs(x):.6g}" for p, x in payments.items() if x
    ]
    moves = list(_moves(owners, after).items())
    text = "; ".join(filter(None, [listed(gifts(owners, after)), listed(money)]))
    return {"text": f"{text}.", "moves": moves, "payments": payments, "deal": True}
