"""Goods that may be split, and cakes."""

import math
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest

import fairwire as fw
from rig.enumeration import DEGREES, additive_market, envy_of, score
from rig.exact_cakes import assert_fair
from rig.processes import ROOT
from tests.solver.test_optima import OBJECTIVES, spelt_out


def with_divisible(rows, *divisible):
    return additive_market(rows) | {"divisible": [f"g{n}" for n in divisible]}


def values_of(rows, parts):
    shares = parts, [1 - part for part in parts]
    return [
        [sum(v * x for v, x in zip(row, share, strict=True)) for share in shares] for row in rows
    ]


def merit(objective, values):
    if objective.startswith("least-envy"):
        return -envy_of(objective, values)
    found = score(objective, [values[0][0], values[1][1]])
    return found[0] * 1000 + math.log(found[1]) if objective == "nash" else found


def on_a_grid(rows, divisible):
    steps = [Fraction(n, 24) for n in range(25)]
    ranges = (steps if n in divisible else [0, 1] for n in range(len(rows[0])))
    return [values_of(rows, parts) for parts in product(*ranges)]


@pytest.mark.parametrize("objective", [*OBJECTIVES, "least-envy"])
def test_no_division_on_a_fine_grid_is_better(objective):
    rng = Random(objective)
    for turn in range(6):
        rows = [[rng.randint(-3 * (turn == 5), 9) for _ in range(3)] for _ in range(2)]
        name = spelt_out(objective, rng, 2) + f":{'/'.join(rng.choice(DEGREES))}" * (
            objective == "least-envy"
        )
        divisible, among = (
            rng.sample(range(3), rng.randint(1, 2)),
            rng.choice(["all", "all", "envy-free"]),
        )
        result = fw.solve(with_divisible(rows, *divisible), name, among=among)
        grid = [v for v in on_a_grid(rows, divisible) if among == "all" or envy_of("", v) == 0]
        if result.status == "aborted":
            assert not grid and result.feasible is False
            continue
        split = (result.fractions or {}).get("p0", {})
        parts = [(f"g{n}" in result.allocation["p0"]) + split.get(f"g{n}", 0) for n in range(3)]
        assert split.keys() <= {f"g{n}" for n in divisible} and result.unallocated == ()
        values = [[round(each, 7) for each in row] for row in values_of(rows, parts)]
        assert list(result.utilities.values()) == pytest.approx(
            [values[0][0], values[1][1]], abs=1e-6
        )
        assert result.optimal and result.tolerance == 1e-7 and all(v.held for v in result.promises)
        ours = merit(name, values)
        ours = [each + 1e-6 for each in ours] if objective == "leximin" else ours + 1e-6
        assert all(merit(name, each) <= ours for each in grid), (rows, name, among, divisible)


def test_savings_even_out_an_estate_exactly():
    result = fw.solve(with_divisible([[300, 20, 400], [260, 50, 400]], 2), "nash")
    assert result.fractions == {"p0": {"g2": 0.1875}, "p1": {"g2": 0.8125}}
    assert result.utilities == {"p0": 375, "p1": 375}


@pytest.mark.parametrize("objective", ["egalitarian", "leximin", "nash"])
def test_nothing_is_split_where_the_optimum_does_not_need_it(objective):
    rng = Random(objective)
    for _ in range(4):
        row = [rng.randint(1, 9) for _ in range(5)]
        even = any(2 * sum(each) == sum(row) for n in range(6) for each in combinations(row, n))
        result = fw.solve(with_divisible([row, row], *range(5)), objective)
        assert len((result.fractions or {}).get("p0", ())) == (not even)


def test_central_with_parts_verifies_and_evaluates(tmp_path):
    given = with_divisible([[30, 2, 40], [26, 5, 40], [9, 9, 40]], 2)
    given["players"][0]["entitlement"] = 2
    result = fw.play(given, transcript=(path := tmp_path / "t"))
    assert result.fractions and fw.verify(path).fractions == result.fractions
    found = fw.evaluate(given, result)
    assert found.pareto_efficient and found.utilities == pytest.approx(result.utilities)
    assert found.maximin_shares["p0"] == pytest.approx(36)
    wasteful = {"allocation": {"p0": ["g1"]}, "fractions": {"p1": {"g2": 0.5}}}
    assert fw.evaluate(given, wasteful).pareto_efficient is False
    with pytest.raises(fw.InputError, match="more than the whole of g2"):
        fw.evaluate(given, {"allocation": {"p0": ["g2"]}, "fractions": {"p1": {"g2": 0.5}}})


@pytest.mark.parametrize("players", [2, 3, 5])
def test_the_nash_optimum_of_a_cake_is_envy_free_and_efficient(players):
    rng = Random(players)
    for _ in range(14):
        weights = [
            [rng.choice([0, 1, 1, rng.randint(1, 99)]) for _ in range(rng.randint(1, 6))] + [1]
            for _ in range(players)
        ]
        valuations = [
            {"type": "piecewise-constant", "weights": rng.choice([each, each, weights[0]])}
            for each in weights
        ]
        given = fw.Scenario("even-paz", {f"p{seat}": each for seat, each in enumerate(valuations)})
        result = fw.solve(given)
        assert result.optimal and all(verdict.held for verdict in result.promises)
        assert_fair(result.allocation, valuations, envy_free=True)
        assert fw.evaluate(given, result).pareto_efficient
        assert result.welfare >= math.prod(fw.play(given).utilities.values()) - 1e-9


def test_a_cake_with_slopes_is_refused():
    with pytest.raises(fw.InputError, match="piecewise constant, unlike that of bob"):
        fw.solve(
            fw.Scenario(None, {"ann": fw.PiecewiseConstant([1]), "bob": fw.PiecewiseLinear([1, 2])})
        )


def test_solve_writes_a_report(rig):
    rig.fairwire(
        "solve", ROOT / "examples" / "savings.toml", "--report", "r.html", "--json"
    ).result()
    assert '"savings":0.1875' in (rig.folder / "r.html").read_text().replace(" ", "")


def test_leximin_is_proven_and_clean_with_large_sums_beside_small_ones():
    rng = Random(6)
    for _ in range(25):
        rows = [
            [rng.randint(1, 30) * scale for scale in (rng.choice([1, 1000]), 1, 1)]
            for _ in range(3)
        ]
        result = fw.solve(
            with_divisible([[*row, rng.choice([40, 40_000])] for row in rows], 3), "leximin"
        )
        assert result.optimal and all(
            x > 1e-7 for p in (result.fractions or {}).values() for x in p.values()
        )
    rows = [[13_000, 4, 19, 40_000], [24_000, 13, 23, 40_000], [30_000, 5, 25, 40_000]]
    result = fw.solve(with_divisible(rows, 3), "leximin")
    assert result.optimal and result.welfare == pytest.approx((20_018, 20_018, 30_000), abs=1e-8)
