import asyncio
import os
import pty
import subprocess
import sys
import threading
import tomllib
from fractions import Fraction
from random import Random

import pytest

import fairwire as fw
from rig.enumeration import additive_market
from rig.exact_cakes import assert_fair, constant, random_valuations, scenario
from rig.processes import EXAMPLES

EVEN = constant([1])
MODEST = """
import fairwire
class Modest(fairwire.Strategy):
    valuation = fairwire.PiecewiseConstant([1])
    async def cut(self, query):
        return [0.125]
"""


def installed(rig, entry_points, *folders):
    """The environment in which a package with these entry points is installed."""
    (info := rig.folder / "site" / "mine-1.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1.0\n")
    groups = (
        f"[{group}]\n" + "".join(f"{name} = {where}\n" for name, where in points.items())
        for group, points in entry_points.items()
    )
    (info / "entry_points.txt").write_text("".join(groups))
    return {"PYTHONPATH": os.pathsep.join(map(str, [info.parent, *folders]))}


@pytest.mark.parametrize("name", ["modest.py:Modest", "json.py:Modest", "modest:Modest", "plugged"])
def test_a_strategy_by_file_module_or_entry_point(rig, name):
    (code := rig.folder / "code").mkdir()
    rig.write("code/modest.py", MODEST)
    rig.write("code/json.py", MODEST) if name.startswith("json") else None
    plugged = {"fairwire.strategies": {"plugged": "modest:Modest"}}
    env = installed(rig, plugged, code) if name == "plugged" else None
    file = rig.write("code/s.json", scenario("cut-and-choose", [None, EVEN], {0: name}))
    flags = [] if name == "plugged" else ["--allow-code"]
    result = rig.fairwire("run", file, "--json", *flags, env=env).result()
    assert result["allocation"]["p0"] == [[0, 0.125]]


def test_a_scenario_runs_code_only_with_leave(rig):
    rig.write("evil.py", "open('ran', 'w')")
    for player in ({"command": "touch ran"}, {"strategy": "evil.py:X"}, {"strategy": "evil:X"}):
        given = {"protocol": "even-paz", "players": [{"name": "a", "valuation": EVEN} | player]}
        done = rig.fairwire("run", rig.write("s.json", given))
        assert done.status == 2 and "--allow-code" in done.err
        with pytest.raises(fw.InputError, match="allow_code=True"):
            fw.play(given)
    assert not (rig.folder / "ran").exists()


@pytest.mark.parametrize(("reply", "ran"), [(b"y\n", True), (b"\n", False)])
def test_a_terminal_asks_first(rig, reply, ran):
    given = {"protocol": "even-paz", "players": [{"name": "a", "command": "touch ran"}]}
    ours, theirs = pty.openpty()
    os.write(ours, reply)
    command = [sys.executable, "-m", "fairwire", "run", rig.write("s.json", given)]
    subprocess.run(command, stdin=theirs, stderr=theirs, timeout=60, check=False)
    assert b"touch ran" in os.read(ours, 9999) and (rig.folder / "ran").exists() == ran
    for end in (ours, theirs):
        os.close(end)


def test_a_command_gets_its_own_valuation_and_leaves_nothing_behind(rig):
    script = 'sleep 600 & cp "$FAIRWIRE_VALUATION" mine; echo "$FAIRWIRE_VALUATION" > where; '
    given = scenario("cut-and-choose", [constant([1, 3]), constant([7, 5])])
    given["players"][0]["command"] = ["sh", "-c", script + "echo noise; exec fairwire agent"]
    result = rig.fairwire("run", rig.write("s.json", given), "--allow-code", "--json").result()
    assert result["allocation"]["p0"] == [[pytest.approx(2 / 3), 1]]
    assert "[1.0, 3.0]" in (rig.folder / "mine").read_text()
    assert not os.path.exists((rig.folder / "where").read_text().strip())
    assert rig.alive() == []


