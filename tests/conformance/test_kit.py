import json
import re
import shlex
import sys
from xml.etree import ElementTree

import pytest

import fairwire
from fairwire.conformance.case import CASES
from fairwire.conformance.kit import Kit, every_case
from fairwire.conformance.referees.examiner import every_duty
from fairwire.conformance.settings import Settings, matching
from fairwire.conformance.specification import clauses
from rig.exact_cakes import constant
from tests.conformance import defective

REFERENCE = [sys.executable, "-m", "fairwire", "agent"]
PATIENT = ["--timeout", 20, "--startup", 60]  # a busy test machine is not the agent's fault


def test_every_must_about_agents_has_a_case():
    musts = {number for number, text in clauses().items() if re.match("[^.]*gent.*MUST", text)}
    assert musts == {case.clause for case in every_case()}
    duties = {number for number, text in clauses().items() if re.match("A re[^.]*MUST", text)}
    assert duties - {"10.2"} == {name.partition("-")[0] for name in every_duty()}  # it is in all
    assert len(every_case()) >= 60 and len(defective.DEFECTS) >= 25


def test_the_reference_agent_passes_every_case(rig):
    report = rig.fairwire("conform", "--honest", "--json", *PATIENT, "--", *REFERENCE).result()
    assert report["passed"] == sum(not case.thorough for case in every_case())
    assert rig.alive() == []


@pytest.mark.slow
@pytest.mark.timeout(1300)
def test_it_passes_the_thorough_kit_with_another_seed(rig):
    flags = ["--honest", "--thorough", "--seed", 7, "--json", *PATIENT]
    done = rig.start("conform", *flags, "--", *REFERENCE)
    done.popen.wait(1200)
    assert done.result()["passed"] == len(every_case())


@pytest.mark.slow
@pytest.mark.parametrize("oddity", defective.LEGAL)
def test_no_legal_agent_fails(oddity):
    fairwire.assert_conforms([sys.executable, defective.__file__, oddity], honest=True, startup=60)


@pytest.mark.slow
@pytest.mark.parametrize("name", defective.SUBTLE)
async def test_a_subtle_defect_is_caught_and_told_once_with_its_cause(name):
    pattern, _, cause = defective.SUBTLE[name]
    cases = [CASES[each] for each in matching([pattern], CASES)]
    thorough = all(case.thorough for case in cases)
    kit = Kit(cases, Settings(honest=True, thorough=thorough, startup=60))
    outcomes = await kit.examine_command([sys.executable, defective.__file__, name])
    (told,) = [each for each in outcomes if each.status == "failed" and not each.same_as]
    assert cause in told.cause, told


@pytest.mark.slow
def test_a_failure_is_shrunk_and_its_command_repeats_it(rig):
    command = ["--", sys.executable, defective.__file__, "integer-weights"]
    flags = ["--honest", "--json", "--seed", 3, "--only", "5.*-generated-*constant", *PATIENT]
    report = rig.fairwire("conform", *flags, "--trace", "t.jsonl", *command).result(1)
    (told,) = [each for each in report["cases"] if not each["same_as"]]
    assert report["failed"] == 7 and told["given"].count(",") < 40 and "…" not in told["sent"][-1]
    again = rig.spawn(*shlex.split(told["repeat"])).finish()
    assert again.status == 1 and "0 passed, 1 failed" in again.out and told["cause"] in again.out
    lines = list(map(json.loads, (rig.folder / "t.jsonl").read_text("utf-8").splitlines()))
    kinds = {
        (line["from"], line.get("message", {}).get("type")) for line in lines if "message" in line
    }
    assert {("kit", "mark"), ("agent", "answer"), ("agent", "presence")} <= kinds


def test_a_valuation_that_is_given_is_the_one_that_a_command_gets(rig):
    source = "import os, fairwire\nassert '7.25' in open(os.environ['FAIRWIRE_VALUATION']).read()\n"
    command = ["--", sys.executable, rig.write("own.py", source + "fairwire.serve()")]
    given = rig.write("v.json", {"type": "xor", "bids": [{"goods": ["a", "b"], "value": 7.25}]})
    flags = ["--honest", "--json", "--valuation", given, "--only", "7", "--only", "9.1-central"]
    cases = rig.fairwire("conform", *flags, *PATIENT, *command).result()["cases"]
    passed = {each["case"] for each in cases if each["status"] == "passed"}
    assert {"7.1-pick", "7.2-generated-xor", "9.1-central"} <= passed


def test_mqtt_5_is_named(rig):
    source = (
        "import os, paho.mqtt.client as m\n"
        "c = m.Client(m.CallbackAPIVersion.VERSION2, protocol=m.MQTTv5)\n"
        "c.connect('127.0.0.1', int(os.environ['FAIRWIRE_BROKER'].split(':')[2]))\n"
        "c.socket().setblocking(True); c.socket().recv(9)\n"
    )
    done = rig.fairwire(
        "conform", "--only", 1, *PATIENT, "--", sys.executable, rig.write("five.py", source)
    )
    assert done.status == 1 and done.out.count("it speaks MQTT 5") == 1


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("name", defective.DEFECTS)
async def test_each_seeded_defect_is_caught_by_its_case(name):
    kit = Kit([CASES[name]], Settings(honest=True, timeout=1, startup=60))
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


@pytest.mark.parametrize("only", ["5.1-generated-piecewise-linear", "5.2-cut"])
def test_choosing_only_cases_that_an_agent_may_decline_does_not_fail_it(rig, only):
    script = 'grep -q piecewise "$FAIRWIRE_VALUATION" && exit 2; exec "$@"'
    flags = ["conform", "--json", "--only", only, *PATIENT, "--", "sh", "-c"]
    report = rig.fairwire(*flags, script, "sh", *REFERENCE).result()
    assert [(each["case"], each["status"]) for each in report["cases"]] == [(only, "skipped")]
    assert rig.fairwire(*flags, "exit 2").result(1)["failed"] == 1  # it takes nothing at all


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


@pytest.mark.parametrize(
    ("move", "only", "said"),
    [
        ("chose(self, q): return 0", "5.3-choose", "no move is called chose"),
        ("choose(self, q): return q.pieces[0]", "5.3-choose", "it sends the piece itself"),
        ("cut(self, q): pass", "5.2-cut", "its move returns nothing"),
        (
            "rank(self, q): r = q.honest(self.valuation); return [max(r) - n for n in r]",
            "7.2-rank",
            "the wrong way round",
        ),
    ],
)
def test_a_beginners_slip_in_a_strategy_is_named(rig, move, only, said):
    rig.write("s.py", f"import fairwire\nclass S(fairwire.Strategy):\n    def {move}\n")
    agent = ("fairwire", "agent", "--strategy", "s.py:S")
    done = rig.fairwire("conform", "--honest", "--only", only, "--", *agent)
    assert said in done.out + done.err
