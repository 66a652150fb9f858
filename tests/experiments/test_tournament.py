import csv

import pytest

from fairwire.experiments.standings import margin
from fairwire.report.spreadsheet import as_csv


def standings(rig, *arguments):
    report = rig.fairwire("tournament", *arguments, "--json").result()
    assert rig.alive() == []
    return {row["entrant"]: row for row in report["standings"]}


def test_the_learner_beats_honest_play_which_beats_chance_and_the_seed_fixes_it(rig):
    flags = ["--scenarios", 80, "--tastes", 3, "-o", "timeout=60"]
    rows, again = standings(rig, *flags, "--csv", "t.csv"), standings(rig, *flags)
    assert list(rows) == ["learner", "honest", "random"]
    assert rows["learner"]["share"] - rows["learner"]["margin"] > rows["honest"]["share"] >= 0.5
    assert rows["honest"]["envy"] == 0 and {row["games"] for row in rows.values()} == {160}
    assert [row["share"] for row in rows.values()] == [row["share"] for row in again.values()]
    with open(rig.folder / "t.csv", encoding="utf-8-sig") as file:
        assert float(next(csv.DictReader(file))["share"]) == rows["learner"]["share"]


def test_bad_agents_do_not_stop_it_and_processes_are_reused(rig):
    counted = "sh -c 'echo >> starts; exec fairwire agent'"
    bad = ["silent", "crashing", "garbled", "--command", "false"]
    flags = ["--scenarios", 8, "--tastes", 2, "-o", "timeout=1", "-o", "wait=60"]
    rows = standings(rig, "honest", *bad, "--command", counted, *flags)
    assert {name: row["faults"] for name, row in rows.items()} == {
        "honest": 0,
        counted: 0,
    } | dict.fromkeys(["silent", "crashing", "garbled", "false"], 16)
    assert "status 1" in rows["false"]["out"] and rows["honest"]["share"] >= 0.5
    assert (rig.folder / "starts").read_text() == "\n\n"


def test_goods_too(rig):
    flags = ["--protocol", "round-robin", "--scenarios", 10, "--tastes", 3, "-o", "timeout=60"]
    assert list(standings(rig, "random", "honest", *flags)) == ["honest", "random"]


def test_the_confidence_interval_against_the_tables():
    assert margin([1, 3]) == pytest.approx(12.706)
    assert margin([0, 2] * 8) == pytest.approx(2.131 * (16 / 15) ** 0.5 / 4, rel=1e-3)


def test_a_name_stays_text_in_a_spreadsheet():
    assert as_csv([{"entrant": "=1+1", "share": -0.5}]).split() == ["entrant,share", "'=1+1,-0.5"]


HALF_FAULTY = """
import fairwire
from fairwire.agents.learner import Learner
class Flaky(Learner):
    def choose(self, query): return 7
"""


def test_faults_count_in_the_ranking_and_are_shown_with_their_cause(rig):
    rig.write("<b>.py", HALF_FAULTY)
    flags = ["--scenarios", 30, "--tastes", 2, "-o", "timeout=60", "--report", "t.html"]
    rows = standings(rig, "<b>.py:Flaky", "honest", "random", *flags)
    flaky = rows["<b>.py:Flaky"]
    assert list(rows)[-1] == "<b>.py:Flaky" and flaky["faults"] == flaky["games"] // 2
    assert flaky["score"] < 0.6 * flaky["share"] and not flaky["out"]
    assert rows["honest"]["score"] == pytest.approx(rows["honest"]["share"])
    (cause,) = flaky["causes"]
    assert cause["kind"] == "illegal" and "chose piece 7" in cause["example"]
    page = (rig.folder / "t.html").read_text("utf-8")
    assert "&lt;b&gt;.py:Flaky was at fault" in page and "<b>" not in page


def test_an_entrant_that_does_not_load_is_reported_and_the_rest_go_on(rig):
    rig.write("typo.py", "import fairwire\nclass S(fairwire.Strategy)\n")
    rig.write("quits.py", "raise SystemExit(3)")
    broken = {"typo.py:S": "SyntaxError", "quits.py:S": "SystemExit", "gone.py:S": "gone.py"}
    rows = standings(rig, "honest", *broken, "--scenarios", 2, "--tastes", 2, "-o", "wait=60")
    assert next(iter(rows)) == "honest" and rows["honest"]["games"] == 4
    assert all(words in rows[name]["out"] for name, words in broken.items())
    assert rig.fairwire("tournament", "typo.py:S").status == 2


def test_a_remote_entrant_scores_as_she_would_here(rig):
    url = rig.embedded().url
    flags = ["random", "--scenarios", 10, "--tastes", 2, "-o", "timeout=60", "--json"]
    held = rig.start("tournament", *flags, "--remote", "zoë", "--broker", url)
    held.says("waiting for zoë")
    assert rig.fairwire("tournament", "--enter", "zoë", "--broker", url, "honest").status == 0
    here = rig.fairwire("tournament", *flags, "honest").result()
    assert [
        (row["entrant"], row["score"], row["faults"]) for row in held.result()["standings"]
    ] == [(row["entrant"].replace("honest", "zoë"), row["score"], 0) for row in here["standings"]]
