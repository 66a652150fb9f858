import json
import re
import sys
from xml.etree import ElementTree

import pytest

import fairwire
from fairwire.conformance.kit import Kit, choose, every_case
from fairwire.conformance.specification import clauses
from rig.exact_cakes import constant
from tests.conformance import defective

REFERENCE = [sys.executable, "-m", "fairwire", "agent"]
PATIENT = ["--timeout", 20, "--startup", 60]  # a busy test machine is not the agent's fault


def test_every_must_about_agents_has_a_case():
    musts = {number for number, text in clauses().items() if re.match("[^.]*gent.*MUST", text)}
    assert musts == {case.clause for case in every_case()}
    assert len(every_case()) >= 60 and len(defective.DEFECTS) >= 25


def test_the_reference_agent_passes_every_case(rig):
    report = rig.fairwire("conform", "--honest", "--json", *PATIENT, "--", *REFERENCE).result()
    assert report["passed"] == len(every_case()) and rig.alive() == []


def test_any_legal_play_passes_and_only_honest_play_passes_with_honest():
    random = [*REFERENCE, "--strategy", "random"]
    fairwire.assert_conforms(random, exclude=["1"], timeout=20, startup=60)
    with pytest.raises(AssertionError, match="expected  an honest answer"):
        fairwire.assert_conforms(random, honest=True, only=["5.2"], timeout=20, startup=60)


def test_the_far_end_of_a_worthless_stretch_is_honest(rig):
    source = (
        "import fairwire\n"
        "class Far(fairwire.Strategy):\n"
        "    def mark(self, query): return {0.5: 0.45, 1: 1}[query.share]\n"
        "fairwire.serve(Far)\n"
    )
    command = [sys.executable, rig.write("far.py", source)]
    fairwire.assert_conforms(command, honest=True, only=["5.1-mark-flat"], timeout=20, startup=60)


@pytest.mark.parametrize("name", defective.DEFECTS)
async def test_each_seeded_defect_is_caught_by_its_case(name):
    kit = Kit(choose([name]), honest=True, timeout=1, startup=60)
    (outcome,) = await kit.examine_command([sys.executable, defective.__file__, name])
    assert (outcome.case, outcome.status) == (name, "failed")
    assert outcome.requirement.startswith(name.partition("-")[0]) and outcome.cause
    assert "Traceback" not in "".join(outcome.stderr)


def test_a_failure_says_all_and_reaches_the_reports(rig):
    source = "import fairwire\nclass S(fairwire.Strategy):\n  def cut(s, q): 1/0\nfairwire.serve(S)"
    flags = [*PATIENT, "--only", "5.2-cut", "--only", "5.3-choose", "--junit", "j.xml"]
    command = ["--", sys.executable, rig.write("bad.py", source)]
    done = rig.fairwire("conform", *flags, *command)
    assert done.status == 1 and "1 passed, 1 failed" in done.out
    for part in ("clause  5.2", "'parts': 2", "expected  an answer", "cause", "at bad.py:3"):
        assert part in done.out
    suite = ElementTree.parse(rig.folder / "j.xml").getroot()
    assert (suite.get("tests"), len(suite.findall("*/failure"))) == ("2", 1)
    known = rig.write("known.txt", "# for now\r\n5.2-cut\n")
    done = rig.fairwire("conform", *flags, "--known-failures", known, *command)
    assert done.status == 0 and "1 known" in done.out


@pytest.mark.parametrize(
    ("command", "startup", "words"),
    [
        (["sh", "-c", "echo no module >&2; exit 2"], 600, ["status 2", "no module"]),
        (["no-such-program"], 600, ["cannot run no-such-program"]),
        (["sleep", "600"], 0.5, ["never connected"]),
    ],
)
def test_an_agent_that_is_not_there_is_told_so(rig, command, startup, words):
    done = rig.fairwire("conform", "--startup", startup, "--", *command)
    assert done.status == 1 and all(word in done.out for word in words)
    assert rig.alive() == []


def test_a_failure_shows_output_that_comes_after_the_wrong_reply(rig):
    source = (
        "import sys, threading, fairwire\n"
        "class S(fairwire.Strategy):\n"
        "    def cut(self, query):\n"
        "        threading.Timer(0.2, print, ['too late'], {'file': sys.stderr}).start()\n"
        "fairwire.serve(S)\n"
    )
    command = [sys.executable, rig.write("late.py", source)]
    with pytest.raises(AssertionError, match="its stderr  too late"):
        fairwire.assert_conforms(command, only=["5.2-cut"], timeout=20, startup=60)


def test_attaching_to_a_running_agent(rig, mosquitto):
    valuation = constant([1, 0, 5])
    rig.agent("ann", valuation, mosquitto).says("online")
    flags = ["--broker", mosquitto, "--honest", "--valuation", rig.write("v.json", valuation)]
    report = rig.fairwire("conform", "--attach", "ann", *flags, *PATIENT, "--json").result()
    assert report["passed"] >= 60
    assert "does not declare goods" in json.dumps(report)
