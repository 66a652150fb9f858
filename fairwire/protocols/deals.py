"""Deals, the ledger that they are entered in, and the messages that they are made by."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, StrictBool

from fairwire.model.goods import Additive, Allocation, GoodsValuation
from fairwire.model.rationality import Rationality
from fairwire.protocols.goods_queries import Bundles, GoodsQuery, WireBundle, Worth
from fairwire.protocols.messages import Message, Numbered, RunId
from fairwire.protocols.query import Index, Number, Text, illegal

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

    def enter(self, terms: Terms) -> None:
        self.deals.append(terms)
        for party, bundle in terms.after.items():
            self.bundles[party], self._changed[party] = frozenset(bundle), len(self.deals)


@dataclass
class Closing:
    """How a negotiation ended. `exhausted` counts the kinds of deal, from the simplest."""

    stopped: Literal["no deal left", "time limit", "deal limit", "interrupted", "fault"]
    exhausted: Annotated[int, Field(ge=0, le=len(KINDS))] = 0
    expired: list[tuple[Text, Text]] = field(default_factory=list)  # (proposer, silent party)
    faults: list[tuple[Text, Text, Text]] = field(default_factory=list)  # (player, kind, detail)


@dataclass
class Declare(GoodsQuery[bool]):
    """Say whether your valuation is additive, to spare wider searches. False is always safe."""

    type = "declare"
    needs = "negotiation"
    answer_type = StrictBool
    expects = "true or false"

    def check(self, answer: bool) -> bool:
        return answer

    def honest(self, valuation: GoodsValuation) -> bool:
        return isinstance(valuation, Additive)

    def random(self, rng: Random) -> bool:
        return False


@dataclass
class Quote(GoodsQuery[list[float]]):
    """A peer's call for offers: say what each of these bundles would be worth to you."""

    bundles: Bundles

    type = "quote"
    needs = "negotiation"
    answer_type = list[Worth]
    expects = "a list of values"

    def check(self, answer: list[float]) -> list[float]:
        if len(answer) != len(self.bundles):
            raise illegal(f"gave {len(answer)} values for {len(self.bundles)} bundles")
        return answer

    def honest(self, valuation: GoodsValuation) -> list[float]:
        return [valuation.value(bundle) for bundle in self.bundles]

    def random(self, rng: Random) -> list[float]:
        return [rng.randint(0, 9) for _ in self.bundles]


@dataclass
class Accept(GoodsQuery[bool], wire=False):
    """A proposal as her own strategy sees it. `lowest` is the least that another party has."""

    rule: Rationality
    before: WireBundle
    after: WireBundle
    payment: float
    lowest: Fraction | None = None

    type = "accept"
    needs = "negotiation"
    answer_type = StrictBool
    expects = "true or false"

    def check(self, answer: bool) -> bool:
        return answer

    def honest(self, valuation: GoodsValuation) -> bool:
        before, after = (valuation.exact(frozenset(each)) for each in (self.before, self.after))
        lowest = before if self.lowest is None else min(before, self.lowest)
        return self.rule.accepts(before, after, Fraction(self.payment), lowest)

    def random(self, rng: Random) -> bool:
        return rng.random() < 0.5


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
    who let a proposal of hers go unanswered.
    """

    run: RunId
    ledger: Index
    searched: Index
    exhausted: Index
    expired: tuple[Text, ...] = ()

    type = "report"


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

    type = "confirm"


@dataclass
class Entry(Message):
    """The referee's broadcast of the ledger's entry `ledger`: the parties' new bundles."""

    run: RunId
    ledger: Index
    bundles: dict[Text, WireBundle]
    payments: dict[Text, Number]

    type = "entry"
