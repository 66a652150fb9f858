"""A provisioned Mosquitto, on loopback."""

import asyncio
import json
import signal
import socket
import tomllib
from contextlib import asynccontextmanager

import pytest

from fairwire.broker import topics
from fairwire.broker.access import find_broker
from fairwire.broker.link import Link
from fairwire.broker.mqtt import MqttConnection
from fairwire.broker.provisioning.certificates import issue
from fairwire.protocols.messages import Answer, encode
from rig.exact_cakes import assert_fair, constant, scenario
from rig.processes import free_port, need

CAKE = [constant([3, 1]), constant([1, 2])]
ZOE = "zo%C3%AB%2F%23"


def site(rig, *flags):
    port = free_port()
    names = ["-p", "ann", "-p", "zoë/#", "--host", "127.0.0.1", "--port", port]
    assert rig.fairwire("provision", "site", *names, *flags).status == 0
    broker = rig.spawn("sh", "-c", f"cd site/broker && exec {need('mosquitto')} -c mosquitto.conf")
    broker.says(" running")
    broker.file = lambda name: rig.folder / "site" / "parties" / f"{name}.toml"
    return broker


def agent(rig, file, seat=0, *more):
    return rig.start(
        "agent", "--broker", file, "--valuation", rig.write(f"{seat}.json", CAKE[seat]), *more
    )


def login(rig, file):
    """The same access as a connection file gives, through the environment."""
    fields = tomllib.loads(file.read_text())
    return fields["broker"], {
        "FAIRWIRE_USERNAME": fields["name"],
        "FAIRWIRE_PASSWORD_FILE": str(rig.write("password", fields["password"] + "\r\n")),
        "FAIRWIRE_CA_FILE": str(rig.write("ca.pem", fields["ca"])),
    }


@pytest.mark.parametrize("flags", [[], ["--client-certificates"]], ids=["password", "certificate"])
def test_a_run_over_tls_with_a_player_enrolled_later_and_no_password_anywhere(rig, flags):
    broker = site(rig, *flags)
    assert rig.fairwire("enrol", "site", "cy").status == 0
    assert "already enrolled" in rig.fairwire("enrol", "site", "cy").err
    broker.popen.send_signal(signal.SIGHUP)
    broker.says("Reloading")
    agents = [
        agent(rig, broker.file(name), seat, "--log", "json")
        for seat, name in enumerate([ZOE, "cy"])
    ]
    for each in agents:
        each.says("is online")
    online = rig.fairwire("who", "--broker", broker.file("observer"), "--json").result()
    assert online == {"cy": ["cake", "knives"], "zoë/#": ["cake", "knives"]}
    flags = [
        "-p",
        "zoë/#",
        "-p",
        "cy",
        "--protocol",
        "dubins-spanier",
        "-o",
        "tick=0",
        "--log",
        "text",
    ]
    run = rig.fairwire(
        "referee", "--broker", broker.file("referee"), *flags, "--json", "--transcript", "t"
    )
    assert_fair(run.result()["allocation"], CAKE)
    seen = [run.out, run.err, (rig.folder / "t").read_text(), *(each.err for each in agents)]
    seen += [str(process.cmdline()) for process in rig.alive()]
    for file in broker.file("").parent.iterdir():
        assert tomllib.loads(file.read_text())["password"] not in "".join(seen)
        assert file.stat().st_mode & 0o077 == 0
    assert "not empty" in rig.fairwire("provision", "site").err


def test_websockets_with_and_without_tls(rig):
    broker = site(rig, "--websocket-port", secure := free_port())
    _, env = login(rig, broker.file("observer"))
    assert rig.fairwire("who", "--broker", f"wss://127.0.0.1:{secure}", env=env).status == 0
    port = free_port()
    rig.mosquitto(
        settings=f"allow_anonymous true\nlistener {port} 127.0.0.1\nprotocol websockets\n"
    )
    file = rig.write("s.json", scenario("cut-and-choose", CAKE))
    result = rig.fairwire("run", file, "--broker", f"ws://127.0.0.1:{port}", "--json").result()
    assert_fair(result["allocation"], CAKE)


