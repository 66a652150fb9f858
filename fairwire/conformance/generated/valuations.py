"""A valuation in each language. Variant 0 has all the awkwardness that fits into one."""

from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any

from fairwire.conformance.generated import names
from fairwire.model.cake.valuations import PiecewiseConstant, PiecewiseLinear
from fairwire.model.goods import formulas
from fairwire.model.goods.nets import CINet, CPNet
from fairwire.model.goods.ordinal import PrioritisedGoals, Ranking
from fairwire.model.goods.valuations import Additive, Explicit, KAdditive, Or, WeightedGoals, Xor

REQUIRED = ("piecewise-constant", "additive")  # an agent may decline the others

_SEGMENTS = (300, 3, 40, 3000)  # by variant
_SCALES = (1, 1e-12, 1e100, 1e9)
_SPIKE = 2e-6  # the width of a stretch that holds several percent of the cake
_NOT_FLOAT32 = 1 + 5.9e-8  # times a power of two, this is as far from a 32-bit float as can be


def _breaks(rng: Random, segments: int) -> tuple[list[float], int]:
    """With the number of a segment that is very narrow."""
    grid = sorted(rng.sample(range(1, 20 * segments), segments - 1))
    breaks = [0.0, *((at + rng.random() / 2) / (20 * segments) for at in grid), 1.0]
    spike = rng.randrange(1, segments - 1)
    breaks[spike + 1] = breaks[spike] + _SPIKE
    return breaks, spike


def _heights(rng: Random, count: int) -> list[float]:
    heights = [round(rng.uniform(0, 2), rng.choice([1, 3, 15])) for _ in range(count)]
    stretch = count // 12
    for start in (0, rng.randrange(count - stretch), count - stretch):
        if rng.random() < 0.8:
            heights[start : start + stretch] = [0.0] * stretch
    return heights


