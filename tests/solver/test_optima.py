"""The solver against enumeration."""

from random import Random

import pytest

import fairwire as fw
from rig.enumeration import LANGUAGES, Enumeration, additive_market, random_market
from rig.near_ties import solving
from tests.inputs import cases, shared

OBJECTIVES = ["utilitarian", "egalitarian", "elitist", "median", "rank:2", "nash", "leximin", "owa"]


def check(given, objective, among="all"):
    oracle = Enumeration(given)
    oracle.free_disposal &= not objective.startswith("least-envy")
    result, best = fw.solve(given, objective, among=among), oracle.optimum(objective, among)
    if best is None:
        assert (result.status, result.feasible, result.optimal) == ("aborted", False, False)
        assert "no allocation" in result.reason
        return None
    bundles = list(result.allocation.values())
    oracle.check_partition(bundles, result.unallocated)
    assert result.optimal and result.gap == 0 and oracle.is_fair(bundles, among)
    assert oracle.merit(objective, bundles) == best, (given, objective, among)
    assert list(result.utilities.values()) == list(map(float, oracle.utilities(bundles)))
    assert all(verdict.held for verdict in result.promises)
    return result


def spelt_out(objective, rng, players):
    weights = ",".join(str(rng.randint(-1, 4) / 2) for _ in range(players))
    return f"owa:{weights}" if objective == "owa" else objective


@pytest.mark.parametrize("language", [*LANGUAGES, "mixed"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_objective_and_language_in_any_order(objective, language):
    rng = Random(objective + language)
    for among in [
        "all",
        "all",
        "envy-free",
        "ef1",
        "proportional",
        rng.choice(["efx", "maximin-fair"]),
    ]:
        players = rng.randint(2, 3)
        given = random_market(rng, language, players, rng.randint(2, 4))
        name = spelt_out(objective, rng, players)
        first = check(given, name, among)
        for key in ("goods", "players"):
            rng.shuffle(given[key])
        with solving("by HiGHS"):
            assert fw.solve(given, name, among=among).welfare == (first and first.welfare)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: round(rng.random(), 13),
        lambda rng: rng.randint(0, 9) * 10 ** rng.randint(0, 6),
        lambda rng: rng.choice([0, 10**6, 2 * 10**6]) + rng.randint(0, 3),
    ],
    ids=["fine", "wide", "close"],
)
def test_numbers_that_are_hard_for_floats(draw):
    rng = Random(9)
    for objective in ["utilitarian", "egalitarian", "median", "leximin", "owa"] * 8:
        given = random_market(rng, "mixed", 3, 4, draw=lambda: draw(rng))
        check(given, spelt_out(objective, rng, 3), rng.choice(["all", "ef1", "proportional"]))


@pytest.mark.parametrize("case", cases("goods"), ids=lambda case: case["why"])
def test_hard_cases(case):
    given = additive_market(case["values"])
    for objective in ("utilitarian", "egalitarian"):
        assert check(given, objective).welfare == case[objective]
    assert list(check(given, "leximin").welfare) == case["leximin"]
    if "nash" in case:
        result = check(given, "nash")
        assert result.welfare == case["nash"]["product"]
        assert sum(utility > 0 for utility in result.utilities.values()) == case["nash"]["positive"]


@pytest.mark.parametrize("unit", [1, 0.001])
def test_nash_separates_a_part_in_a_million(unit):
    for rows in (
        [[1000, 999], [1001, 1000]],  # 1,000,000 against 999,999
        [[999, 1000], [1000, 1001]],
        [[1000000, 1000001], [1, 1]],
        [[1000001, 1000000], [1, 1]],
    ):
        check(additive_market([[round(value * unit, 3) for value in row] for row in rows]), "nash")


def test_any_function_of_a_bundle():
    players = {"ann": fw.BundleFunction(lambda b: len(b) ** 2), "bob": fw.Additive({"a": 6})}
    result = fw.solve(fw.Scenario(None, players, goods="abc"), "utilitarian")
    assert result.allocation == {"ann": ("b", "c"), "bob": ("a",)}
    with pytest.raises(fw.InputError, match="at most 12 goods"):
        fw.solve(fw.Scenario(None, players, goods="abcdefghijklm"))


def hard_market():
    rng = Random(10)
    row = [rng.randint(10**5, 10**6) for _ in range(60)]
    return additive_market([row] * 13)


@pytest.mark.parametrize("objective", ["egalitarian", "nash", "leximin"])
@pytest.mark.parametrize("seconds", [1e-6, 0.3])
def test_a_time_limit_gives_an_allocation_that_is_not_called_optimal(objective, seconds):
    result = fw.solve(given := hard_market(), objective, time_limit=seconds)
    Enumeration(given).check_partition(list(result.allocation.values()))
    assert result.optimal is False and result.gap != 0 and result.promises[0].held is None


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("nsh", "did you mean 'nash'"),
        ("rank:3", "from 1 to 2"),
        ("owa:1", "2 w"),
        ("owa:1,x", "'x'"),
        ("least-envy:max", "PAIR/PLAYER/SOCIETY"),
    ],
)
def test_a_bad_objective(objective, message):
    with pytest.raises(fw.InputError, match=message):
        fw.solve(additive_market([[1], [1]]), objective)


@pytest.mark.parametrize(
    ("name", "optimum"), [("arbitrary-100-100", 4812.372), ("3atom-100-100", 15202.288)]
)
def test_known_auction_optima(name, optimum):
    result = fw.solve(shared(f"cats/{name}-0000.txt"))
    assert result.optimal and result.welfare == pytest.approx(optimum, abs=5e-4)


def test_values_far_apart_are_still_told_apart():
    for objective in ("utilitarian", "leximin", "nash"):
        for way in ("as it comes", "without trying all"):
            with solving(way):
                check(additive_market([[5, 1, 2], [1, 5, 3], [1e15, 0, 0]]), objective)
