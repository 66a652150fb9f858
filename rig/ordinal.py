"""Preferences without numbers, by brute force over all bundles, straight from their definitions."""

from functools import cache
from itertools import chain, combinations, product


def bundles_of(goods):
    return [frozenset(c) for n in range(len(goods) + 1) for c in combinations(goods, n)]


@cache
def _compiled(formula):
    return compile(formula, "formula", "eval")


def _holds(formula, bundle, goods):
    """Of the formulas that are generated below, which are Python's too."""
    return eval(_compiled(formula), {"true": True}, {good: good in bundle for good in goods})


def _formula(rng, goods):
    if not goods or rng.random() < 0.2:
        return rng.choice(["true", "true", "not true"])
    shape = rng.choice(["{}", "not {}", "{} and {}", "{} or not {}"])
    return shape.format(rng.choice(goods), rng.choice(goods))


def random_preference(rng, language, goods, complete=False):
    order = rng.sample(
        goods, len(goods) if complete else rng.randint(max(len(goods) - 2, 1), len(goods))
    )
    if language == "additive":
        return {"type": language, "values": {good: rng.randint(0, 3) for good in goods}}
    if language == "cp-net":
        return {
            "type": language,
            "wants": {g: _formula(rng, order[:at]) for at, g in enumerate(order)},
        }
    if language == "ci-net":
        statements = []
        for _ in range(rng.randint(1, 4)):
            roles = {
                good: rng.choice(["prefer", "over", "over", "with", "without", ""])
                for good in order
            }
            roles[rng.choice(order)] = "prefer"
            statements.append(
                {key: [g for g in order if roles[g] == key] for key in set(roles.values()) - {""}}
            )
        return {"type": language, "statements": statements}
    levels = [[]]
    for each in order if language == "ranking" else [_formula(rng, goods) for _ in range(4)]:
        if levels[-1] and rng.random() < 0.65:
            levels.append([])
        levels[-1].append(each)
    if language == "ranking":
        return {"type": language, "order": levels}
    return {
        "type": language,
        "goals": levels,
        "compare": rng.choice(["leximin", "discrimin", "best-out"]),
    }


def _steps(given, goods, low):
    """The bundles that the preference directly calls at least as good as `low`, and if strictly."""
    if given["type"] == "ranking":
        place = {good: at for at, level in enumerate(given["order"]) for good in level}
        named = set(place)
        for new in named - low:
            yield low | {new}, True
            yield from (
                (low - {old} | {new}, place[new] < place[old])
                for old in low & named
                if place[new] <= place[old]
            )
    elif given["type"] == "cp-net":
        named = set(given["wants"])
        for good, formula in given["wants"].items():
            if _holds(formula, low, goods) != (good in low):
                yield low ^ {good}, True
    else:
        named = {good for each in given["statements"] for part in each.values() for good in part}
        yield from ((low | {good}, True) for good in named - low)
        for each in given["statements"]:
            prefer, over, having, lacking = (
                set(each.get(k, ())) for k in ("prefer", "over", "with", "without")
            )
            if over | having <= low and not (prefer | lacking) & low:
                yield low - over | prefer, True
    yield from ((low ^ {good}, False) for good in set(goods) - named)


def _by_goals(given, goods, one, other):
    met = [[[_holds(f, b, goods) for f in level] for level in given["goals"]] for b in (one, other)]
    if given["compare"] == "leximin":
        return list(map(sum, met[0])) >= list(map(sum, met[1]))
    if given["compare"] == "best-out":
        first = [[*map(all, each), False].index(False) for each in met]
        return first[0] >= first[1]
    return next((all(map(bool.__ge__, a, b)) for a, b in zip(*met, strict=True) if a != b), True)


def relation(given, goods):
    """All (one, other) where one is at least as good; None if some bundle is better than itself."""
    every = bundles_of(goods)
    if given["type"] == "additive":
        worth = {b: sum(given["values"][good] for good in b) for b in every}
        return {(a, b) for a in every for b in every if worth[a] >= worth[b]}
    if given["type"] == "prioritised-goals":
        return {(a, b) for a in every for b in every if _by_goals(given, goods, a, b)}
    steps, pairs = {low: list(_steps(given, goods, low)) for low in every}, set()
    for low in every:
        reached = [low]
        for each in reached:
            reached += {high for high, _ in steps[each]} - set(reached)
        pairs |= {(high, low) for high in reached}
    cyclic = any(
        strictly and (low, high) in pairs for low in every for high, strictly in steps[low]
    )
    return None if cyclic else pairs


def completions(pairs, bundles):
    """Every way to give these bundles levels that agrees with the relation."""
    bundles, found = list(set(bundles)), [[]]
    for new in bundles:
        grown = []
        for levels in found:
            ways = [[*levels[:at], [new], *levels[at:]] for at in range(len(levels) + 1)]
            ways += [
                [*levels[:at], [*levels[at], new], *levels[at + 1 :]] for at in range(len(levels))
            ]
            for way in ways:
                height = {b: at for at, level in enumerate(way) for b in level}
                signs = (
                    (((new, b) in pairs) - ((b, new) in pairs), b)
                    for b in height
                    if {(new, b), (b, new)} & pairs
                )
                if all(
                    sign == (height[new] > height[b]) - (height[new] < height[b])
                    for sign, b in signs
                ):
                    grown.append(way)
        found = grown
    return [{b: at for at, level in enumerate(levels) for b in level} for levels in found]


def _grade(by_player):
    """From each player's truths, one for each of her completions."""
    return (
        "necessarily"
        if all(map(all, by_player))
        else "possibly"
        if all(map(any, by_player))
        else "not"
    )


def grades(relations, allocation, goods):
    held = [frozenset(bundle) for bundle in allocation]
    free, but_one = [], []
    for own, pairs in zip(held, relations, strict=True):
        ways = [
            [(own, other), *((own, other - {g}) for g in other), *((own - {g}, other) for g in own)]
            for other in held
        ]
        heights = completions(pairs, chain(*chain(*ways)))
        free.append([all(h[own] >= h[other] for other in held) for h in heights])
        but_one.append([all(any(h[a] >= h[b] for a, b in each) for each in ways) for h in heights])
    surely = maybe = False
    for owners in product(range(len(held)), repeat=len(goods)):
        new = [
            frozenset(g for g, o in zip(goods, owners, strict=True) if o == at)
            for at in range(len(held))
        ]
        up = [(b, a) in pairs for a, b, pairs in zip(held, new, relations, strict=True)]
        down = [(a, b) in pairs for a, b, pairs in zip(held, new, relations, strict=True)]
        surely |= all(up) and not all(down)
        maybe |= all(u or not d for u, d in zip(up, down, strict=True)) and not all(down)
    pareto = "not" if surely else "possibly" if maybe else "necessarily"
    return {"envy_free": _grade(free), "ef1": _grade(but_one), "pareto_efficient": pareto}
