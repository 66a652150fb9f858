"""Copies, seats, limits and entitlements, by brute force. Nothing here uses Fairwire."""

import math
from collections import Counter
from fractions import Fraction
from itertools import chain, combinations, product

from rig.enumeration import number, random_market, score, value

KINDS = ["copies", "seats", "clashes", "entitlement", "at_least", "at_most", "forbidden"]


def with_limits(rng, given, kinds):
    goods, players = given["goods"], given["players"]
    several = rng.sample(goods, 2)
    if "copies" in kinds:
        given["copies"] = {several[0]: rng.randint(2, 3)}
    if "seats" in kinds:
        given["seats"] = dict.fromkeys(several[1:] if "copies" in kinds else several, 2)
    if "clashes" in kinds:
        given["clashes"] = [rng.sample(goods, 2) for _ in range(rng.randint(1, 2))]
    for player in players:
        drawn = {
            "entitlement": rng.choice([1, 2, 3, 1.5]),
            "at_least": rng.choice([0, 1, 1, 2]),
            "at_most": rng.choice([1, 2, 2, 3]),
            "forbidden": rng.sample(goods, rng.randint(0, 2)),
        }
        player |= {kind: drawn[kind] for kind in kinds if kind in drawn}
    return given


def limited_market(rng, kinds, language="additive", players=None, goods=None, **how):
    sizes = players or rng.randint(2, 3), goods or rng.randint(2, 4)
    return with_limits(rng, random_market(rng, language, *sizes, **how), kinds)


class Limited:
    def __init__(self, given):
        self.given, self.players = given, given["players"]
        self.seats = range(len(self.players))
        self.copies, self.places = given.get("copies", {}), given.get("seats", {})
        self.supply = {g: self.copies.get(g) or self.places.get(g, 1) for g in given["goods"]}
        self.weights = [number(player.get("entitlement", 1)) for player in self.players]
        self.all_bids = all(each["valuation"]["type"] in ("xor", "or") for each in self.players)

    def worth(self, seat, bundle):
        valuation = self.players[seat]["valuation"]
        extras = Counter(bundle) - Counter(set(bundle))
        alone = (value(valuation, [good]) - value(valuation, []) for good in extras.elements())
        return value(valuation, bundle) + sum(alone)

    def may_hold(self, seat, bundle):
        player = self.players[seat]
        return (
            player.get("at_least", 0) <= len(bundle) <= player.get("at_most", len(bundle))
            and not set(bundle) & set(player.get("forbidden", ()))
            and all(bundle.count(good) == 1 or good in self.copies for good in bundle)
            and all(sum(g in clash for g in bundle) < 2 for clash in self.given.get("clashes", ()))
        )

    def within_limits(self, bundles):
        used = Counter(good for bundle in bundles for good in bundle)
        supplied = all(count <= self.supply[good] for good, count in used.items())
        return supplied and all(map(self.may_hold, self.seats, bundles))

    def allocations(self):
        """All that keep to the limits and, unless all are bids, hand out as many as any does."""

        def ways(good):
            splits = product(range(self.supply[good] + 1), repeat=len(self.seats))
            return [[[good] * n for n in each] for each in splits if sum(each) <= self.supply[good]]

        every = (
            [list(chain(*parts)) for parts in zip(*choice, strict=True)]
            for choice in product(*map(ways, self.supply))
        )
        allowed = [bundles for bundles in every if self.within_limits(bundles)]
        most = max((sum(map(len, bundles)) for bundles in allowed), default=0)
        return [each for each in allowed if self.all_bids or sum(map(len, each)) == most]

    def utilities(self, bundles):
        return [self.worth(seat, bundle) for seat, bundle in enumerate(bundles)]

    def score(self, objective, bundles):
        utilities = self.utilities(bundles)
        pairs = list(zip(utilities, self.weights, strict=True))
        if objective == "nash":  # twice every weight is whole, and the order is the same
            factors = [Fraction(u) ** int(2 * weight) for u, weight in pairs if u > 0]
            return len(factors), math.prod(factors)
        return score(
            objective, utilities if objective == "utilitarian" else [u / w for u, w in pairs]
        )

    def envies(self, seat, own, other, bundle, *, forgiving):
        """Per unit of entitlement; if `forgiving`, even with any one item of either taken out."""

        def less(items):
            return [items[:at] + items[at + 1 :] for at in range(len(items) * forgiving)]

        pairs = [
            (own, bundle),
            *((own, b) for b in less(bundle)),
            *((o, bundle) for o in less(own)),
        ]
        ratio = self.weights[seat] / self.weights[other]
        return all(self.worth(seat, a) < self.worth(seat, b) * ratio for a, b in pairs)

    def is_fair(self, bundles, among, seats=None):
        for seat in self.seats if seats is None else seats:
            firsts = list(Counter({g: self.copies.get(g, 1) for g in self.supply}).elements())
            rows = ([g for g, n in self.places.items() if n > row] for row in self.seats[1:])
            more = (self.worth(seat, row) - self.worth(seat, []) for row in rows)
            whole = self.worth(seat, firsts) + sum(more)
            due = whole * self.weights[seat] / sum(self.weights)
            if among == "proportional" and self.worth(seat, bundles[seat]) < due:
                return False
            for other in self.seats if among in ("envy-free", "ef1") else ():
                if self.envies(
                    seat, bundles[seat], other, bundles[other], forgiving=among == "ef1"
                ):
                    return False
        return True

    def is_ef1_among_open_goods(self, bundles, seat, withheld):
        """Round robin's promise, for every part of another's bundle that it speaks of."""
        player, own = self.players[seat], bundles[seat]
        clashes = [clash for clash in self.given.get("clashes", ()) if set(clash) & set(own)]
        closed = {*player.get("forbidden", ()), *withheld, *(g for g in own if g in self.places)}
        closed.update(*clashes)
        for other in set(self.seats) - {seat}:
            open_goods = [good for good in bundles[other] if good not in closed]
            room = player.get("at_most", 99) * self.weights[other] / self.weights[seat]
            for part in combinations(open_goods, min(math.ceil(room), len(open_goods))):
                if self.envies(seat, own, other, list(part), forgiving=True):
                    return False
        return True
