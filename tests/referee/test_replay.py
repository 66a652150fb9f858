import json
from random import Random

import pytest

import fairwire
from fairwire.protocols.catalogue import PROCEDURES
from rig.exact_cakes import constant, random_valuations, scenario
from rig.processes import EXAMPLES

CAKES = [procedure for procedure in PROCEDURES.values() if "cake" in procedure.needs]


@pytest.mark.parametrize("procedure", CAKES, ids=lambda procedure: procedure.name)
def test_a_transcript_reproduces_its_run_faults_included(tmp_path, procedure):
    rng = Random(6)
    for seed in range(25):
        valuations = random_valuations(rng, procedure.players or 5)
        strategies = {seat: rng.choice(["honest", "random", "garbled"]) for seat in (0, 1)}
        path = tmp_path / f"{seed}.jsonl"
        result = fairwire.play(scenario(procedure.name, valuations, strategies), transcript=path)
        replayed = fairwire.verify(path)
        assert (replayed.allocation, replayed.faults) == (result.allocation, result.faults)


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda lines: lines[2].update(value=[0.1, 0.2]), "line 4 is not the query"),
        (lambda lines: lines[2].update(value=[0.1, 7]), "line 3: ann cut at 7.0, outside"),
        (lambda lines: lines[2].update(player="bob"), "line 3 is not from ann"),
        (lambda lines: lines[-1]["result"]["allocation"].update(ann=[[0, 1]]), "has allocation"),
        (lambda lines: lines[-1]["result"]["utilities"].update(ann=0.9), "has utilities"),
        (lambda lines: lines[-1]["result"]["promises"][0].update(held=False), "has promises"),
        (lambda lines: lines.insert(3, lines[2]), "line 4 repeats"),
        (lambda lines: lines.insert(3, lines[2] | {"id": 99}), "line 4 belongs to no query"),
        (lambda lines: lines.pop(4), "query 2, to bob, or its answer is not recorded"),
        (lambda lines: lines.pop(), "did not finish"),
    ],
)
def test_tampering_is_found_and_placed(tmp_path, tamper, message):
    fairwire.play(EXAMPLES / "birthday.toml", transcript=(path := tmp_path / "run.jsonl"))
    lines = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    tamper(lines)
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    with pytest.raises(fairwire.FairwireError, match=message) as caught:
        fairwire.verify(path)
    assert caught.value.exit_status == 1


def test_an_existing_transcript_is_kept(tmp_path):
    (path := tmp_path / "run.jsonl").write_text("precious")
    with pytest.raises(fairwire.InputError, match="already exists"):
        fairwire.play(EXAMPLES / "birthday.toml", transcript=path)
    assert path.read_text() == "precious"


def test_a_fault_aborts_the_run_on_request(tmp_path):
    given = scenario("even-paz", [constant([1])] * 3, {1: "garbled"}, on_fault="abort")
    result = fairwire.play(given, transcript=tmp_path / "run.jsonl")
    assert (result.status, result.allocation, result.faults[0].player) == ("aborted", {}, "p1")
    with pytest.raises(fairwire.FairwireError, match="aborted: p1 answered mark"):
        fairwire.verify(tmp_path / "run.jsonl")
