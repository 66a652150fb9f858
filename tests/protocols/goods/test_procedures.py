import json
import signal
from random import Random

import pytest

import fairwire
import fairwire as fw
from rig.enumeration import Enumeration, additive_market, random_market, score
from rig.processes import EXAMPLES
from tests.solver.test_optima import hard_market


@pytest.mark.parametrize(
    ("protocol", "languages"),
    [("round-robin", ["additive"]), ("envy-cycle", ["additive", "xor", "or", "k-additive"])],
)
def test_every_honest_player_has_ef1_whatever_the_others_do(protocol, languages):
    rng = Random(protocol)
    for seed in range(200):
        count = rng.randint(1, 5)
        given = random_market(rng, rng.choice(languages), count, rng.randint(1, 8), chores=False)
        for player in given["players"][seed % 2 :: 2] if seed % 3 else ():
            player["strategy"] = rng.choice(["random", "random", "garbled", "silent"])
        honest = [seat for seat, player in enumerate(given["players"]) if "strategy" not in player]
        result, oracle = fw.play(given, protocol=protocol, seed=seed), Enumeration(given)
        oracle.check_partition(bundles := list(result.allocation.values()))
        assert oracle.is_fair(bundles, "ef1", honest) and result.promises[0].held


def test_a_promise_that_does_not_cover_the_valuations_is_reported_broken():
    pairs = fw.BundleFunction(lambda bundle: int(len(bundle & {"b", "d", "f"}) > 1))
    players = {"first": fw.Additive({"b": 3, "d": 2, "f": 1}), "second": pairs}
    (verdict,) = fw.play(fw.Scenario("round-robin", players, goods="acebdf")).promises
    assert verdict.held is False and "promised for additive, non-negative" in verdict.detail


def test_central_finds_the_optimum_and_its_transcript_verifies(tmp_path):
    rng = Random(13)
    for seed, objective in enumerate(["nash", "leximin", "utilitarian", "owa:1,0,2"] * 3):
        given, path = random_market(rng, "mixed", 3, 4), tmp_path / f"{seed}.jsonl"
        result, oracle = fw.play(given, objective=objective, transcript=path), Enumeration(given)
        reached = score(objective, oracle.utilities(result.allocation.values()))
        assert result.optimal and result.revealed and reached == oracle.optimum(objective)
        assert fw.verify(path).allocation == result.allocation


def test_a_false_claim_of_optimality_does_not_verify(tmp_path):
    fw.play(additive_market([[5, 1], [1, 5]]), transcript=(path := tmp_path / "t.jsonl"))
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    lines[5]["allocation"] = {"p0": ["g1"], "p1": ["g0"]}
    path.write_text("\n".join(map(json.dumps, lines)))
    with pytest.raises(fw.FairwireError, match="line 6 is called optimal, but there is a better"):
        fw.verify(path)


def test_a_player_who_reveals_nothing_does_not_drag_the_others_down():
    given = additive_market([[5, 1], [9, 9], [1, 5]])
    given["players"][1]["strategy"] = "garbled"
    result = fw.play(given, objective="egalitarian")
    assert (result.status, result.utilities) == ("degraded", {"p0": 5, "p1": 0, "p2": 5})


@pytest.mark.parametrize("protocol", ["central", "round-robin", "envy-cycle"])
def test_over_a_broker_only_central_reveals_and_it_says_so(rig, protocol):
    flags = ["--protocol", protocol, "--json", "--transcript", "t.jsonl"]
    run = rig.fairwire("run", EXAMPLES / "estate.csv", *flags)
    in_memory = fw.play(EXAMPLES / "estate.csv", protocol=protocol)
    assert run.result()["allocation"] == in_memory.to_dict()["allocation"]
    revealed = "additive" in (rig.folder / "t.jsonl").read_text()
    assert revealed == ("reveals" in run.err) == (protocol == "central")


@pytest.mark.parametrize("command", [["solve"], ["run", "--in-memory"]], ids=" ".join)
def test_a_long_solve_shows_progress_and_ctrl_c_takes_the_best_so_far(rig, command):
    file = rig.write("hard.json", hard_market())
    solving = rig.start(*command, file, "--objective", "egalitarian", "--json")
    solving.says("gap")  # said by the event loop, which is therefore not blocked
    solving.popen.send_signal(signal.SIGINT)
    result = solving.result()
    assert result["optimal"] is False and 0 < result["gap"] < 1 and result["seconds"] < 60
    assert sum(map(len, result["allocation"].values())) == 60


def test_a_formula_near_the_limits_is_revealed_whole():
    formula = "a"
    for _ in range(30):
        formula = f"({formula}->b)"
    players = {"p": fw.WeightedGoals([(formula, 1)]), "q": fw.Additive({"a": 1})}
    assert fw.play(fw.Scenario("central", players)).status == "complete"


@pytest.mark.parametrize(
    ("values", "copies", "mine", "theirs", "change"),
    [
        ({"x": 5, "y": 1}, {}, ["y"], ["x"], "bob did not have x"),
        ({"x": -5, "y": -1}, {}, ["x"], ["y"], "you did not have x"),
        ({"x": 2, "y": 3}, {"x": 2}, ["y"], ["x", "x"], "bob had one x fewer"),
        ({"x": -2}, {"x": 3}, ["x", "x"], ["x"], "x were taken out of one of the two bundles"),
    ],
)
def test_an_explanation_says_whose_item_the_envy_is_about(values, copies, mine, theirs, change):
    scenario = fairwire.Scenario(None, {"ann": values, "bob": values}, copies=copies)
    found = fairwire.evaluate(scenario, {"ann": mine, "bob": theirs}, solver=False)
    assert found.explanations["ann"].endswith(f"You would not swap with bob if {change}.")
