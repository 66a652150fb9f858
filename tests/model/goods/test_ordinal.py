"""Preferences without numbers, against brute force over all bundles."""

import json
from collections import Counter
from random import Random

import pytest

import fairwire
from fairwire.model.languages import read_valuation
from rig.ordinal import bundles_of, grades, random_preference, relation

LANGUAGES = ["ranking", "prioritised-goals", "cp-net", "ci-net"]
every_language = pytest.mark.parametrize("language", LANGUAGES)


def consistent(rng, language, goods, **how):
    while relation(given := random_preference(rng, language, goods, **how), goods) is None:
        pass
    return given


def market(goods, preferences, **options):
    players = [{"name": f"p{at}", "valuation": each} for at, each in enumerate(preferences)]
    return {"goods": goods, "players": players, "options": options}


@every_language
def test_dominance_is_as_defined_and_the_extension_agrees_with_it(language):
    rng, goods, cycles = Random(language), list("abcde"), 0
    for _ in range(40):
        pairs = relation(given := random_preference(rng, language, goods), goods)
        if pairs is None:
            cycles += 1
            with pytest.raises(fairwire.InputError, match="has a cycle"):
                read_valuation(given)
            continue
        valuation, every = read_valuation(read_valuation(given).written()), bundles_of(goods)
        assert {(a, b) for a in every for b in every if valuation.at_least(a, b)} == pairs
        score = {bundle: valuation.extension.exact(bundle) for bundle in every}
        assert all(score[a] >= score[b] + ((b, a) not in pairs) for a, b in pairs), given
    assert bool(cycles) == (language == "ci-net")


@pytest.mark.parametrize("language", [*LANGUAGES, "mixed", "complete rankings"])
def test_evaluate_says_what_every_completion_says(language):
    rng, seen = Random(language), Counter()
    for trial in range(60):
        goods, count = list("abcd"), rng.randint(2, 3)
        kinds = [rng.choice([*LANGUAGES, "additive"]) for _ in range(count - 1)] + ["ranking"]
        kinds = (
            kinds
            if language == "mixed"
            else [language.replace("complete rankings", "ranking")] * count
        )
        given = market(
            goods, [consistent(rng, k, goods, complete="complete" in language) for k in kinds]
        )
        owners = [rng.randrange(count) for _ in goods]
        shares = {
            f"p{at}": [g for g, o in zip(goods, owners, strict=True) if o == at]
            for at in range(count)
        }
        if trial % 2:
            shares = fairwire.play(given, protocol="round-robin").allocation
        found = fairwire.evaluate(given, shares)
        relations = [relation(player["valuation"], goods) for player in given["players"]]
        assert found.ordinal == grades(relations, shares.values(), goods), (given, shares)
        assert set(found.utilities) == {
            f"p{at}" for at, kind in enumerate(kinds) if kind == "additive"
        }
        seen.update(found.ordinal.values())
    assert len(seen) == 3


def test_the_shortcuts_for_rankings_agree_with_trying_every_allocation():
    rng, goods, seen = Random(1), list("abcdef"), Counter()
    for _ in range(150):
        rankings = [
            random_preference(rng, "ranking", goods, rng.random() < 0.9)
            for _ in range(rng.randint(2, 5))
        ]
        given = market(goods, rankings)
        shares = fairwire.play(given, protocol=rng.choice(["round-robin", "envy-cycle"])).allocation
        quick, slow = (
            fairwire.evaluate(given, shares, **how).ordinal for how in ({}, {"at_most": 6})
        )
        assert quick == slow, (given, shares)
        seen[quick["pareto_efficient"]] += 1
    assert len(seen) == 3


@every_language
@pytest.mark.parametrize(
    "protocol", ["round-robin", "double-round-robin", "envy-cycle", "negotiation"]
)
def test_they_play_and_no_number_is_shown(tmp_path, language, protocol):
    rng, goods = Random(language + protocol), list("abcde")
    for trial in range(5):
        preferences = [consistent(rng, language, goods) for _ in range(3)]
        given = market(goods, preferences, rationality="cooperative")
        result = fairwire.play(given, protocol=protocol, transcript=(path := tmp_path / f"{trial}"))
        assert result.status == "complete" and fairwire.verify(path).allocation == result.allocation
        assert not (result.utilities or result.values or result.welfare or result.optimum)
        assert not any(
            char.isdigit()
            for char in json.dumps([*result.explanations.values()])
            .replace("p0", "")
            .replace("p1", "")
            .replace("p2", "")
        )
        found = fairwire.evaluate(given, result).ordinal
        if protocol == "negotiation":
            assert found["pareto_efficient"] != "not"
            for player, each in zip(result.players, map(read_valuation, preferences), strict=True):
                old, new = result.endowment[player], result.allocation[player]
                assert each.at_least(new, old) or not each.at_least(old, new)
        elif language == "ranking" and protocol != "envy-cycle":
            assert found["ef1"] == "necessarily" and result.promises[0].held
        elif protocol == "envy-cycle" and language in ("ranking", "ci-net"):
            assert found["ef1"] != "not" and result.promises[0].held is not False