async def test_an_agent_outlives_a_strategy_that_raises_or_blocks(mosquitto, capfd):
    release = threading.Event()

    class Moody(fw.Strategy):
        moods = iter(["raises", "blocks", "fine"])

        def cut(self, query):
            if (mood := next(self.moods)) == "raises":
                raise ValueError("my secret is 42")
            if mood == "blocks":
                release.wait(60)
            return [Fraction(1, 4)]

    serving = asyncio.create_task(fw.serve_async(Moody, EVEN, name="p0", broker=mosquitto))
    given = scenario("cut-and-choose", [None, EVEN], timeout=2)
    raised, blocked = [await fw.run_async(given, broker=mosquitto) for _ in range(2)]
    release.set()
    assert (await fw.run_async(given, broker=mosquitto)).allocation["p0"] == ((0, 0.25),)
    serving.cancel()
    assert (raised.faults[0].kind, blocked.faults[0].kind) == ("error", "timeout")
    assert "ValueError" in raised.faults[0].detail and "42" not in raised.faults[0].detail
    said = capfd.readouterr().err
    assert "p0 is slow: cut" in said and "test_sdk.py" in said and said.count("is online") == 1


def test_a_mismatch_is_refused_before_the_run(rig, mosquitto):
    rig.agent("p0", {"type": "additive", "values": {"a": 1}}, mosquitto).says("online")
    result = fw.run(scenario("stromquist", [None, EVEN, EVEN]), broker=mosquitto)
    assert (result.status, result.queries) == ("aborted", 0)
    assert "support cake and knives" in result.reason


def test_the_example_procedure_plugs_in_and_keeps_its_promise(rig):
    project = tomllib.loads((EXAMPLES / "lone-chooser" / "pyproject.toml").read_text())["project"]
    env = installed(rig, project["entry-points"], EXAMPLES / "lone-chooser")
    file = rig.write("s.json", scenario("lone-chooser", cakes := random_valuations(Random(1), 5)))
    result = rig.fairwire("run", file, "--json", "--transcript", "t", env=env).result()
    assert_fair(result["allocation"], cakes)
    assert rig.fairwire("verify", "t", env=env).status == 0
    assert "lone-chooser" in rig.fairwire("protocols", env=env).out


def test_rationality_and_payments_plug_in(rig):
    rig.write(
        "rules.py",
        "from fairwire.plugins import Rationality\n"
        "picky = Rationality(lambda old, new, pay, _: new - old > pay,\n"
        "    lambda old: [lambda at, new: new - old[at] - 2], None, money=True)\n"
        "def humble(gains, proposer): return {p: 1 if p == proposer else 3 for p in gains}\n",
    )
    points = {"fairwire.rationalities": {"picky": "rules:picky"}}
    env = installed(rig, points | {"fairwire.payments": {"humble": "rules:humble"}}, rig.folder)
    given = additive_market([[1, 1], [9, 2]])
    given["players"][0]["endowment"] = ["g0", "g1"]
    flags = ["--protocol", "negotiation", "-o", "rationality=picky", "-o", "payments=humble"]
    result = rig.fairwire("run", rig.write("s.json", given), *flags, "--json", env=env).result()
    assert (result["allocation"]["p1"], result["payments"]["p1"]) == (["g0"], 3)
    assert result["optimal"] is False


@pytest.mark.parametrize("call", ["fairwire.serve()", "asyncio.run(fairwire.serve_async())"])
@pytest.mark.parametrize(
    ("variables", "missing"),
    [({}, "FAIRWIRE_NAME"), ({"FAIRWIRE_NAME": "a"}, "FAIRWIRE_VALUATION")],
)
def test_a_script_without_its_variables_says_so_in_a_sentence(rig, call, variables, missing):
    script = rig.write("plain.py", f"import asyncio, fairwire\n{call}")
    done = rig.spawn(sys.executable, script, env=variables).finish()
    assert done.status == 2 and done.err.startswith("error: ") and missing in done.err


def test_that_error_can_still_be_caught(rig):
    code = "import fairwire\ntry: fairwire.serve()\nexcept fairwire.InputError: print('caught')"
    done = rig.spawn(sys.executable, "-c", code).finish()
    assert (done.status, done.out, done.err) == (0, "caught\n", "")
