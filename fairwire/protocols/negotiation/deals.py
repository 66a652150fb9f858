"""Deals, and the ledger that they are entered in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from fairwire.model.goods.valuations import Allocation
from fairwire.protocols.delays import Delays
from fairwire.protocols.goods.queries import WireBundle
from fairwire.protocols.query import Index, Number, Text

Kind = Literal["one-good", "cluster", "swap", "bilateral", "multilateral"]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass
class Terms:
    """A deal, made when the ledger had `ledger` entries. A payment below 0 is money received."""

    ledger: Index
    before: dict[Text, WireBundle]
    after: dict[Text, WireBundle]
    payments: dict[Text, Number]

    def flaw(self) -> str | None:
        """Why no ledger could enter these terms, if so."""
        if not self.before.keys() == self.after.keys() == self.payments.keys():
            return "before, after and payments must name the same parties"
        if not self.before or any(set(self.before[p]) == set(self.after[p]) for p in self.before):
            return "every party's bundle must change"
        old, new = ([g for b in side.values() for g in b] for side in (self.before, self.after))
        if sorted(old) != sorted(new) or len(set(old)) != len(old):
            return "the parties must hold the same goods after as before, each once"
        if sum(map(Fraction, self.payments.values())):
            return "the payments must add up to exactly 0"
        if max(map(abs, self.payments.values())) > 1e200:
            return "a payment is too large"
        return None

    def key(self) -> object:
        """Equal for the same deal, in whatever order it is written."""
        return self.ledger, frozenset(
            (p, frozenset(self.before[p]), frozenset(self.after[p]), self.payments[p])
            for p in self.before
        )

    def renamed(self, name: Callable[[str], str]) -> "Terms":
        def rekeyed(by_party: Mapping[str, Any]) -> dict[str, Any]:
            return {name(party): value for party, value in by_party.items()}

        return Terms(self.ledger, rekeyed(self.before), rekeyed(self.after), rekeyed(self.payments))

    @property
    def kind(self) -> Kind:
        if len(self.before) > 2:
            return "multilateral"
        fewer, more = sorted(len(set(self.before[p]) - set(self.after[p])) for p in self.before)
        if not fewer:
            return "one-good" if more == 1 else "cluster"
        return "swap" if more == 1 else "bilateral"


class Ledger:
    """Who holds what. It changes by whole deals only."""

    def __init__(self, bundles: Allocation, *, money: bool) -> None:
        self.bundles, self._money = dict(bundles), money
        self.deals: list[Terms] = []
        self.paid = dict.fromkeys(bundles, Fraction(0))
        self._changed = dict.fromkeys(bundles, 0)  # the number of each player's last deal

    def objection(self, terms: Terms) -> str | None:
        if flaw := terms.flaw():
            return flaw
        if not terms.before.keys() <= self.bundles.keys():
            return "a party is not in this run"
        if not self._money and any(terms.payments.values()):
            return "there is no money in this run"
        return "stale" if self.is_stale(terms) else None

    def is_stale(self, terms: Terms) -> bool:
        """A party who has dealt since is not bound, even if her old bundle has come back to her."""
        return terms.ledger > len(self.deals) or any(
            self._changed[party] > terms.ledger or self.bundles[party] != frozenset(bundle)
            for party, bundle in terms.before.items()
        )

    def paid_after(self, terms: Terms) -> dict[str, Fraction]:
        more = {
            party: self.paid[party] + Fraction(amount) for party, amount in terms.payments.items()
        }
        return self.paid | more

    def enter(self, terms: Terms) -> None:
        self.paid = self.paid_after(terms)
        self.deals.append(terms)
        for party, bundle in terms.after.items():
            self.bundles[party], self._changed[party] = frozenset(bundle), len(self.deals)


# Why a negotiation stops when all have reported: each searched everything, or some did not.
RAN_OUT = ("no deal left", "no more proposals")


@dataclass
class Closing:
    """How a negotiation ended. `exhausted` counts the kinds of deal, from the simplest."""

    stopped: Literal[
        "no deal left", "no more proposals", "time limit", "deal limit", "interrupted", "fault"
    ]
    exhausted: Annotated[int, Field(ge=0, le=len(KINDS))] = 0
    expired: list[tuple[Text, Text]] = field(default_factory=list)  # (proposer, silent party)
    faults: list[tuple[Text, Text, Text]] = field(default_factory=list)  # (player, kind, detail)
    delays: Delays = ()
