"""No process outlives a run."""

import json
import signal

import psutil
import pytest

from rig.exact_cakes import constant, scenario
from rig.processes import survivors

EVEN = constant([1])


@pytest.mark.parametrize(("on_fault", "status"), [("stand-in", 3), ("abort", 1)])
def test_after_a_run_that_ends_by_itself(rig, on_fault, status):
    given = scenario("even-paz", [EVEN] * 3, {0: "garbled"}, on_fault=on_fault)
    assert rig.fairwire("run", rig.write("s.json", given)).status == status
    assert rig.alive() == []


def stuck(rig):
    """A run that waits for a remote player, and all of its processes."""
    given = rig.write("s.json", scenario("even-paz", [EVEN, EVEN, None]))
    run = rig.start("run", given, "--json", "--transcript", "t.jsonl")
    run.says("waiting for p2")
    family = psutil.Process(run.popen.pid).children(recursive=True)
    assert len(family) == 4  # the fork server, the broker and two players
    return run, family


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_after_an_interruption(rig, how):
    run, _ = stuck(rig)
    run.popen.send_signal(how)
    assert run.result(1)["reason"] == "interrupted"
    assert rig.alive() == []
    last = json.loads((rig.folder / "t.jsonl").read_text().splitlines()[-1])
    assert last["result"]["status"] == "aborted"


def test_after_the_launcher_is_killed_even_with_a_child_stopped(rig):
    run, family = stuck(rig)
    family[-1].suspend()
    run.kill()
    assert survivors(family) == []


def test_after_the_fork_server_and_the_launcher_are_both_killed(rig):
    run, family = stuck(rig)
    family[0].kill()
    run.kill()
    assert survivors(family) == []
