"""Goods by brute force, in exact fractions. Nothing here uses Fairwire."""

import math
import re
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from operator import ge

LANGUAGES = ["additive", "explicit", "xor", "or", "k-additive", "weighted-goals"]
DEGREES = list(product(["positive", "total", "boolean"], ["sum", "max"], ["sum", "max"]))


def number(value):
    return Fraction(str(value))


def subsets(items):
    return [set(chosen) for n in range(len(items) + 1) for chosen in combinations(items, n)]


def value(valuation, bundle):
    bundle = set(bundle)
    kind, (content,) = valuation["type"], [v for key, v in valuation.items() if key != "type"]
    if kind == "additive":
        return sum(number(content.get(good, 0)) for good in bundle)
    if kind == "weighted-goals":
        return sum(number(goal["weight"]) for goal in content if is_true(goal["formula"], bundle))
    inside = [(set(e["goods"]), number(e["value"])) for e in content if set(e["goods"]) <= bundle]
    if kind == "explicit":
        return next((worth for goods, worth in inside if goods == bundle), 0)
    if kind == "k-additive":
        return sum(worth for _, worth in inside)
    sizes = range(2 if kind == "xor" else len(inside) + 1)
    return max(
        sum(worth for _, worth in chosen)
        for size in sizes
        for chosen in combinations(inside, size)
        if all(a[0].isdisjoint(b[0]) for a, b in combinations(chosen, 2))
    )


def is_true(formula, bundle):
    """By rewriting, innermost first, until one digit is left."""
    text = re.sub(r"g\d+", lambda good: str(int(good[0] in bundle)), formula).replace(" ", "")
    rules = [(r"\((\d)\)", r"\1"), ("!0", "1"), ("!1", "0"), ("1&1", "1"), (r"\d&\d", "0")]
    rules += [(r"\(0\|0\)", "0"), (r"\(\d\|\d\)", "1")]
    while len(text) > 1:
        text = next(re.sub(old, new, text) for old, new in rules if re.search(old, text))
    return text == "1"


def random_formula(rng, goods, depth=2):
    if not depth or rng.random() < 0.3:
        return rng.choice(["", "", "!"]) + rng.choice(goods)
    left, right = (random_formula(rng, goods, depth - 1) for _ in range(2))
    return f"{rng.choice(['', '', '!'])}({left} {rng.choice('&|')} {right})"


def random_goods_valuation(rng, goods, language, *, chores=True, draw=None):
    unit = rng.choice([1, 1, 10, 4])
    low = -3 if chores and language not in ("xor", "or") and rng.random() < 0.4 else 0
    draw = draw or (lambda: rng.randint(low, 9) / unit)
    if language == "additive":
        return {"type": language, "values": {good: draw() for good in goods if rng.random() < 0.9}}
    if language == "weighted-goals":
        goals = [{"formula": random_formula(rng, goods), "weight": draw()} for _ in range(4)]
        return {"type": language, "goals": goals}
    bundles = [b for b in subsets(goods) if len(b) <= 3 and (b or language not in ("xor", "or"))]
    chosen = rng.sample(bundles, min(len(bundles), 9 if language == "explicit" else 5))
    key = {"explicit": "bundles", "k-additive": "terms"}.get(language, "bids")
    return {"type": language, key: [{"goods": sorted(b), "value": draw()} for b in chosen]}


def random_market(rng, language, players, goods, **how):
    """A scenario without a protocol. The language "mixed" gives each player any."""
    names = [f"g{n}" for n in range(goods)]
    kinds = [rng.choice(LANGUAGES) if language == "mixed" else language for _ in range(players)]
    valuations = [random_goods_valuation(rng, names, kind, **how) for kind in kinds]
    return market(names, valuations)


def market(goods, valuations):
    players = [{"name": f"p{seat}", "valuation": each} for seat, each in enumerate(valuations)]
    return {"goods": goods, "players": players}


def additive_market(rows):
    goods = [f"g{n}" for n in range(len(rows[0]))]
    values = [dict(zip(goods, row, strict=True)) for row in rows]
    return market(goods, [{"type": "additive", "values": each} for each in values])


