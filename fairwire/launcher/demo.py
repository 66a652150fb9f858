"""The scenarios of `fairwire demo`."""

from fairwire.formats.scenario import Scenario
from fairwire.model.cake import PiecewiseConstant
from fairwire.protocols.catalogue import find

_CAKE = "The cake runs from chocolate on the left through vanilla and nuts to cherry on the right."
_TASTES = {
    "ann": [6, 2, 1, 1],
    "bob": [3, 4, 1, 2],
    "cleo": [1, 1, 3, 5],
    "dev": [1, 2, 6, 1],
    "eve": [4, 1, 1, 4],
}


def demo_for(protocol: str) -> tuple[str, Scenario]:
    """A line that sets the scene, and a scenario that suits the protocol."""
    procedure = find(protocol)
    tastes = list(_TASTES.items())[: procedure.players]
    players = {name: PiecewiseConstant(weights) for name, weights in tastes}
    return _CAKE, Scenario(procedure.name, players)
