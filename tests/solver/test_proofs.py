"""`optimal` is true only when it is, whichever method gives the proof."""

import json
from random import Random

import pytest

import fairwire as fw
from benchmarks import families
from rig import near_ties
from rig.enumeration import DEGREES, Enumeration, additive_market, random_market, score
from rig.near_ties import solving
from tests.inputs import FIXTURES
from tests.solver.test_optima import check


@pytest.mark.parametrize("first", range(0, 600, 150))
def test_near_ties(first):
    proofs = [near_ties.judge(seed) for seed in range(first, first + 150)]
    assert sum(proofs) > 140  # with HiGHS alone, a few run out of time


def test_the_near_ties_catch_a_solver_that_overlooks_a_cent(monkeypatch):
    from fairwire.solver.additive.matrix import Matrix

    exactly = Matrix.at_least

    def carelessly(self, seat, floor, *, strictly=False):
        return exactly(self, seat, floor, strictly=strictly) + 2 * strictly

    monkeypatch.setattr(Matrix, "at_least", carelessly)
    seeds = (s for s in range(999) if near_ties.draw(s)[1:3] == ("egalitarian", "all"))
    with pytest.raises(AssertionError, match="not optimal"):
        for seed in seeds:
            near_ties.judge(seed, "by prices")


@pytest.mark.parametrize("way", near_ties.WAYS)
def test_cents_beside_a_car_and_a_boat(way):
    given = additive_market([[20000.79, 20000.04], [20000.50, 20000.03]])
    with solving(way):
        assert check(given, "egalitarian").welfare == 20000.04
        check(given, "leximin")
        check(given, "nash")


@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda family: family.__name__)
@pytest.mark.parametrize("way", ["as it comes", "by prices", "by prices, with little room"])
def test_each_family_of_tables_at_the_size_that_can_still_be_enumerated(family, way):
    rng = Random(way)
    players, goods = (
        (6, 4) if family is families.more_players_than_goods else rng.choice([(3, 8), (4, 7)])
    )
    oracle = Enumeration(given := additive_market(family(rng, players, goods)))
    outcomes = oracle.outcomes()
    for objective in families.FAMILIES[family][1]:
        with solving(way):
            result = fw.solve(given, objective)
        found = score(objective, oracle.utilities(result.allocation.values()))
        assert result.optimal and found == max(score(objective, each) for each in outcomes)


@pytest.mark.parametrize(
    "family", [families.random_points, families.nearly_identical, families.chores]
)
def test_prices_and_highs_agree_where_enumeration_cannot_reach(family):
    given = additive_market(family(Random(1), 4, 15))
    for objective in families.FAMILIES[family][1][:2]:
        results = []
        for way in ("as it comes", "by prices, with little room", "by HiGHS"):
            with solving(way):
                results.append(fw.solve(given, objective))
        assert all(each.optimal for each in results) and len({r.welfare for r in results}) == 1


@pytest.mark.parametrize("objective", ["nash", "leximin"])
def test_heirs_who_agree_on_the_appraisals_get_an_even_split(objective):
    rows = families.identical(Random(2), 5, 40)
    result = fw.solve(additive_market(rows), objective)
    assert result.optimal and max(result.utilities.values()) - min(result.utilities.values()) <= 1


def test_far_more_players_than_goods():
    rows = [[0] * 9 for _ in range(100)]
    for good in range(9):  # each good's best player would do still more with the next
        rows[good][good], rows[good][(good + 1) % 9], rows[50 + good][good] = 5, 7 + good, 6
    result = fw.solve(additive_market(rows), "nash")
    assert result.optimal and result.welfare == 7 * 8 * 9 * 10 * 11 * 12 * 13 * 14 * 15


@pytest.mark.parametrize("degree", DEGREES, ids="/".join)
def test_least_envy(degree):
    rng, objective = Random("".join(degree)), f"least-envy:{'/'.join(degree)}"
    for language, way in [("additive", "as it comes"), ("mixed", "by HiGHS"), ("xor", "by HiGHS")]:
        given = random_market(rng, language, rng.randint(2, 3), 4)
        with solving(way):
            result = check(given, objective)
        assert result.welfare == fw.evaluate(given, result, solver=False).envy["/".join(degree)]


def test_least_envy_counts_per_unit_of_entitlement():
    given = additive_market([[4, 3, 2], [4, 3, 2]])
    given["players"][0]["entitlement"] = 2
    for way in ("as it comes", "by HiGHS"):
        with solving(way):
            result = fw.solve(given, "least-envy")
        assert (result.welfare, result.allocation["p1"], result.optimal) == (0, ("g1",), True)


@pytest.mark.parametrize("way", ["as it comes", "by HiGHS"])
def test_whether_one_is_both_envy_free_and_efficient(way):
    rng, answers = Random(5), set()
    for _ in range(25):
        given = random_market(
            rng, rng.choice(["additive", "additive", "mixed"]), rng.randint(2, 3), 4
        )
        with solving(way):
            both = check(given, "egalitarian", "envy-free-efficient")
        answers.add((bool(both), fw.solve(given, among="envy-free").feasible))
    assert answers == {(True, True), (False, True), (False, False)}


def test_evaluate_without_the_solver_leaves_its_parts_undecided():
    given, allocation = additive_market([[3, 1], [1, 3]]), {"p0": ["g1"], "p1": ["g0"]}
    found = fw.evaluate(given, allocation, solver=False, objectives=["least-envy"])
    assert (found.pareto_efficient, found.maximin_shares) == (None, {"p0": None, "p1": None})
    assert found.welfare["least-envy"] == 2 and found.ef1
    assert fw.evaluate(given, allocation).pareto_efficient is False


def test_a_released_transcript_with_a_wrong_proof_opens_and_is_told_what_is_wrong(rig):
    transcript = FIXTURES / "wrong-proof" / "format-1.jsonl"
    assert json.loads(transcript.read_text().splitlines()[-1])["result"]["optimal"]
    with pytest.raises(
        fw.FairwireError, match=r"better one.*20000\.03, and 20000\.04 .*ann gets boat"
    ):
        fw.verify(transcript)
    assert rig.fairwire("report", transcript, "-o", "page.html").status == 0


@pytest.mark.parametrize("among", ["efx", "maximin-fair", "envy-free-efficient"])
def test_a_run_among_each_new_kind_verifies(tmp_path, among):
    given, path = additive_market([[5, 1, 3, 2], [1, 5, 2, 3]]), tmp_path / "run.jsonl"
    result = fw.play(given, among=among, objective="least-envy", transcript=path)
    assert result.optimal and fw.verify(path).allocation == result.allocation