class Enumeration:
    def __init__(self, scenario):
        self.goods = scenario["goods"]
        valuations = [player["valuation"] for player in scenario["players"]]
        self.seats = range(len(valuations))
        self.worth = cache(lambda seat, bundle: value(valuations[seat], bundle))
        self.free_disposal = all(each["type"] in ("xor", "or") for each in valuations)
        self.maximin_share, self._outcomes = cache(self._maximin_share), cache(self.outcomes)

    def allocations(self, *, complete=False):
        spare = self.free_disposal and not complete
        for owners in product(range(len(self.seats) + spare), repeat=len(self.goods)):
            held = list(zip(self.goods, owners, strict=True))
            yield [frozenset(good for good, owner in held if owner == seat) for seat in self.seats]

    def utilities(self, bundles):
        return [self.worth(seat, frozenset(bundle)) for seat, bundle in enumerate(bundles)]

    def is_fair(self, bundles, among, seats=None):
        bundles = list(map(frozenset, bundles))
        for seat in self.seats if seats is None else seats:
            own, mine = bundles[seat], self.worth(seat, bundles[seat])
            whole = self.worth(seat, frozenset(self.goods))
            if among == "proportional" and mine * len(bundles) < whole:
                return False
            if among == "maximin-fair" and mine < self.maximin_share(seat):
                return False
            for other in bundles if among.startswith("e") else ():
                envy = self.worth(seat, other) - mine
                items = own | other if envy > 0 and among in ("ef1", "efx") else ()
                without = [
                    self.worth(seat, other - {x}) - self.worth(seat, own - {x}) for x in items
                ]
                lessened = [left for left in without if left < envy]
                if envy > 0 and (max if among == "efx" else min)(lessened, default=envy) > 0:
                    return False
        return among != "envy-free-efficient" or self.is_efficient(bundles)

    def is_efficient(self, bundles):
        has = self.utilities(bundles)
        return not any(u != has and all(map(ge, u, has)) for u in self._outcomes())

    def _maximin_share(self, seat):
        divisions = self.allocations(complete=True)
        return max(min(self.worth(seat, bundle) for bundle in each) for each in divisions)

    def merit(self, objective, bundles):
        if not objective.startswith("least-envy"):
            return score(objective, self.utilities(bundles))
        values = [[self.worth(seat, frozenset(b)) for b in bundles] for seat in self.seats]
        return -envy_of(objective, values)

    def optimum(self, objective, among="all", **how):
        if among == "all" and not objective.startswith("least-envy"):
            return max(score(objective, vector) for vector in self.outcomes(**how))
        fair = (each for each in self.allocations(**how) if self.is_fair(each, among))
        return max((self.merit(objective, each) for each in fair), default=None)

    def outcomes(self, *, complete=False):
        """Every vector of utilities that some allocation gives."""
        bundles = list(map(frozenset, subsets(self.goods)))
        per = math.lcm(
            *(Fraction(self.worth(s, b)).denominator for s in self.seats for b in bundles)
        )
        partial = {((), frozenset(self.goods))}  # in whole numbers, which are quick to compare
        for seat in self.seats:
            takes_rest = seat == self.seats[-1] and (complete or not self.free_disposal)
            worth = {bundle: int(self.worth(seat, bundle) * per) for bundle in bundles}
            inside = {
                left: [left] if takes_rest else [b for b in bundles if b <= left]
                for left in bundles
            }
            partial = {((*had, worth[b]), left - b) for had, left in partial for b in inside[left]}
        exactly = cache(lambda whole: Fraction(whole, per))
        return [list(map(exactly, vector)) for vector in {had for had, _ in partial}]

    def check_partition(self, bundles, unallocated=()):
        handed_out = [good for bundle in (*bundles, unallocated) for good in bundle]
        assert sorted(handed_out) == sorted(self.goods)
        assert self.free_disposal or not unallocated


def score(objective, utilities):
    name, _, argument = objective.partition(":")
    ordered, n = sorted(utilities), len(utilities)
    if name == "nash":
        return sum(u > 0 for u in ordered), math.prod(u for u in ordered if u > 0)
    if name == "owa":
        return sum(number(w) * u for w, u in zip(argument.split(","), ordered, strict=True))
    if name in ("leximin", "utilitarian"):
        return ordered if name == "leximin" else sum(ordered)
    return ordered[
        int(argument or {"egalitarian": 1, "elitist": n, "median": (n + 1) // 2}[name]) - 1
    ]


def envy_of(objective, values):
    pair, *hows = (objective.partition(":")[2] or "positive/max/max").split("/")
    one = {"positive": lambda e: max(e, 0), "total": lambda e: e, "boolean": lambda e: int(e > 0)}
    player, society = ({"sum": sum, "max": max}[how] for how in hows)
    return society(
        player(one[pair](v - row[seat]) for other, v in enumerate(row) if other != seat)
        for seat, row in enumerate(values)
    )
