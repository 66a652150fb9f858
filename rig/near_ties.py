"""Seeded problems on which a float solver goes wrong, each judged by enumeration.

They are so small that the solver would just try every allocation. So some are put to it with that
way closed, and with others closed too, so that each method of proof has to stand alone.
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from random import Random
from unittest.mock import patch

import fairwire as fw
from fairwire.model.criteria.objectives import read_objective
from fairwire.model.languages import read_valuation
from fairwire.solver.kinds import optimise
from fairwire.solver.problem import Problem
from fairwire.solver.search import Search
from rig.enumeration import DEGREES, Enumeration, additive_market, random_market

OBJECTIVES = ["utilitarian", "egalitarian", "elitist", "median", "rank:2", "nash", "leximin", "owa"]
KINDS = ["envy-free", "ef1", "efx", "proportional", "maximin-fair", "envy-free-efficient"]

_SECONDS = 1

_NO_TRYING_ALL = {"enumeration.count_of": lambda problem: float("inf")}
_NO_START = {
    **_NO_TRYING_ALL,
    "additive.methods._Methods.begin": lambda *_: None,
    "additive.methods._Methods.shake": lambda *_: False,
    "optimum.wander": lambda *_: None,
}
WAYS = {
    "as it comes": {},
    "without trying all": _NO_TRYING_ALL,
    "by prices": _NO_START,
    "by prices, with little room": {
        **_NO_START,
        "programs.deepening.FIRST_CAP": 2,
        "additive.bisection.FIRST_CAP": 1,
        "additive.demands._FEW": 1,
        "additive.repricing._SAMPLE": 1,
        "additive.product._FEW_TIES": 1,
        "additive.product.FIRST_CAP": 2,
        "programs.partition._FEW_BUNDLES": 0,
    },
    "by HiGHS": {**_NO_START, "additive.methods.has_prices": lambda matrix: False},
}


def solving(way):
    stack = ExitStack()
    for name, replacement in WAYS[way].items():
        stack.enter_context(patch(f"fairwire.solver.{name}", replacement))
    return stack


def drawer(rng):
    """Makes a good's appraisal, and from that one player's value."""
    house = rng.choice([999, 20_000, 350_000, 12_000_000])
    return rng.choice(
        [
            (
                lambda: house * rng.randint(1, 2),
                lambda base: round(base + rng.randint(0, 99) / 100, 2),
            ),
            (
                lambda: rng.choice([0, 0, house]),
                lambda base: round(base + rng.randint(0, 3) / 100, 2),
            ),
            (lambda: rng.choice([0, 33_331, 99_990]), lambda base: base + rng.randint(0, 3)),
            (lambda: 10 ** rng.randint(-2, 9), lambda base: round(base * rng.randint(0, 9), 2)),
            (
                lambda: rng.randint(1, 3) * 0.31415926535,
                lambda base: base + rng.randint(-1, 1) * 2e-16,
            ),
            (lambda: rng.randint(0, 3), lambda base: rng.choice([base, base, 0, 1])),
            (lambda: rng.randint(1, 60), lambda base: base + rng.randint(0, 30)),
        ]
    )


def draw(seed):
    rng = Random(seed)
    players = rng.choice([2, 2, 3, 3, 4])
    goods = rng.randint(2, {2: 7, 3: 5, 4: 4}[players])
    appraise, value = drawer(rng)
    if additive := rng.random() < 0.93:
        signs = rng.choice([[1], [1], [1], [-1], [1, 1, -1]])
        bases = [(rng.choice(signs), appraise()) for _ in range(goods)]
        rows = []
        for _ in range(players):
            own = [
                sign * value(base) * rng.choice([0, signs[-1], *[1] * 18]) for sign, base in bases
            ]
            rows.append(rng.choice(rows) if rows and rng.random() < 0.25 else own)
        given = additive_market(rows)
    else:
        given = random_market(
            rng, "mixed", min(players, 3), min(goods, 4), draw=lambda: value(appraise())
        )
    objective = rng.choice([*OBJECTIVES, "egalitarian", "nash", "leximin"] * 2 + ["least-envy"])
    if objective == "owa":
        objective += ":" + ",".join(str(rng.randint(-1, 4) / 2) for _ in given["players"])
    elif objective == "least-envy":
        objective += ":" + "/".join(rng.choice(DEGREES))
    among = rng.choice(KINDS) if rng.random() < 0.08 else "all"
    # HiGHS takes a hundred times as long, and gets all that prices do not serve.
    priced = among in ("all", "proportional") and objective.partition(":")[0] not in (
        "owa",
        "least-envy",
    )
    priced &= additive and (signs == [1] or objective in ("utilitarian", "egalitarian", "leximin"))
    odds = [200, 20, 15, 10, 1] if priced else [200, 0, 0, 0, 1]
    return given, objective, among, rng.choices(list(WAYS), odds)[0]


def judge(seed, way=None):
    """Whether the solver claimed a proof. A false one raises AssertionError."""
    given, objective, among, drawn = draw(seed)
    oracle, way = Enumeration(given), way or drawn
    oracle.free_disposal &= not objective.startswith("least-envy")
    valuations = {each["name"]: read_valuation(each["valuation"]) for each in given["players"]}
    problem = Problem(
        valuations, tuple(given["goods"]), read_objective(objective, len(valuations)), among
    )
    with solving(way):
        found = optimise(Search(problem, _SECONDS))
    best = oracle.optimum(objective, among)
    if not found.allocation:
        assert not found.proven or best is None, "it is called impossible"
        return found.proven
    bundles = list(found.allocation.values())
    oracle.check_partition(bundles, set(given["goods"]).difference(*bundles))
    assert oracle.is_fair(bundles, among), f"it is not {among}"
    assert not found.proven or oracle.merit(objective, bundles) == best, "it is not optimal"
    if seed % 20 == 0:
        with solving(way):
            _judge_evaluation(given, bundles)
    return found.proven


def _judge_evaluation(given, bundles):
    oracle, names = Enumeration(given), [each["name"] for each in given["players"]]
    allocation = dict(zip(names, map(list, bundles), strict=True))
    found = fw.evaluate(given, allocation, time_limit=_SECONDS)
    assert found.pareto_efficient in (None, oracle.is_efficient(bundles)), "efficiency is misjudged"
    for seat, share in enumerate(found.maximin_shares.values()):
        assert share in (None, float(oracle.maximin_share(seat))), "a maximin share is wrong"


def outcome(seed):
    try:
        return "proven" if judge(seed) else f"unproven: seed {seed}"
    except Exception as error:
        return f"FAILED: seed {seed}, {draw(seed)[1:]}: {error!r}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m rig.near_ties", description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=1, help="how many problems")
    parser.add_argument("--seed", type=int, default=0, help="that of the first")
    parser.add_argument("--processes", type=int, help="by default, one for each core")
    asked, counts = parser.parse_args(), Counter()
    with ProcessPoolExecutor(asked.processes) as pool:
        for line in pool.map(outcome, range(asked.seed, asked.seed + asked.count), chunksize=25):
            counts[line.partition(":")[0].lower()] += 1
            if line != "proven":
                print(line, flush=True)
    print(", ".join(f"{counts[word]} {word}" for word in ("proven", "unproven", "failed")))
    sys.exit(counts["failed"] > 0)
