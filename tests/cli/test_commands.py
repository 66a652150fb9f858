import json
import socket

import pytest

from rig.exact_cakes import assert_fair, constant, scenario
from rig.processes import EXAMPLES, free_port

CAKE = [constant([3, 1, 0]), constant([1, 1, 1]), constant([1, 0, 5])]


def test_demo_prints_a_fair_division(rig):
    done = rig.fairwire("demo")
    assert done.status == 0
    for part in ("███", "own value", "in the eyes of", "✓ envy-free", "✓ proportional"):
        assert part in done.out
    assert rig.alive() == []


def test_run_prints_json_logs_apart_and_its_transcript_verifies(rig, broker):
    file = rig.write("s.json", scenario("steinhaus", CAKE))
    flags = ["--protocol", "selfridge-conway", "--broker", broker, "--transcript", "t.jsonl"]
    run = rig.fairwire("run", file, *flags, "--json", "--log", "json")
    result = run.result()
    assert (result["format"], result["status"], result["faults"]) == (1, "complete", [])
    assert_fair(result["allocation"], CAKE, envy_free=True)
    logs = [json.loads(line) for line in run.err.splitlines() if line.startswith("{")]
    assert len({entry["pid"] for entry in logs}) == 4
    verified = rig.fairwire("verify", "t.jsonl", "--json").result()
    assert verified["allocation"] == result["allocation"]
    assert "weights" not in (rig.folder / "t.jsonl").read_text()


@pytest.mark.parametrize(
    ("strategy", "kind"), [("silent", "timeout"), ("crashing", "left"), ("garbled", "malformed")]
)
def test_a_faulty_player_is_named_and_hurts_only_herself(rig, strategy, kind):
    timeout = 2 if strategy == "silent" else 1000
    given = scenario("selfridge-conway", CAKE, {1: strategy}, timeout=timeout)
    result = rig.fairwire("run", rig.write("s.json", given), "--json").result(3)
    assert result["status"] == "degraded"
    assert [(fault["player"], fault["kind"]) for fault in result["faults"]] == [("p1", kind)]
    assert_fair(result["allocation"], CAKE, envy_free=True, seats=[0, 2])


@pytest.mark.parametrize("order", ["abr", "rab", "bra", "rba"])
def test_three_terminals_in_any_order(rig, order):
    port = free_port()
    url = f"mqtt://127.0.0.1:{port}"
    for part in order:
        if part == "b":
            rig.embedded(port)
        elif part == "r":
            file = rig.write("s.json", scenario("cut-and-choose", [None, {"type": "unread"}]))
            referee = rig.start("referee", file, "--broker", url, "--json")
            referee.says(url)
        else:
            agents = [rig.agent(f"p{seat}", CAKE[seat], url, "--once") for seat in (0, 1)]
            for agent in agents:
                agent.says(url)
    result = referee.result()
    assert_fair(result["allocation"], CAKE[:2], envy_free=True)
    assert result["self_reported"] == ["p0", "p1"]
    assert [agent.finish().status for agent in agents] == [0, 0]
    assert "p0 gets" in agents[0].err


def test_a_run_says_whom_it_lacks_and_an_agent_reads_the_environment(rig):
    given = rig.write("s.json", scenario("steinhaus", [CAKE[0], None, None]))
    run = rig.start("run", given, "--json")
    url = run.says("referee on").split()[-1]
    run.says("waiting for p1 and p2")
    rig.agent("p1", CAKE[1], url)
    run.says("waiting for p2")
    file = str(rig.write("v.json", CAKE[2]))
    rig.start(
        "agent", env={"FAIRWIRE_BROKER": url, "FAIRWIRE_NAME": "p2", "FAIRWIRE_VALUATION": file}
    )
    result = run.result()
    assert_fair(result["allocation"], CAKE)
    assert result["self_reported"] == ["p1", "p2"]


def test_a_run_gives_up_on_a_remote_player_on_request(rig):
    given = rig.write("s.json", scenario("even-paz", [None]))
    result = rig.fairwire("run", given, "-o", "wait=0.3", "--json").result(1)
    assert result["reason"] == "p0 did not join within 0.3 s"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("run missing.toml", 2, "missing.toml: cannot be read"),
        ("run {birthday} --protocol evn-paz", 2, "did you mean 'even-paz'?"),
        ("run {birthday} -o timeout", 2, "NAME=VALUE"),
        ("run {birthday} --transcript no/such.jsonl", 2, "cannot create"),
        ("run {birthday} --broker {nowhere}", 1, "cannot reach a broker"),
        ("referee -p a --protocol even-paz --broker {nowhere} --connect-timeout 0", 1, "cannot"),
        ("agent --name a --valuation {ann} --broker {nowhere} --connect-timeout 0", 1, "cannot"),
        ("agent --name a --valuation {birthday} --broker {nowhere}", 2, "unknown key"),
        ("verify {birthday}", 2, "no transcript"),
        ("broker --port {taken}", 1, "already in use"),
    ],
)
def test_a_mistake_gets_one_line(rig, arguments, status, message):
    with socket.create_server(("127.0.0.1", 0)) as server:
        words = {
            "birthday": EXAMPLES / "birthday.toml",
            "ann": EXAMPLES / "ann.json",
            "nowhere": f"mqtt://127.0.0.1:{free_port()}",
            "taken": server.getsockname()[1],
        }
        done = rig.fairwire(*(word.format(**words) for word in arguments.split()))
    assert (done.status, done.out, done.err.count("\n")) == (status, "", 1), done.err
    assert message in done.err


def test_names_stay_text_in_the_terminal_whatever_its_code_page(rig):
    players = {"[bold]x[/]": CAKE[0], ":smile:": CAKE[1]}
    file = rig.write("s.json", {"protocol": "even-paz", "players": players})
    done = rig.fairwire("run", file, "--in-memory", env={"PYTHONIOENCODING": "ascii"})
    assert done.status == 0 and all(f"{name}'s" in done.out for name in players)


def test_every_command_has_an_example_and_help_loads_nothing_heavy(rig):
    from fairwire.cli import app

    for command in app.registered_commands:
        assert f"Example: fairwire {command.callback.__name__}" in command.callback.__doc__
    imports = rig.fairwire("run", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).err
    assert "fairwire.cli" in imports and "fairwire.protocols" not in imports


@pytest.mark.parametrize("command", ["tournament --csv", "demo --report", "conform x --junit"])
def test_an_output_does_not_replace_a_file_of_another_kind(rig, command):
    path = rig.write("mine", "precious")
    assert (rig.fairwire(*command.split(), path).status, path.read_text()) == (2, "precious")
