import json
import subprocess
import sys

import pytest

import fairwire
from rig.exact_cakes import constant
from rig.processes import EXAMPLES, NotInstalled, need

PIPE = [sys.executable, "-m", "fairwire", "pipe"]
GOODS = {"type": "additive", "values": {"desk": 1, "lamp": 5}}


def built(rig, language):
    program, source = rig.folder / "agent", EXAMPLES / "pipe"
    if language == "python":
        return [sys.executable, source / "agent.py"]
    if language == "go":
        subprocess.run([need("go"), "build", "-o", program, source / "go" / "agent.go"], check=True)
    elif subprocess.run(
        [need("cc"), "-E", "-"], input=b"#include <cjson/cJSON.h>", capture_output=True
    ).returncode:
        raise NotInstalled("libcjson-dev is not installed")
    else:
        flags = ["-O2", "-Wall", "-Werror", "-o", program]
        subprocess.run([need("cc"), *flags, source / "c" / "agent.c", "-lcjson"], check=True)
    return [program]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "game"),
    [("python", "negotiation-equitable"), ("go", "with-xor"), ("c", "stromquist")],
)
def test_the_examples_pass_the_kit(rig, language, game):
    flags = ["--honest", "--json", "--timeout", 20, "--startup", 60]
    cases = rig.fairwire("conform", *flags, "--", *PIPE, "--", *built(rig, language)).result()[
        "cases"
    ]
    assert {each["case"]: each["status"] for each in cases}[f"9.1-{game}"] == "passed"


def child(rig, body, supports=("cake", "knives")):
    source = f"""
import json, os, sys, time
def say(value): print(json.dumps({{"value": value}}), flush=True)
hello = json.loads(input()); say({list(supports)})
for query in map(json.loads, sys.stdin):
    {body}
"""
    return [sys.executable, str(rig.write("child.py", source))]


def played(rig, command, *flags, protocol="cut-and-choose"):
    players = [
        {"name": "ann", "valuation": constant([1]), "command": [*PIPE, *flags, "--", *command]},
        {"name": "bob", "valuation": constant([1, 3])},
    ]
    given = rig.write(
        "s.json", {"protocol": protocol, "players": players, "options": {"timeout": 60}}
    )
    done = rig.fairwire("run", given, "--allow-code", "--json")
    assert rig.alive() == []
    return json.loads(done.out), done.err


def test_noise_is_told_of_and_passed_over(rig):
    body = "print('thinking \\x1b[2J'); say([0.5] * len(query.get('pieces', 'x')))"
    result, said = played(rig, child(rig, body))
    assert result["status"] == "complete" and result["allocation"]["ann"] == [[0, 0.5]]
    assert "thinking" in said and "belongs on standard error" in said and "\x1b" not in said


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("time.sleep(600)", "did not answer cut within 3 s"),
        ("os._exit(7)", "exited with status 7 without answering cut"),
        ("os.close(1); time.sleep(600)", "closed its standard output"),
        ('print(\'{"error": "no knife"}\', flush=True)', "answered cut with the error 'no knife'"),
        ("say([2.5])", "cut at 2.5, outside the piece"),
        ("print('{\"value\": [0.5]}\\n' * 2, flush=True); time.sleep(600)", "answer twice"),
    ],
    ids=["hangs", "dies", "closes", "declines", "illegal", "twice"],
)
def test_a_child_that_goes_wrong_gets_a_clear_message(rig, body, words):
    result, said = played(rig, child(rig, body), "--timeout", "3")
    assert [fault["player"] for fault in result["faults"]] == ["ann"] and words in said


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        (["no-such-program"], 2, "cannot run no-such-program"),
        (["sh", "-c", "read x; exit 2"], 2, "status 2 without answering hello"),
        (["sh", "-c", 'read x; echo \'{"value": ["knives"]}\'; read x'], 1, "needs cake"),
        (["sh", "-c", 'read x; echo \'{"value": "cake"}\'; read x'], 1, "must be a list"),
    ],
)
def test_a_bad_start(rig, command, status, words):
    done = rig.fairwire("pipe", "--name", "ann", "--", *command)
    assert done.status == status and words in done.err


@pytest.mark.parametrize("decides", [False, True])
def test_a_proposal_becomes_a_quote_unless_the_child_decides_for_itself(rig, decides):
    body = (
        "say(query['type'] == 'declare' if 'bundles' not in query else "
        "[sum(hello['valuation']['values'][g] for g in b) for b in query['bundles']])"
    )
    command = [*PIPE, "--", *child(rig, body, ["goods", "negotiation", *["accept"] * decides])]
    other = {"type": "additive", "values": {"desk": 4, "lamp": 1}}
    players = [
        {"name": "ann", "valuation": GOODS, "command": command, "endowment": ["desk"]},
        {"name": "bob", "valuation": other, "endowment": ["lamp"]},
    ]
    result = fairwire.run(
        {"players": players}, protocol="negotiation", allow_code=True, audit="off"
    )
    assert result.status == "complete"
    assert result.allocation["ann"] == (("desk",) if decides else ("lamp",))
