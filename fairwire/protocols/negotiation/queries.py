"""What a negotiator is asked: by the referee, by her peers, and by her own agent."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random

from pydantic import StrictBool

from fairwire.model.goods.ordinal import deciding
from fairwire.model.goods.rationality import Rationality
from fairwire.model.goods.valuations import Additive, GoodsValuation
from fairwire.protocols.goods.queries import Bundles, GoodsQuery, WireBundle, Worth
from fairwire.protocols.query import illegal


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
        return list(map(deciding(valuation).value, self.bundles))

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
        exact = deciding(valuation).exact
        return self.passes(exact(frozenset(self.before)), exact(frozenset(self.after)))

    def passes(self, before: Fraction, after: Fraction) -> bool:
        """Her own test, if those are her values."""
        lowest = before if self.lowest is None else min(before, self.lowest)
        return self.rule.accepts(before, after, Fraction(self.payment), lowest)

    def random(self, rng: Random) -> bool:
        return rng.random() < 0.5
