"""The scenarios of `fairwire demo`."""

from typing import Any

from fairwire.formats.scenario import Player, Scenario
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
_OF_THEIR_OWN: dict[str, tuple[str, Any]] = {
    "unequal-shares": (
        f"{_CAKE} ann is entitled to three parts of it, bob to two and cleo to one.",
        [
            Player(name, PiecewiseConstant(_TASTES[name]), entitlement=parts)
            for name, parts in (("ann", 3), ("bob", 2), ("cleo", 1))
        ],
    ),
    "double-round-robin": (
        "Three flatmates share the housework, and each of them enjoys one of the jobs.",
        {name: Additive(dict(zip(_CHORES, row, strict=True))) for name, row in _FEELINGS.items()},
    ),
}


def demo_for(protocol: str) -> tuple[str, Scenario]:
    """A line that sets the scene, and a scenario that suits the protocol."""
    procedure = find(protocol)
    scene, players = _DEMOS[kind_needing(procedure.needs).capability]
    scene, players = _OF_THEIR_OWN.get(procedure.name, (scene, players))
    if isinstance(players, dict):
        players = dict(list(players.items())[: procedure.players])
    return scene, Scenario(procedure.name, players)