def constant(rng: Random, variant: int) -> PiecewiseConstant:
    breaks, spike = _breaks(rng, segments := _SEGMENTS[variant])
    weights = _heights(rng, segments)
    heavy = 2.0 ** (segments // 4).bit_length() * _NOT_FLOAT32
    weights[rng.randrange(segments)], weights[spike] = heavy, 0.05 * (segments + heavy)
    return PiecewiseConstant([weight * _SCALES[variant] for weight in weights], breaks)


def linear(rng: Random, variant: int) -> PiecewiseLinear:
    breaks, spike = _breaks(rng, segments := (40, 3, 12, 300)[variant])
    densities = _heights(rng, segments + 1)
    for at, slope in zip(rng.sample(range(segments), 2), (0, 1e-13), strict=True):
        densities[at] = densities[at] or 1.5
        densities[at + 1] = densities[at] + slope  # where a careless root divides by nearly 0
    densities[spike] = 16 * _NOT_FLOAT32
    return PiecewiseLinear([density * _SCALES[variant] for density in densities], breaks)


def _money(rng: Random) -> Fraction:
    return Fraction(rng.randint(1, 9999), rng.choice([1, 100, 100, 1000]))


def additive(rng: Random, variant: int) -> Additive:
    goods = [*names.OF_GOODS, *(f"lot {n}" for n in range((300, 0, 20, 3000)[variant]))]
    values = {good: _money(rng) * rng.choice([1, 1, 1, 1, -1, 0]) for good in goods}
    values |= {good: _money(rng) for good in names.OF_GOODS}
    special = {"a": "0.1", "b": "0.2", "a,b": "0.3", "1": "12.3400001", "1.0": "12.34"}
    special |= {"true": "16777217", "null": "16777216", "İstanbul ß": "-4.75"}
    special |= {"vault": "5000000000.25", "crown": "1e100", "speck": "1e-7"}
    return Additive(values | {good: Fraction(text) for good, text in special.items()})


def _entries(rng: Random, variant: int, *, signed: bool) -> list[tuple[list[str], Fraction]]:
    """Overlapping bundles of a few goods, so that no two languages give them the same meaning."""
    goods = rng.sample(names.OF_GOODS, 6 + variant)
    bundles = [goods[:1], goods[1:2], goods[2:3], goods[:2], goods[1:4], goods[3:]]
    bundles += [rng.sample(goods, rng.randint(1, 4)) for _ in range(6 + 4 * variant)]
    distinct = {frozenset(bundle): bundle for bundle in bundles}.values()
    return [(b, _money(rng) * (-1 if signed and rng.random() < 0.25 else 1)) for b in distinct]


def goals(rng: Random, variant: int) -> WeightedGoals:
    others = [good for good in names.OF_GOODS if good != names.WITH_ESCAPES]
    goods = [names.WITH_ESCAPES, *rng.sample(others, 5 + variant)]

    def formula(depth: int) -> str:
        if not depth or rng.random() < 0.2:
            return formulas.write(rng.choice(goods))
        shape = rng.choice(["!{}", "({})", "{} & {}", "{} | {}", "{} -> {}", "not {} AND {} or {}"])
        return shape.format(*(formula(depth - 1) for _ in range(3)))

    texts = [
        "{} & {}".format(*map(formulas.write, goods[:2])),
        "true",
        *(formula(3) for _ in goods),
    ]
    return WeightedGoals((text, _money(rng) * rng.choice([1, 1, -1])) for text in texts)


def ranking(rng: Random, variant: int) -> Ranking:
    goods = rng.sample(names.OF_GOODS, len(names.OF_GOODS) - variant)
    return Ranking([*goods[:4], goods[4:7], *goods[7:-2], goods[-2:]])


def prioritised_goals(rng: Random, variant: int) -> PrioritisedGoals:
    texts = [each["formula"] for each in goals(rng, variant).written()["goals"]]
    compare = ("discrimin", "leximin", "best-out", "discrimin")[variant]
    return PrioritisedGoals([texts[0], texts[1:4], *texts[4:]], compare)


def cp_net(rng: Random, variant: int) -> CPNet:
    goods = rng.sample(names.OF_GOODS, 6 + variant)
    wants = dict.fromkeys(goods[:2], "true")
    for good in goods[2:]:
        shape = rng.choice(["{}", "!{}", "{} & {}", "!{} | {}"])
        wants[good] = shape.format(*map(formulas.write, rng.sample(list(wants), 2)))
    return CPNet(wants)


def ci_net(rng: Random, variant: int) -> CINet:
    """Each statement favours the earliest good that it names, so there is no cycle."""
    goods, statements = rng.sample(names.OF_GOODS, 6 + variant), []
    for first in range(len(goods) - 3):
        *over, condition = rng.sample(goods[first + 1 :], 3)
        statements.append(
            {"prefer": goods[first], "over": over, rng.choice(["with", "without"]): condition}
        )
    return CINet(statements)


LANGUAGES: dict[str, Callable[[Random, int], Any]] = {
    "piecewise-constant": constant,
    "additive": additive,
    "piecewise-linear": linear,
    "xor": lambda rng, variant: Xor(_entries(rng, variant, signed=False)),
    "or": lambda rng, variant: Or(_entries(rng, variant, signed=False)),
    "explicit": lambda rng, variant: Explicit(_entries(rng, variant, signed=True)),
    "k-additive": lambda rng, variant: KAdditive(
        [*_entries(rng, variant, signed=True), ([], _money(rng))]
    ),
    "weighted-goals": goals,
}
OF_CAKE = tuple(name for name in LANGUAGES if name.startswith("piecewise"))
OF_GOODS = tuple(name for name in LANGUAGES if name not in OF_CAKE)
ORDINAL = ("ranking", "prioritised-goals", "cp-net", "ci-net")
LANGUAGES |= dict(zip(ORDINAL, (ranking, prioritised_goals, cp_net, ci_net), strict=True))
