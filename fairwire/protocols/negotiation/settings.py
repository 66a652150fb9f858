"""The options of a negotiation, which the notary reads too."""

from pydantic import Field

from fairwire.errors import unknown
from fairwire.model.goods.payments import SPLITS
from fairwire.model.goods.rationality import RATIONALITIES
from fairwire.protocols.entry_points import extended
from fairwire.protocols.negotiation.deals import Kind
from fairwire.protocols.options import Options, Seconds
from fairwire.solver.problem import TIME_LIMIT


class Settings(Options):
    rationality: str = Field(
        "individual",
        description="Which deals players agree to: `individual`, `cooperative` or `equitable`",
    )
    payments: str = Field(
        "equal", description="How the gain from a deal is shared: `equal` or `proposer`"
    )
    deals: Kind = Field("multilateral", description="The widest kind of deal that is searched for")
    max_deals: int = Field(10_000, ge=0, description="Stop after this many deals")
    time_limit: Seconds = Field(TIME_LIMIT, description="Seconds that negotiation may take")

    def check_for(self, players: int) -> None:
        if self.rationality not in extended(RATIONALITIES, "rationalities"):
            raise unknown("rationality", self.rationality, RATIONALITIES)
        if self.payments not in extended(SPLITS, "payments"):
            raise unknown("kind of payments", self.payments, SPLITS)
