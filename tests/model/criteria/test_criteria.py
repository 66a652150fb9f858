"""The worked numbers and the claims of the lecture notes, and `evaluate` against enumeration."""

from fractions import Fraction
from functools import cmp_to_key, partial
from itertools import product
from random import Random

import pytest

import fairwire as fw
from fairwire import criteria as c
from rig.enumeration import Enumeration, additive_market, random_market
from rig.exact_cakes import assert_partition, constant, random_valuations, scenario, worth

ORDERINGS = {
    "utilitarian": c.utilitarian,
    "egalitarian": c.egalitarian,
    "median": c.median,
    "elitist": c.elitist,
    "nash": c.nash,
    "leximin": c.leximin,
    "owa": partial(c.owa, weights=[3, 2, 1]),
}
RANKS = {"egalitarian", "median", "elitist"}
SATISFIED_BY = {
    "anonymity": {*ORDERINGS},
    "unanimity": {*ORDERINGS},
    "separability": {"utilitarian", "nash", "leximin"},
    "pigou-dalton": {"utilitarian", "egalitarian", "nash", "leximin", "owa"},
    "zi": {"utilitarian"},
    "si": {"nash"},
    "icz": {*ORDERINGS} - {"nash"},
    "ics": {*ORDERINGS},
    "icp": RANKS | {"leximin"},
}


@pytest.mark.parametrize("axiom", c.AXIOMS)
def test_which_orderings_satisfy_each_axiom(axiom):
    for name, key in ORDERINGS.items():
        finding = c.check_axiom(key, axiom, positive=name == "nash", trials=600)
        assert (finding.counterexample is None) == (name in SATISFIED_BY[axiom]), (name, finding)
        assert ("not a proof" in str(finding)) == (finding.counterexample is None)
        if finding.counterexample and len(finding.counterexample) == 4:
            u, v, changed_u, changed_v = map(key, finding.counterexample)
            assert (u < v, v < u) != (changed_u < changed_v, changed_v < changed_u)


def test_the_claims_about_nash_need_positive_utilities():
    for axiom in ("unanimity", "separability", "pigou-dalton"):
        assert c.check_axiom(c.nash, axiom).counterexample


def test_an_ordering_of_ones_own():
    dictator = cmp_to_key(lambda u, v: u[0] - v[0])
    assert c.check_axiom(dictator, "anonymity").counterexample
    assert not c.check_axiom(dictator, "ZI").counterexample
    assert c.check_axiom(lambda u: sum(u) + (min(u) > 3) * 9, "ics").counterexample


def test_the_example_of_four_goods():
    second = fw.Additive({"a": 5, "b": 23, "c": 10, "d": 1})
    players = {
        "1": fw.BundleFunction(lambda bundle: 10 * len(bundle)),
        "2": fw.BundleFunction(lambda bundle: 100 if len(bundle) == 4 else second.value(bundle)),
        "3": fw.KAdditive([([], 25)]),
    }
    given = fw.Scenario(None, players, goods="abcd")
    found = fw.evaluate(given, {"1": ["c"], "2": ["a", "b"], "3": ["d"]})
    assert (list(found.utilities.values()), found.welfare["leximin"]) == (
        [10, 28, 25],
        [10, 25, 28],
    )
    found = fw.evaluate(given, {"1": list("abcd")})
    assert (list(found.utilities.values()), found.welfare["leximin"]) == ([40, 0, 25], [0, 25, 40])


def test_the_worked_comparisons():
    assert c.utilitarian([101, 0]) > c.utilitarian([50, 50])
    assert c.utilitarian([4, 4]) == c.utilitarian([2, 6]) and c.nash([4, 4]) > c.nash([2, 6])
    assert c.egalitarian([1, 7, 8]) == c.egalitarian([1, 3, 5])
    assert c.egalitarian([11, 7, 8]) > c.egalitarian([11, 3, 5])
    assert (c.median([1, 2, 3, 4]), c.median([3, 1, 2])) == (2, 2)
    assert (c.gini([5, 5]), c.gini([0, 0, 0, 8])) == (0, Fraction(3, 4))
    assert c.lorenz([3, 1]) == [0, Fraction(1, 4), 1]


def test_ordered_weighted_averages_give_the_others():
    vectors = list(product(range(4), repeat=3))
    steep = [Fraction(1, 100) ** place for place in range(3)]
    for u in vectors:
        assert c.owa(u, [1, 1, 1]) == c.utilitarian(u) and c.owa(u, [0, 1, 0]) == c.rank(u, 2)
        assert (c.rank(u, 1), c.rank(u, 3)) == (c.egalitarian(u), c.elitist(u))
        if any(u):
            assert c.gini(u) == Fraction(sum(abs(a - b) for a in u for b in u), 6 * sum(u))
        for v in vectors:
            assert (c.leximin(u) < c.leximin(v)) == (c.owa(u, steep) < c.owa(v, steep))
            assert c.leximin(u) < c.leximin(v) or min(u) >= min(v)
            if c.pareto_dominates(v, u):
                assert c.leximin(u) < c.leximin(v) and sum(u) < sum(v)


