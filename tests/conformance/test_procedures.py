import json

import pytest

from fairwire.conformance import procedures
from fairwire.conformance.settings import Settings
from fairwire.protocols.catalogue import PROCEDURES
from rig.processes import EXAMPLES

LONE = (EXAMPLES / "lone-chooser" / "lone_chooser.py").read_text("utf-8")


def failures(rig, source):
    rig.write("mine.py", source)
    done = rig.fairwire("conform", "--procedure", "mine.py:PROCEDURE", "--json")
    report = json.loads(done.out)
    assert done.status == bool(report["failed"])
    return {each["case"]: each for each in report["cases"] if each["status"] == "failed"}


def test_the_example_keeps_its_promise(rig):
    assert failures(rig, LONE) == {}


def test_a_false_promise_is_shown_on_the_fewest_players(rig):
    promised = "envy_free=True, contiguous=True, proportional=True"
    found = failures(rig, LONE.replace("proportional=True", promised))
    assert found.keys() == {"envy-free", "contiguous"}
    assert len(json.loads(found["envy-free"]["given"])["players"]) == 3
    assert "envies" in found["envy-free"]["came"]


@pytest.mark.parametrize(
    ("old", "new", "case", "words"),
    [
        ("union(*parts)", "union(*parts[1:])", "divides", "is given out"),
        ("union(*parts)", "share", "divides", "overlap"),
        ("    return shares", "    return None", "finishes", "not a share for each player"),
        ("picked = []", "picked = [] if k < 4 else 1 / 0", "finishes", "at mine.py:13"),
        ("Cut(share, k)", "Cut(share, k + __import__('os').urandom(1)[0] % 2)", "replays", "line"),
        (
            "    return shares",
            "    while 1: await table.ask(table.players[0], Cut(CAKE, 2))",
            "finishes",
            "still",
        ),
    ],
    ids=["drops", "doubles", "returns nothing", "raises", "dice", "endless"],
)
@pytest.mark.slow
def test_a_broken_procedure_is_told_what_is_wrong(rig, old, new, case, words):
    assert words in failures(rig, LONE.replace(old, new))[case]["came"]


@pytest.mark.slow
@pytest.mark.parametrize("procedure", list(PROCEDURES.values()), ids=lambda each: each.name)
def test_every_promise_of_our_own_is_judged_and_kept(procedure):
    outcomes = procedures.examine(procedure, list(procedures.cases_of(procedure)), Settings())
    assert [each for each in outcomes if each.status != "passed"] == []
