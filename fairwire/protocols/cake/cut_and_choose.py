"""Cut-and-choose: two players, no envy, one cut.

The cutter makes the two pieces equal in her eyes, so she cannot mind which is left to her. The
chooser has first pick, so she cannot want the other.
"""

from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.turns import share_in_pairs
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import MINIMAL, Division, Procedure, Promises, Table


async def divide(table: Table[Options]) -> Division:
    cutter, chooser = table.players
    return await share_in_pairs(table, (cutter, chooser, CAKE))


PROCEDURE = Procedure(
    "cut-and-choose",
    "One halves the cake, the other picks",
    divide,
    Promises(proportional=True, envy_free=True, contiguous=True, cuts=MINIMAL),
    players=2,
)