def test_the_twelve_degrees_of_envy():
    values = [[1, 4, 2], [0, 5, 6], [0, 1, 3]]  # envies: 3 and 1; -5 and 1; -3 and -2
    found = {
        pair: [c.degree_of_envy(values, pair, *how) for how in product(["sum", "max"], repeat=2)]
        for pair in ("positive", "total", "boolean")
    }
    assert found == {"positive": [5, 4, 4, 3], "total": [-5, 4, 2, 3], "boolean": [3, 2, 2, 1]}


def test_one_good_and_two_players_cannot_be_envy_free_unless_it_is_kept_back():
    given = additive_market([[1], [1]])
    assert fw.solve(given, among="envy-free").feasible is False
    assert fw.evaluate(given, {"p0": []}).envy_free


def test_a_facility_is_placed_as_well_as_anywhere():
    rng = Random(11)
    for _ in range(100):
        homes = [Fraction(rng.randint(0, 12), 12) for _ in range(rng.randint(1, 6))]
        k = rng.randint(1, len(homes))
        sites = [c.place_facility(homes, k), *(Fraction(n, 24) for n in range(25))]
        scores = [sorted(-abs(home - site) for home in homes)[k - 1] for site in sites]
        assert scores[0] == max(scores)


def test_evaluating_goods_agrees_with_enumeration():
    rng = Random(12)
    for _ in range(40):
        given = random_market(rng, rng.choice(["mixed", "additive", "or"]), rng.randint(2, 3), 4)
        oracle = Enumeration(given)
        every = list(oracle.allocations())
        bundles = rng.choice([rng.choice(every), max(every, key=oracle.utilities)])
        found = fw.evaluate(given, {f"p{seat}": bundle for seat, bundle in enumerate(bundles)})
        had = oracle.utilities(bundles)

        def dominates(other, had=had, oracle=oracle):
            has = oracle.utilities(other)
            return has != had and all(new >= old for new, old in zip(has, had, strict=True))

        assert found.pareto_efficient == (not any(map(dominates, every)))
        assert found.pareto_efficient or dominates(list(found.dominated_by.values()))
        assert [found.proportional, found.envy_free, found.ef1] == [
            oracle.is_fair(bundles, among) for among in ("proportional", "envy-free", "ef1")
        ]
        complete = list(oracle.allocations(complete=True))
        shares = [
            max(min(oracle.worth(seat, part) for part in parts) for parts in complete)
            for seat in oracle.seats
        ]
        assert list(found.maximin_shares.values()) == list(map(float, shares))
        assert found.maximin_fair == all(own >= due for own, due in zip(had, shares, strict=True))


def test_efx_is_stricter_than_ef1_and_the_sentences_say_where():
    found = fw.evaluate(additive_market([[2, 5, 1], [1, 1, 1]]), {"p0": ["g0"], "p1": ["g1", "g2"]})
    assert (found.ef1, found.efx) == (True, False)
    assert found.explanations == {
        "p0": "Your share is worth 2 to you, 2 short of 1/2 of the whole (4), "
        "and you envy p1 by 4. "
        "You would not swap with p1 if p1 did not have g1.",
        "p1": "Your share is worth 2 to you, at least 1/2 of the whole (1.5), and you envy nobody.",
    }


def test_a_cake_is_efficient_or_has_a_witness():
    middle_and_ends = scenario("cut-and-choose", [constant([0, 1, 0]), constant([1, 0, 1])])
    found = fw.evaluate(middle_and_ends, fw.play(middle_and_ends))
    assert found.envy_free and found.proportional and found.pareto_efficient is False
    assert fw.evaluate(middle_and_ends, found.dominated_by).pareto_efficient is True

    for seed in range(25):
        valuations = random_valuations(Random(seed), 3)
        result = fw.play(given := scenario("even-paz", valuations))
        if better := fw.evaluate(given, result).dominated_by:
            assert_partition(better)
            gains = [
                worth(valuation, better[name]) - worth(valuation, result.allocation[name])
                for name, valuation in zip(better, valuations, strict=True)
            ]
            assert min(gains) >= -1e-9 < 1e-9 < max(gains)


@pytest.mark.parametrize(
    ("allocation", "message"),
    [
        ({"p0": ["g0"], "p1": ["g0"]}, "g0 is given twice"),
        ({"p3": ["g0"]}, "unknown player 'p3'"),
        ({"p0": ["g9"]}, "the share of p0: unknown good"),
        ({"p0": "g0"}, "must be a list"),
    ],
)
def test_a_bad_allocation(allocation, message):
    with pytest.raises(fw.InputError, match=message):
        fw.evaluate(additive_market([[1], [1]]), allocation)
