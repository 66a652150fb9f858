"""The messages by which deals are proposed, confirmed and entered."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from fairwire.protocols.goods.queries import WireBundle
from fairwire.protocols.messages import Message, Numbered, RunId
from fairwire.protocols.negotiation.deals import KINDS, Terms
from fairwire.protocols.query import Index, Number, Text, without_empty


@dataclass
class Poll(Numbered):
    """The whole state of a negotiation, and a request for a report. The answer is nil.

    `players` and `bundles` are in seat order. The first `kinds` kinds of deal may be searched.
    """

    ledger: Index
    players: tuple[Text, ...]
    bundles: tuple[WireBundle, ...]
    absent: tuple[Text, ...]
    kinds: Annotated[int, Field(strict=True, ge=1, le=len(KINDS))]
    rationality: Text
    payments: Text
    timeout: Annotated[Number, Field(gt=0)]

    type = "poll"

    def __post_init__(self) -> None:
        if not len(set(self.players)) == len(self.players) == len(self.bundles):
            raise ValueError("there must be one bundle for each player")


@dataclass
class Report(Message):
    """A player has nothing more to propose among the first `searched` kinds, against `ledger`.

    For the first `exhausted` of them she is sure that no deal exists. `expired` names the parties
    who let a proposal of hers go unanswered, and `waiting` those whom she is waiting for now.
    """

    run: RunId
    ledger: Index
    searched: Index
    exhausted: Index
    expired: tuple[Text, ...] = ()
    waiting: tuple[Text, ...] = ()

    type = "report"

    def fields(self) -> dict[str, Any]:
        return without_empty("waiting", super().fields())


@dataclass
class _OnTerms(Numbered):
    terms: Terms

    def fields(self) -> dict[str, Any]:
        return super().fields() | {"terms": vars(self.terms)}


@dataclass
class Propose(_OnTerms):
    """From player to player. The answer is true, from one who also confirms, or false."""

    type = "propose"


@dataclass
class Confirm(_OnTerms):
    """From a party to the referee. The answer is true if it is noted, and false if it is stale."""

    proposer: Text | None = None

    type = "confirm"

    def fields(self) -> dict[str, Any]:
        return without_empty("proposer", super().fields())


@dataclass
class Entry(Message):
    """The referee's broadcast of the ledger's entry `ledger`: the parties' new bundles."""

    run: RunId
    ledger: Index
    bundles: dict[Text, WireBundle]
    payments: dict[Text, Number]

    type = "entry"
