"""What the released version writes, today's must open whole."""

import json
import signal

import pytest

import fairwire
from rig.processes import free_port, need
from tests.released.games import CAKES, PROTOCOLS, assert_right, game
from tests.released.surface import lost_keys


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("strategy", ["honest", "garbled"])
def test_transcripts_and_results(rig, released, today, protocol, strategy):
    given = game(protocol)
    given["players"][1]["strategy"] = strategy
    play = ["run", rig.write("s.json", given), "--in-memory", "--json"]
    status = 0 if strategy == "honest" else 3
    stored = released.fairwire(*play, "--transcript", "t.jsonl").result(status)

    assert fairwire.Result.from_dict(stored).to_dict().items() >= stored.items()
    assert lost_keys(stored, today.fairwire(*play).result(status)) == []
    assert fairwire.verify(rig.folder / "t.jsonl").to_dict()["allocation"] == stored["allocation"]
    reported = today.fairwire("report", "t.jsonl", "--scenario", "s.json", "--svg", "t.svg")
    assert (reported.status, "does not verify" in reported.err) == (0, False), reported.err
    assert all("p0" in (rig.folder / name).read_text("utf-8") for name in ("t.html", "t.svg"))
    judged = fairwire.evaluate(given, rig.write("result.json", stored))
    assert judged.utilities["p0"] == pytest.approx(stored["utilities"]["p0"])


@pytest.mark.parametrize("protocol", ["steinhaus", "stromquist", "round-robin", "negotiation"])
def test_an_unfinished_run_is_resumed(rig, released, today, protocol):
    play = ["run", rig.write("s.json", game(protocol)), "--json", "--transcript", "t.jsonl"]
    released.fairwire(*play).result()
    lines = (path := rig.folder / "t.jsonl").read_text("utf-8").splitlines(keepends=True)
    path.write_text("".join(lines[: len(lines) // 2]), "utf-8")
    assert_right(protocol, today.fairwire(*play, "--resume").result())
    assert today.fairwire("verify", path).status == 0


@pytest.mark.parametrize("name", ["birthday.toml", "swap.toml", "estate.csv"])
def test_scenarios(released, today, examples, name):
    then, now = (
        version.fairwire("run", examples / name, "--in-memory", "--json").result()
        for version in (released, today)
    )
    assert (now["allocation"], now["utilities"]) == (then["allocation"], then["utilities"])


@pytest.mark.parametrize("flags", [[], ["--client-certificates"]], ids=["password", "certificate"])
def test_a_provisioned_site(rig, released, today, flags):
    where = ["--host", "127.0.0.1", "--port", free_port()]
    assert released.fairwire("provision", "site", "-p", "p0", *where, *flags).status == 0
    broker = rig.spawn("sh", "-c", f"cd site/broker && exec {need('mosquitto')} -c mosquitto.conf")
    broker.says(" running")
    assert today.fairwire("enrol", "site", "p1").status == 0
    broker.popen.send_signal(signal.SIGHUP)
    broker.says("Reloading")
    # Each version is given the connection file that the other one wrote.
    for seat, version in enumerate([today, released]):
        valuation = rig.write(f"{seat}.json", CAKES[seat])
        version.start("agent", "--broker", f"site/parties/p{seat}.toml", "--valuation", valuation)
    given = rig.write("s.json", game("cut-and-choose"))
    run = today.fairwire("referee", given, "--broker", "site/parties/referee.toml", "--json")
    assert_right("cut-and-choose", run.result())
    online = today.fairwire("who", "--broker", "site/parties/observer.toml", "--json")
    assert list(json.loads(online.out)) == ["p0", "p1"]


def test_a_finished_run_that_the_release_resumed_has_two_results_and_verifies(rig, released):
    play = ["run", rig.write("s.json", game("steinhaus")), "--transcript", "t.jsonl", "--resume"]
    for _ in range(2):
        assert released.fairwire(*play).status == 0
    assert (rig.folder / "t.jsonl").read_text("utf-8").count('"event":"result"') == 2
    assert fairwire.verify(rig.folder / "t.jsonl").status == "complete"
