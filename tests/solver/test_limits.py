"""Every objective under every kind of limit, against enumeration."""

from collections import Counter
from random import Random

import pytest

import fairwire as fw
from rig.enumeration import additive_market
from rig.limited import KINDS, Limited, limited_market
from rig.near_ties import solving
from tests.inputs import shared
from tests.solver.test_optima import OBJECTIVES, spelt_out


def bundles_in(result):
    return [list(bundle) for bundle in result.allocation.values()]


def check(given, objective, among="all"):
    oracle = Limited(given)
    if not (allowed := oracle.allocations()):
        try:
            assert fw.solve(given, objective).feasible is False
        except fw.InputError as error:
            assert "least" in str(error)
        return None
    result = fw.solve(given, objective, among=among)
    if not (fair := [each for each in allowed if oracle.is_fair(each, among)]):
        assert (result.status, result.feasible) == ("aborted", False)
        return None
    bundles = bundles_in(result)
    assert oracle.within_limits(bundles) and oracle.is_fair(bundles, among)
    assert oracle.all_bids or sum(map(len, bundles)) == sum(map(len, allowed[0]))
    assert Counter(sum(bundles, list(result.unallocated))) == Counter(oracle.supply)
    assert oracle.score(objective, bundles) == max(oracle.score(objective, each) for each in fair)
    assert list(result.utilities.values()) == pytest.approx(oracle.utilities(bundles))
    assert result.optimal and all(verdict.held for verdict in result.promises)
    return result