RANKED = market(["a", "b"], [{"type": "ranking", "order": ["a", "b"]}] * 2, rent=10)


@pytest.mark.parametrize(
    "use",
    [
        *(
            lambda name=name: fairwire.play(RANKED, protocol=name)
            for name in (
                "central",
                "rent",
                "buyout",
                "sealed-bids",
                "adjusted-winner",
                "negotiation",
            )
        ),
        lambda: fairwire.play(RANKED, protocol="negotiation", rationality="equitable"),
        lambda: fairwire.solve(RANKED),
        lambda: fairwire.evaluate(RANKED, {"p0": ["a"]}, objectives=["nash"]),
        lambda: fairwire.evaluate(
            RANKED, {"allocation": {"p0": ["a"]}, "payments": {"p0": 1, "p1": -1}}
        ),
        lambda: fairwire.Ranking(["a"]).value(["a"]),
    ],
)
def test_what_needs_numbers_refuses_and_names_what_works(use):
    with pytest.raises(fairwire.InputError, match=r"needs numbers.*round-robin"):
        use()


def test_a_remote_player_without_numbers_is_told_of_before_the_run(rig):
    url = rig.embedded().url
    rig.agent("ann", {"type": "ranking", "order": ["a", "b"]}, url).says("online")
    flags = ["referee", "--broker", url, "-p", "ann", "-g", "a", "-g", "b", "--json"]
    refused = rig.fairwire(*flags, "--protocol", "buyout").result(1)
    assert "ann has preferences without numbers" in refused["reason"] and not refused["queries"]
    assert rig.fairwire(*flags, "--protocol", "round-robin").result()["utilities"] == {}


def test_the_largest_of_each_is_taken():
    goods = [f"g{n}" for n in range(20_000)]
    chain = {good: f"!{goods[at - 1]}" if at else True for at, good in enumerate(goods[:16])}
    assert fairwire.CPNet(chain).at_least(goods[:16:2], goods[1:16:2])
    counting = [{"prefer": goods[at], "over": goods[at + 1 : 12]} for at in range(11)]
    assert fairwire.CINet((counting * 19)[:200]).extension.exact(frozenset(goods)) == 4095
    assert fairwire.PrioritisedGoals(goods[:50]).extension.exact(frozenset(goods)) == 2**50 - 1
    both = fairwire.Scenario(None, {"ann": fairwire.Ranking(goods), "bob": fairwire.Ranking(goods)})
    found = fairwire.evaluate(both, {"ann": goods[::2], "bob": goods[1::2]}).ordinal
    assert found == {"envy_free": "not", "ef1": "necessarily", "pareto_efficient": "possibly"}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (
            {"type": "cp-net", "wants": {"a": "b", "b": "c", "c": "a"}},
            "cycle: a depends on b, which depends on c, which depends on a",
        ),
        ({"type": "cp-net", "wants": {"a": "a"}}, "cycle: a depends on a"),
        ({"type": "cp-net", "wants": {"a": "b"}}, "b, which needs an entry"),
        ({"type": "cp-net", "wants": dict.fromkeys("abcdefghijklmnopq", True)}, "1 to 16 goods"),
        ({"type": "ci-net", "statements": [{"prefer": list("abcdefghijklm")}]}, "1 to 12 goods"),
        ({"type": "ci-net", "statements": [{"prefer": "a", "over": "a"}]}, "a is in both"),
        ({"type": "ci-net", "statements": [{"prefer": "a"}] * 201}, "1 to 200 statements"),
        ({"type": "ranking", "order": ["a", ["b", "a"]]}, "places 1 and 3 are both named 'a'"),
        ({"type": "ranking", "order": "a > b"}, "must be a list"),
        ({"type": "ranking", "order": [[["a"]]]}, "must be text"),
        ({"type": "prioritised-goals", "goals": ["a"] * 51}, "the limit is 50"),
    ],
)
def test_bad_ones_are_refused_with_the_cause(given, words):
    with pytest.raises(fairwire.InputError, match=words):
        read_valuation(given)
