"""The scenarios of `fairwire demo`."""

from typing import Any

from fairwire.formats.players import Player
from fairwire.formats.scenario import Scenario
from fairwire.model.cake.valuations import PiecewiseConstant
from fairwire.model.goods.valuations import Additive
from fairwire.protocols.catalogue import find
from fairwire.protocols.resources import kind_needing

_CAKE = "The cake runs from chocolate on the left through vanilla and nuts to cherry on the right."
_TASTES = {
    "ann": [6, 2, 1, 1],
    "bob": [3, 4, 1, 2],
    "cleo": [1, 1, 3, 5],
    "dev": [1, 2, 6, 1],
    "eve": [4, 1, 1, 4],
}

_ESTATE = "Three heirs have each spread 100 points over what they are to share."
_GOODS = ["piano", "desk", "lamp", "clock", "books", "rug"]
_POINTS = {
    "ann": [40, 15, 5, 10, 25, 5],
    "bob": [35, 30, 10, 5, 5, 15],
    "cleo": [30, 5, 15, 25, 15, 10],
}


_DEMOS: dict[str, tuple[str, Any]] = {
    "cake": (_CAKE, {name: PiecewiseConstant(row) for name, row in _TASTES.items()}),
    "goods": (
        _ESTATE,
        {name: Additive(dict(zip(_GOODS, row, strict=True))) for name, row in _POINTS.items()},
    ),
}


_CHORES = ["dishes", "bins", "hoovering", "cooking", "shopping", "bathroom", "garden"]
_FEELINGS = {
    "ann": [-3, -1, -4, 2, -2, -6, -1],
    "bob": [-5, -2, -1, -3, -2, -4, 3],
    "cleo": [-1, -4, -3, -2, 1, -5, -4],
}
_ROOMS = ["attic", "garden room", "box room"]
_OFFERS = {"ann": [520, 480, 260], "bob": [450, 530, 300], "cleo": [470, 420, 380]}
_HEIRLOOMS = ["flat", "boat", "piano", "paintings"]
_BIDS = {
    "ann": [210_000, 18_000, 6_500, 12_000],
    "bob": [198_000, 26_000, 4_000, 9_000],
    "cleo": [204_000, 15_000, 8_200, 16_400],
}
_ISSUES = ["house", "pension", "cottage", "shares", "car"]
_CLAIMS = {"ann": [45, 10, 25, 12, 8], "bob": [35, 30, 10, 20, 5]}


def _additive(goods: list[str], rows: dict[str, list[int]]) -> dict[str, Additive]:
    return {name: Additive(dict(zip(goods, row, strict=True))) for name, row in rows.items()}


_HEIRS = "Three heirs say what each thing is worth to them, and settle in cash."
_OF_THEIR_OWN: dict[str, tuple[str, Any]] = {
    "rent": (
        "Three flatmates share a rent of 1,200, and say what each room is worth to them.",
        _additive(_ROOMS, _OFFERS),
    ),
    "buyout": (_HEIRS, _additive(_HEIRLOOMS, _BIDS)),
    "sealed-bids": (_HEIRS, _additive(_HEIRLOOMS, _BIDS)),
    "adjusted-winner": (
        "A couple who part have each spread 100 points over what they own.",
        _additive(_ISSUES, _CLAIMS),
    ),
    "unequal-shares": (
        f"{_CAKE} ann is entitled to three parts of it, bob to two and cleo to one.",
        [
            Player(name, PiecewiseConstant(_TASTES[name]), entitlement=parts)
            for name, parts in (("ann", 3), ("bob", 2), ("cleo", 1))
        ],
    ),
    "double-round-robin": (
        "Three flatmates share the housework, and each of them enjoys one of the jobs.",
        _additive(_CHORES, _FEELINGS),
    ),
}


def demo_for(protocol: str) -> tuple[str, Scenario]:
    """A line that sets the scene, and a scenario that suits the protocol."""
    procedure = find(protocol)
    scene, players = _DEMOS[kind_needing(procedure.needs).capability]
    scene, players = _OF_THEIR_OWN.get(procedure.name, (scene, players))
    if isinstance(players, dict):
        players = dict(list(players.items())[: procedure.players])
    return scene, Scenario(
        procedure.name, players, options={"rent": 1200} if procedure.name == "rent" else {}
    )