@pytest.mark.parametrize("kind", [*KINDS, "several"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_objective_with_every_kind_of_limit(objective, kind):
    rng = Random(objective + kind)
    for language, among in [
        ("additive", "all"),
        ("additive", "all"),
        ("mixed", "all"),
        (rng.choice(["additive", "mixed"]), rng.choice(["envy-free", "ef1", "proportional"])),
    ]:
        kinds = rng.sample(KINDS, 4) if kind == "several" else [kind]
        given = limited_market(rng, kinds, language, goods=rng.randint(2, 3))
        with solving(rng.choice(["as it comes", "without trying all", "by prices"])):
            check(given, spelt_out(objective, rng, len(given["players"])), among)


@pytest.mark.parametrize("way", ["without trying all", "by prices", "by prices, with little room"])
def test_prices_with_copies_forbidden_goods_and_entitlements(way):
    rng = Random(way)
    for _ in range(40):
        kinds = rng.sample(["copies", "forbidden", "entitlement"], 2)
        sign = rng.choice([1, 1, 1, -1])
        given = limited_market(rng, kinds, goods=3, draw=lambda: sign * rng.randint(1, 900) / 100)  # noqa: B023
        with solving(way):
            check(given, rng.choice(["egalitarian", "leximin", "median", "nash", "utilitarian"]))


@pytest.mark.parametrize("objective", ["nash", "leximin", "egalitarian"])
def test_one_good_each_is_an_assignment(objective):
    rng = Random(objective)
    for _ in range(25):
        kinds = rng.sample(["seats", "forbidden", "entitlement", "copies"], 2)
        given = limited_market(rng, kinds, players=4, goods=2, chores=objective != "nash")
        for player in given["players"]:
            player |= {"at_most": 1, "at_least": int(rng.random() < 0.15)}
        with solving("without trying all"):
            check(given, objective)


def test_evaluate_agrees_with_enumeration():
    rng = Random(4)
    for _ in range(25):
        oracle = Limited(given := limited_market(rng, rng.sample(KINDS, 2), goods=3))
        if not (allowed := oracle.allocations()):
            continue
        bundles = rng.choice(allowed)
        found = fw.evaluate(given, {f"p{seat}": each for seat, each in enumerate(bundles)})
        fair = [oracle.is_fair(bundles, among) for among in ("envy-free", "ef1", "proportional")]
        assert [found.envy_free, found.ef1, found.proportional] == fair
        had = oracle.utilities(bundles)
        others = map(oracle.utilities, allowed)
        beaten = any(each != had and all(map(lambda a, b: a >= b, each, had)) for each in others)
        assert (found.pareto_efficient, found.broken_limits) == (not beaten, ())
        worst = (
            min(oracle.worth(0, b) / w for b, w in zip(each, oracle.weights, strict=True))
            for each in allowed
        )
        assert found.maximin_shares["p0"] == pytest.approx(max(worst) * oracle.weights[0])


def test_evaluate_names_the_limits_that_an_allocation_breaks():
    given = additive_market([[1, 2, 3], [3, 2, 1]]) | {"clashes": [["g0", "g1"]]}
    found = fw.evaluate(given, {"p0": ["g0", "g1", "g2"]}, at_most=2, at_least=1)
    assert found.broken_limits == (
        "p0 has 3 goods, and may have at most 2",
        "p0 has g0 and g1, which clash",
        "p1 has 0 goods, and needs at least 1",
    )


@pytest.mark.parametrize(
    ("players", "more", "message"),
    [
        ([{"at_least": 2}] * 5, {}, "5 players need at least 2 each, and there are 9 goods"),
        ([{"at_least": 3, "at_most": 2}], {}, "p0 needs at least 3, but may have at most 2"),
        (
            [{"at_least": 2, "forbidden": [f"g{n}" for n in range(6)]}] * 2 + [{}],
            {},
            "p0 and p1 need at least 4 goods between them, and the limits leave only 3",
        ),
        ([{"forbidden": ["g99"]}], {}, "player 'p0': forbidden: unknown good 'g99'"),
        ([{"entitlement": 0}], {}, "player 'p0': entitlement must be above 0"),
        ([{"at_most": 1.5}], {}, "player 'p0': at_most: it must be a whole number"),
        ([{}], {"seats": {"g0": 2}, "copies": {"g0": 2}}, "g0 has both copies and seats"),
        ([{}], {"clashes": ["g0", "g1"]}, "clashes: it must be a list of lists"),
    ],
)
def test_limits_that_cannot_be_met_name_the_cause(players, more, message):
    given = additive_market([[1] * 9] * len(players)) | more
    for player, limits in zip(given["players"], players, strict=True):
        player |= limits
    with pytest.raises(fw.InputError, match=message):
        fw.solve(given)


def test_normalising_compares_parts_of_each_players_whole_and_reports_her_own_units():
    given = additive_market([[400_000, 20_000, 900], [70, 20, 10], [7, 2, 1]])
    assert "normalise" in fw.solve(given, "leximin").warnings[0]
    result = fw.solve(given, "leximin", normalise=True)
    assert (result.utilities["p0"], result.warnings, result.optimal) == (400_000, None, True)
    assert result.welfare == pytest.approx((0.1, 0.2, 400_000 / 420_900))
    assert fw.solve(given, "nash").warnings is None


def test_nash_is_said_to_mean_nothing_for_chores():
    assert "nobody can be above 0" in fw.solve(additive_market([[-1], [-2]]), "nash").warnings[0]


@pytest.mark.parametrize("objective", ["nash", "utilitarian", "egalitarian"])
def test_what_nobody_values_is_spread_or_left(objective):
    given = additive_market([[1, 0, 0, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0, 0, 0], [0] * 8])
    if objective == "egalitarian":
        given["players"].pop()
    idle = [len(set(b) - {"g0", "g1"}) for b in fw.solve(given, objective).allocation.values()]
    assert len(set(idle)) == 1
    assert fw.solve(given, objective, disposal=True).unallocated == tuple(given["goods"][2:])


def test_with_disposal_a_seat_goes_only_to_one_whom_it_helps():
    given = additive_market([[3, -1], [0, -1], [2, -1]]) | {"seats": {"g0": 3}}
    result = fw.solve(given, "utilitarian", disposal=True)
    assert (bundles_in(result), result.unallocated) == ([["g0"], [], ["g0"]], ("g0", "g1"))


@pytest.mark.parametrize("objective", ["leximin", "utilitarian"])
def test_what_someone_left_out_is_avoided_even_if_that_takes_an_exchange(objective):
    for hers, his in (("a", "b"), ("b", "a")):
        players = {"ann": fw.Additive({hers: 0}), "bo": fw.Additive({his: 0})}
        result = fw.solve(fw.Scenario(None, players, goods="ab"), objective, at_most=1)
        assert result.allocation == {"ann": (hers,), "bo": (his,)}


@pytest.mark.parametrize(("name", "most", "optimum"), [("00039", 6, 231), ("00037", 10, 4308)])
def test_known_reviewer_optima(name, most, optimum):
    path = shared(f"preflib/{name}-00000001.cat")
    result = fw.solve(path, "utilitarian", seats=3, omitted="forbidden", at_most=most)
    assert (result.welfare, result.optimal, result.unallocated) == (optimum, True, ())
    for player in fw.load(path).players:
        bundle = result.allocation[player.name]
        assert len(set(bundle)) == len(bundle) <= most and set(bundle) <= set(
            player.valuation.goods
        )
