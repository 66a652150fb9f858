"""Auctions from CATS, the Combinatorial Auction Test Suite.

Goods past the real ones are dummies. Bids that share one are a single bidder's XOR bid, and a bid
without one is a bidder of its own.
"""

import re
from typing import Any

from fairwire.errors import InputError, located
from fairwire.model.goods.valuations import MOST_GOODS, Xor
from fairwire.model.numbers import finite
from fairwire.wording import shown


def is_cats(text: str) -> bool:
    return bool(re.search(r"(?im)^[ \t]*goods[ \t]+\d+[ \t]*(%.*)?$", text[:100_000]))


def read_cats(text: str) -> dict[str, Any]:
    counts = {"dummy": 0}
    bidders: dict[tuple[str, int], list[tuple[list[str], float]]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("%")[0].replace("#", " # ").casefold().split()
        with located(f"line {number}"):
            match words:
                case []:
                    pass
                case ["goods" | "bids" | "dummy" as what, count]:
                    counts[what] = _whole(count)
                case [word, *_] if word.startswith("maximum"):
                    raise InputError("multi-unit auctions are not supported")
                case [_, price, *items, "#"] if "goods" in counts:
                    real, dummy = _goods(items, counts)
                    bidder = ("bid", number) if dummy is None else ("dummy", dummy)
                    bidders.setdefault(bidder, []).append((real, _price(price)))
                case _:
                    raise InputError(f"expected `id price good … #`, not {shown(line.strip())}")
    if counts["goods"] > MOST_GOODS:
        raise InputError(f"{counts['goods']:,} goods are more than the limit of {MOST_GOODS:,}")
    found = sum(map(len, bidders.values()))
    if found != counts.get("bids", found):
        raise InputError(f"announces {counts['bids']} bids but holds {found}; is it cut short?")
    return {
        "goods": [f"g{good}" for good in range(counts["goods"])],
        "players": {f"bidder{seat}": Xor(bids) for seat, bids in enumerate(bidders.values())},
        "options": {"objective": "utilitarian"},
    }


def _goods(words: list[str], counts: dict[str, int]) -> tuple[list[str], int | None]:
    def number(word: str) -> int:
        from_sats = re.fullmatch(r"-0*[1-9]\d*", word)  # which counts its dummies down from -1
        return counts["goods"] + _whole(word[1:]) - 1 if from_sats else _whole(word)

    numbers = dict.fromkeys(map(number, words))
    dummies = [good for good in numbers if good >= counts["goods"]]
    if any(good >= counts["goods"] + counts["dummy"] for good in dummies):
        raise InputError(f"good {max(dummies)} is past the goods and dummies announced")
    if len(dummies) > 1:
        raise InputError("a bid with several dummy goods belongs to no one bidder")
    return [f"g{good}" for good in numbers if good < counts["goods"]], next(iter(dummies), None)


def _whole(word: str) -> int:
    if not (word.isdecimal() and len(word) < 12):
        raise InputError(f"{shown(word)} is not a whole number")
    return int(word)


def _price(word: str) -> float:
    try:
        price = finite(float(word), "the price")
    except ValueError:
        raise InputError(f"the price {shown(word)} is not a number") from None
    if price < 0:
        raise InputError(f"the price {word} is negative")
    return price
