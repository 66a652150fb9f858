"""Players and referees that die."""

import asyncio
import signal
import sys
from itertools import takewhile

import pytest

import fairwire
from rig.processes import EXAMPLES
from tests.faults.plays import PLAYS, Play

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("kind", "how"),
    [("queries", signal.SIGINT), ("knife", signal.SIGTERM), ("deal", signal.SIGKILL)],
)
def test_a_player_who_returns_in_time_carries_on(rig, mosquitto, kind, how):
    play = Play(rig, kind, mosquitto)
    referee = play.referee()
    play.in_full_swing()
    play.agents[1].popen.send_signal(how)
    referee.says("p1 went offline")
    play.agent(1)
    referee.says("p1 is back")
    play.check(referee)


@pytest.mark.parametrize(
    ("kind", "on_fault"), [("deal", "stand-in"), ("knife", "stand-in"), ("queries", "abort")]
)
def test_a_player_who_does_not_return(rig, mosquitto, kind, on_fault):
    play = Play(rig, kind, mosquitto)
    referee = play.referee("-o", f"on_fault={on_fault}", timeout=2)
    play.in_full_swing()
    play.agents[1].kill()
    result = referee.result(1) if on_fault == "abort" else play.check(referee, faulty=[1])
    assert result["faults"][0]["kind"] == "left"
    if kind == "deal":  # and a resumed run does not wait for her
        lines = (path := rig.folder / "t.jsonl").read_text().splitlines(keepends=True)
        path.write_text("".join(takewhile(lambda line: '"closing"' not in line, lines)))
        play.check(play.referee("--resume"), faulty=[1])


def test_a_player_who_ends_by_an_exception_is_seen_to_go(rig, broker):
    flags = ["--valuation", EXAMPLES / "ann.json", "--broker", broker]
    agent = rig.start("agent", "--name", "ann", "--strategy", "crashing", *flags)
    referee = rig.start(
        "referee", "-p", "ann", "--protocol", "even-paz", "--broker", broker, "-o", "timeout=60"
    )
    referee.says("ann went offline")
    assert agent.finish().status == 1
    rig.start("agent", "--name", "ann", *flags)
    assert referee.finish().status == 0


@pytest.mark.parametrize("kind", PLAYS)
def test_a_killed_referee_resumes(rig, mosquitto, kind):
    play = Play(rig, kind, mosquitto)
    referee = play.referee()
    play.in_full_swing()
    referee.popen.send_signal(signal.SIGSTOP)
    assert "still runs" in play.referee("--resume").finish().err
    referee.kill()
    recorded = (path := rig.folder / "t.jsonl").read_bytes()
    assert "already exists" in play.referee().finish().err
    path.write_bytes(recorded + '{"event":"answer","player":"é'.encode()[:-1])
    play.check(
        rig.start("referee", "--resume", "--transcript", path, "--broker", mosquitto, "--json")
    )
    assert path.read_bytes().startswith(recorded)


@pytest.mark.parametrize("protocol", ["steinhaus", "dubins-spanier", "central", "negotiation"])
async def test_resuming_from_any_point_of_a_transcript(tmp_path, mosquitto, protocol):
    given = fairwire.load(
        EXAMPLES / ("swap.toml" if protocol in ("central", "negotiation") else "birthday.toml")
    )
    agents = [
        asyncio.create_task(
            fairwire.serve_async("honest", each.valuation, name=each.name, broker=mosquitto)
        )
        for each in given.players
    ]
    remote = [fairwire.Player(each.name, endowment=each.endowment) for each in given.players]
    run = fairwire.Scenario(protocol, remote, goods=given.goods, options={"tick": 0, "step": 0.1})
    how = {"broker": mosquitto, "transcript": (path := tmp_path / "t.jsonl"), "resume": True}
    expected, whole = await fairwire.run_async(run, **how), path.read_bytes()
    ends = [at + 1 for at, byte in enumerate(whole) if byte == ord("\n")]
    for size in sorted({0, 5, *ends, *(end - 9 for end in ends), ends[2] - 1}):
        path.write_bytes(whole[:size])
        assert (await fairwire.run_async(run, **how)).allocation == expected.allocation, size
        assert path.read_bytes().startswith(whole[: whole.rfind(b"\n", 0, size) + 1])
        assert fairwire.verify(path).allocation == expected.allocation
    for agent in agents:
        agent.cancel()
    await asyncio.wait(agents)


@pytest.mark.parametrize("content", ["precious", "precious\nnotes", '{"a": 1}'])
def test_resuming_leaves_other_files_alone(rig, content):
    path = rig.write("notes", content)
    done = rig.fairwire("run", EXAMPLES / "birthday.toml", "--resume", "--transcript", path)
    assert (done.status, path.read_text()) == (2, content)


def test_a_full_disk_is_a_clear_error_and_the_run_can_be_resumed(rig):
    arguments = ["run", EXAMPLES / "birthday.toml", "--transcript", "t.jsonl"]
    limit = 'ulimit -f 1; exec "$@"'  # files may have 1024 bytes
    full = rig.spawn(
        "bash", "-c", limit, "-", sys.executable, "-B", "-m", "fairwire", *arguments
    ).finish()
    assert full.status == 1 and "cannot write the transcript t.jsonl: File too large" in full.err
    assert rig.fairwire(*arguments, "--resume").status == 0
    assert rig.fairwire("verify", "t.jsonl").status == 0
