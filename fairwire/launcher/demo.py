"""The scenarios of `fairwire demo`."""

from fairwire.formats.scenario import Scenario
from fairwire.model.cake import PiecewiseConstant
from fairwire.model.goods import Additive
from fairwire.protocols.catalogue import find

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


def demo_for(protocol: str) -> tuple[str, Scenario]:
    """A line that sets the scene, and a scenario that suits the protocol."""
    procedure = find(protocol)
    if "cake" not in procedure.needs:
        heirs = {
            name: Additive(dict(zip(_GOODS, row, strict=True))) for name, row in _POINTS.items()
        }
        return _ESTATE, Scenario(procedure.name, heirs)
    tastes = list(_TASTES.items())[: procedure.players]
    players = {name: PiecewiseConstant(weights) for name, weights in tastes}
    return _CAKE, Scenario(procedure.name, players)
