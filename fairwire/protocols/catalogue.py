"""Every procedure, by name."""

from fairwire.errors import unknown
from fairwire.protocols import (
    banach_knaster,
    central,
    cut_and_choose,
    dubins_spanier,
    envy_cycle,
    even_paz,
    four_with_three_cuts,
    negotiation,
    round_robin,
    selfridge_conway,
    steinhaus,
    stromquist,
)
from fairwire.protocols.entry_points import extended
from fairwire.protocols.procedure import Procedure

PROCEDURES: dict[str, Procedure] = {
    procedure.name: procedure
    for procedure in (
        cut_and_choose.PROCEDURE,
        steinhaus.PROCEDURE,
        banach_knaster.PROCEDURE,
        even_paz.PROCEDURE,
        selfridge_conway.PROCEDURE,
        four_with_three_cuts.PROCEDURE,
        dubins_spanier.PROCEDURE,
        stromquist.PROCEDURE,
        central.PROCEDURE,
        round_robin.PROCEDURE,
        envy_cycle.PROCEDURE,
        negotiation.PROCEDURE,
    )
}


def everything() -> dict[str, Procedure]:
    """With those that are plugged in, which take a moment to look for."""
    return extended(PROCEDURES, "protocols")


def find(name: object) -> Procedure:
    key = "-".join(str(name).casefold().replace("_", " ").replace("\u2013", " ").split())
    if key not in PROCEDURES and key not in everything():
        raise unknown("protocol", key, PROCEDURES)
    return PROCEDURES[key]
