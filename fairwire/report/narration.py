"""One answer as a step of the story: what happened in plain words, and what to draw."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from fairwire.model.cake.piece import Piece, describe, split
from fairwire.protocols.cake import knife_queries as knives
from fairwire.protocols.cake import queries as cake
from fairwire.protocols.goods import queries as goods
from fairwire.protocols.query import Query
from fairwire.wording import listed, printable, sum_of_money

Step = dict[str, Any]

# The reason for an honest move, by its query and by whether she did anything.
_WHY = {
    ("mark", True): "A player marks where she would be content with either side of the cut.",
    ("cut", True): "A cutter who makes the parts equal cannot mind which one she is left with.",
    ("choose", True): "A chooser takes the piece that she likes best, so she envies none of these.",
    ("label", True): "By naming what is too small, a player is sure not to be left with it.",
    (
        "label",
        False,
    ): "Even if somebody picks before her, a piece that is large enough will be left.",
    (
        "diminish",
        True,
    ): "It was more than a fair share to her, and nobody else should get that much.",
    ("diminish", False): "It is no more than a fair share to her, so she can let another have it.",
    ("trim", True): "With two pieces tied for best, one of them is left when her turn comes.",
    ("trim", False): "One of her two best pieces is sure to be left when her turn comes.",
    ("stop", True): "That is where the part on the left becomes a fair share to her.",
    ("stop", False): "The part on the left is still less than a fair share to her.",
    ("pick", True): "A player takes what she likes best of what is on offer.",
    ("appraise", True): "A bid says what a thing is worth to her, and settles what she may pay.",
    ("reveal", True): "The referee needs every valuation to work out the optimum.",
}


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
            "why": _WHY.get((query.type, answer not in (None, [])), ""),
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


def _terms(owners: dict[str, str], after: dict[str, Any], payments: dict[str, float]) -> str:
    money = [
        f"{p} {'pays' if x > 0 else 'receives'} {gist(abs(x))}" for p, x in payments.items() if x
    ]
    return "; ".join(filter(None, [listed(gifts(owners, after)), listed(money)]))


def deal_step(owners: dict[str, str], after: dict[str, Any], payments: dict[str, float]) -> Step:
    return {
        "text": f"{_terms(owners, after, payments)}.",
        "why": "Every party has agreed, so the referee enters the deal.",
        "moves": list(_moves(owners, after).items()),
        "payments": payments,
        "deal": True,
    }


def offer_step(proposer: str, party: str, terms: dict[str, Any], *, accepted: bool) -> Step:
    owners = {good: player for player, bundle in terms["before"].items() for good in bundle}
    return {
        "text": f"{proposer} proposes that {_terms(owners, terms['after'], terms['payments'])}.",
        "why": f"{party} {'accepts' if accepted else 'refuses'}.",
        "offer": "accepted" if accepted else "refused",
    }


def gist(answer: object) -> str:
    """An answer, for an arrow of the message diagram."""
    if isinstance(answer, list):
        return (
            f"[{', '.join(map(gist, answer))}]" if len(answer) <= 4 else f"{len(answer):,} values"
        )
    if isinstance(answer, dict):
        return ", ".join(
            gist(value) if key == "values" else f"{key} {gist(value)}"
            for key, value in list(answer.items())[:2]
        )
    if isinstance(answer, bool):
        return "yes" if answer else "no"
    if isinstance(answer, int | float):
        plain = f"{answer:,.{2 if abs(answer) >= 100 else 4}f}".rstrip("0").rstrip(".")
        return "nearly 0" if answer and plain in ("0", "-0") else plain
    return "pass" if answer is None else printable(str(answer))
