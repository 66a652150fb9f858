"""The envy-free cake for any number, judged in exact fractions."""

import json
from random import Random

import pytest

import fairwire
from fairwire.solver import shared_pieces
from rig.exact_cakes import assert_fair, constant, scenario
from rig.hard_cakes import FAMILIES, Inconsistent, Stalling
from tests.inputs import FIXTURES, cases

every_family = pytest.mark.parametrize("family", FAMILIES)


def played(valuations, liars=None, **options):
    result = fairwire.play(scenario("envy-free", valuations, liars, **options), allow_code=True)
    honest = [seat for seat in range(len(valuations)) if seat not in (liars or {})]
    assert_fair(result.allocation, valuations, envy_free=True, seats=honest)
    assert (
        result.status == "complete" and result.cuts == sum(map(len, result.allocation.values())) - 1
    )
    return result


@every_family
def test_no_envy_on_hard_cakes(family):
    for count in (2, 3, 4, 5, 7):
        played(FAMILIES[family](Random(count), count))


@pytest.mark.slow
@pytest.mark.parametrize(("family", "count"), [*((each, 20) for each in FAMILIES), ("random", 32)])
def test_no_envy_among_many(family, count):
    played(FAMILIES[family](Random(count), count))


@pytest.mark.parametrize("contiguous", [False, True])
def test_no_envy_on_the_known_hard_cases_with_each_player_doubled(contiguous):
    for case in (each for each in cases("cake") if all(map(any, each.get("weights", [[]])))):
        played([constant(weights) for weights in case["weights"] * 2], contiguous=contiguous)


@every_family
@pytest.mark.parametrize("liar", ["random", Inconsistent, Stalling], ids=str)
def test_liars_cost_honest_players_nothing_and_cannot_keep_it_going(family, liar):
    for seed, liars in enumerate([[0], [1, 3], [0, 1, 2]]):
        valuations = FAMILIES[family](Random(seed), 4)
        result = played(valuations, dict.fromkeys(liars, liar), seed=seed, contiguous=seed == 1)
        assert result.rounds < 400


@pytest.mark.parametrize("family", ["random", "nearly identical", "spiky"])
def test_it_needs_no_linear_program_to_succeed(monkeypatch, family):
    monkeypatch.setattr(shared_pieces, "_roomiest", lambda *_: None)
    played(FAMILIES[family](Random(1), 4))


@every_family
def test_contiguous_pieces_are_found(family):
    for count in (2, 4, 6):
        result = played(FAMILIES[family](Random(count), count), contiguous=True)
        assert result.cuts == count - 1 and not result.warnings


class NeverContent(fairwire.Strategy):
    """Whichever pieces she is shown, all the value lies in the first."""

    def evaluate(self, query):
        return [1] + [0] * (len(query.pieces) - 1)


def test_where_none_is_found_it_falls_back_and_says_so():
    result = played([constant([1, 2])] * 3, {0: NeverContent, 1: NeverContent}, contiguous=True)
    assert "no division with one interval each" in result.warnings[0]


def test_a_transcript_is_checked_and_not_solved_again(tmp_path, monkeypatch):
    path = tmp_path / "t.jsonl"
    given = scenario("envy-free", FAMILIES["sloping"](Random(3), 6))
    result = fairwire.play(given, transcript=path)
    monkeypatch.setattr(shared_pieces, "few_shared", None)
    assert fairwire.verify(path).allocation == result.allocation
    assert fairwire.verify(FIXTURES / "wording-2" / "envy-free.jsonl").status == "complete"
    lines = list(map(json.loads, path.read_text().splitlines()))
    assert {line["query"]["type"] for line in lines if "query" in line} <= {
        "mark",
        "cut",
        "evaluate",
    }
    at, worked = next(each for each in enumerate(lines, 1) if each[1]["event"] == "worked")
    for outcome, words in [
        ([[[0, 1.0]]] * len(worked["outcome"]), "leaves envy"),
        ([[[0, 0.5]]] * len(worked["outcome"]), "does not give each piece out"),
        ([[[9, 1.0]]] * len(worked["outcome"]), "does not give each piece out"),
    ]:
        worked["outcome"] = outcome
        path.write_text("".join(json.dumps(line) + "\n" for line in lines))
        with pytest.raises(fairwire.FairwireError, match=f"line {at} {words}"):
            fairwire.verify(path)


def test_too_many_players_are_refused():
    with pytest.raises(fairwire.InputError, match="at most 32 players"):
        fairwire.play(scenario("envy-free", [constant([1])] * 33))
