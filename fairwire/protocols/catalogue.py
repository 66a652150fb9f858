"""Every procedure, by name."""

from fairwire.errors import InputError, unknown
from fairwire.protocols.cake import (
    banach_knaster,
    cut_and_choose,
    dubins_spanier,
    envy_free,
    even_paz,
    four_with_three_cuts,
    selfridge_conway,
    steinhaus,
    stromquist,
    unequal_shares,
)
from fairwire.protocols.entry_points import extended
from fairwire.protocols.goods import central, double_round_robin, envy_cycle, round_robin
from fairwire.protocols.money import adjusted_winner, buyout, rent, sealed_bids
from fairwire.protocols.negotiation import negotiation
from fairwire.protocols.procedure import Procedure

PROCEDURES: dict[str, Procedure] = {
    procedure.name: procedure
    for procedure in (
        cut_and_choose.PROCEDURE,
        steinhaus.PROCEDURE,
        banach_knaster.PROCEDURE,
        even_paz.PROCEDURE,
        unequal_shares.PROCEDURE,
        selfridge_conway.PROCEDURE,
        envy_free.PROCEDURE,
        four_with_three_cuts.PROCEDURE,
        dubins_spanier.PROCEDURE,
        stromquist.PROCEDURE,
        central.PROCEDURE,
        round_robin.PROCEDURE,
        double_round_robin.PROCEDURE,
        envy_cycle.PROCEDURE,
        rent.PROCEDURE,
        buyout.PROCEDURE,
        sealed_bids.PROCEDURE,
        adjusted_winner.PROCEDURE,
        negotiation.PROCEDURE,
    )
}

# What textbooks call them, where the nearest spelling would be another procedure or none.
_OTHER_NAMES = {
    "knaster": "'sealed-bids', or 'banach-knaster' for a cake",
    "last-diminisher": "'banach-knaster'",
    "lone-divider": "'steinhaus'",
    "divide-and-choose": "'cut-and-choose'",
    "divide-and-conquer": "'even-paz'",
    "moving-knife": "'dubins-spanier' or 'stromquist'",
}


def everything() -> dict[str, Procedure]:
    """With those that are plugged in, which take a moment to look for."""
    return extended(PROCEDURES, "protocols")


def find(name: object) -> Procedure:
    key = "-".join(str(name).casefold().replace("_", " ").replace("\u2013", " ").split())
    if key not in PROCEDURES and key not in everything():
        if key in _OTHER_NAMES:
            raise InputError(f"unknown protocol {key!r}; did you mean {_OTHER_NAMES[key]}?")
        raise unknown("protocol", key, PROCEDURES)
    return PROCEDURES[key]
