"""A scenario for each released protocol, and what its result must be whoever plays it."""

import fairwire
from rig.enumeration import Enumeration, additive_market
from rig.exact_cakes import assert_fair, constant, scenario

CAKES = [constant(row) for row in ([3, 1, 0, 2], [1, 1, 4, 1], [1, 0, 1, 5], [2, 7, 1, 1])]
POINTS = [[40, 15, 5, 10, 25, 5], [35, 30, 10, 5, 5, 15], [30, 5, 15, 25, 15, 10]]

# Spelt out and not read from the catalogue, so that a protocol cannot vanish unnoticed.
CAKE_PLAYERS = {
    "cut-and-choose": 2,
    "steinhaus": 3,
    "banach-knaster": 4,
    "even-paz": 4,
    "selfridge-conway": 3,
    "four-with-three-cuts": 4,
    "dubins-spanier": 4,
    "stromquist": 3,
}
PROTOCOLS = [*CAKE_PLAYERS, "central", "round-robin", "envy-cycle", "negotiation"]


def game(protocol):
    if protocol in CAKE_PLAYERS:
        return scenario(protocol, CAKES[: CAKE_PLAYERS[protocol]], tick=0.002, timeout=60)
    return additive_market(POINTS) | {"protocol": protocol, "options": {"timeout": 60}}


def assert_right(protocol, result):
    assert (result["status"], result["faults"]) == ("complete", [])
    assert all(promise["held"] for promise in result["promises"]), result["promises"]
    if protocol in CAKE_PLAYERS:
        share = 1 / 6 if protocol == "four-with-three-cuts" else None
        assert_fair(result["allocation"], CAKES, share=share)
    else:
        Enumeration(game(protocol)).check_partition(list(result["allocation"].values()))
    if protocol == "negotiation":  # which deals are made is a matter of timing
        assert sum(result["utilities"].values()) == sum(map(max, *POINTS))
    else:
        assert result["allocation"] == fairwire.play(game(protocol)).to_dict()["allocation"]