def test_who_tells_the_failures_apart(rig):
    url, env = login(rig, site(rig).file("observer"))
    other_ca = str(rig.write("other.pem", issue("other").certificate))
    for broker, change, words in [
        (url, {"FAIRWIRE_PASSWORD": "guess"}, "wrong password"),
        (url, {"FAIRWIRE_PASSWORD_FILE": "", "FAIRWIRE_USERNAME": ""}, "wants a login"),
        (url, {"FAIRWIRE_CA_FILE": other_ca}, "bad certificate"),
        (url, {"FAIRWIRE_CA_FILE": ""}, "bad certificate"),
        (url.replace("127.0.0.1", "localhost"), {}, "Hostname mismatch"),
        (url.replace("mqtts", "mqtt"), {}, "may want TLS"),
        (f"mqtts://127.0.0.1:{free_port()}", {}, "cannot reach"),
    ]:
        done = rig.fairwire("who", "--broker", broker, env=env | change)
        assert (done.status, done.err.count("\n")) == (1, 1) and words in done.err, done.err


def test_a_missing_client_certificate(rig):
    url, env = login(rig, site(rig, "--client-certificates").file("observer"))
    assert "client certificate" in rig.fairwire("who", "--broker", url, env=env).err


@asynccontextmanager
async def spying(file, will=None, filters=("#",)):
    access = find_broker(file)
    link = Link(access.name, MqttConnection(access.nodes))
    link.seen, deliver = [], link.connection.on_message

    def note(topic, payload):
        own = topic == topics.inbox(link.name, link.name)
        deliver(topic, payload) if own else link.seen.append(topic)

    link.connection.on_message, link.connection.will = note, will
    link.connection.filters.update(filters)
    async with link:
        yield link


async def test_nobody_reads_writes_dies_or_connects_as_another(rig, monkeypatch):
    broker = site(rig)
    monkeypatch.setattr("secrets.token_hex", lambda _: "sameclientid")
    async with spying(broker.file("referee")) as referee, spying(broker.file("ann")) as ann:
        async with spying(broker.file(ZOE), will=topics.presence("ann")) as spy:
            referee.send("ann", Answer("r", 1))
            await referee.settle()
            for topic in (
                topics.inbox("referee", "ann"),
                topics.presence("ann"),
                topics.broadcast("r", "referee"),
                topics.broadcast("r", spy.name),
                topics.inbox("referee", spy.name),
            ):
                spy.connection.publish(topic, encode(Answer("r", 2)))
            await spy.settle()
            socket.socket.shutdown(spy.connection._paho.socket(), 2)
            await asyncio.to_thread(broker.says, f"Client {ZOE} closed its connection")
        await referee.settle()
        await ann.settle()
    assert (spy.seen, ann.seen) == ([], [topics.inbox("ann", "referee")])
    assert referee.seen == [topics.inbox("referee", spy.name)]
    assert ann.connection.epoch == referee.connection.epoch == 1


def test_an_agent_serves_only_her_referees(rig):
    broker = site(rig)
    agent(rig, broker.file("ann")).says("is online")
    flags = ["-p", "ann", "--protocol", "even-paz", "--json"]
    result = rig.fairwire("referee", "--broker", broker.file(ZOE), *flags).result(1)
    assert "not among the referees" in result["reason"]


@pytest.mark.parametrize("secured", [False, True])
def test_a_second_agent_of_one_name_gives_way(rig, secured):
    if secured:
        broker = site(rig)
        ann, judge, more = broker.file("ann"), broker.file("referee"), []
    else:
        ann = judge = rig.mosquitto().url
        more = ["--name", "ann"]
    first = agent(rig, ann, 0, *more, "--log", "json")
    first.says("is online")
    referee = ["referee", "--broker", judge, "-p", "ann", "--protocol", "even-paz"]
    for _ in range(5 * secured):  # until she is no newcomer herself
        rig.fairwire(*referee)
    second = agent(rig, ann, 1, *more).finish()
    assert second.status == 1 and second.err.count("the name ann is in use") == 1
    assert rig.fairwire(*referee).status == 0 and first.popen.poll() is None
    events = [json.loads(line)["event"] for line in first.err.splitlines() if line.startswith("{")]
    assert events.count("connected") <= 1 + 2 * secured


def test_a_login_never_shows_in_a_repr(rig):
    rig.fairwire("provision", "site")
    access = find_broker(rig.folder / "site" / "parties" / "referee.toml")
    assert access.nodes[0].login.password not in repr(access)
