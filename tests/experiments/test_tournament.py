import csv

import pytest

from fairwire.experiments.standings import margin
from fairwire.report.terminal.standings import as_csv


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
