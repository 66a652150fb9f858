"""Brokers that limit, refuse or differ. Each cause gets its own message, and nobody is blamed."""

import asyncio
import signal
import sys
from contextlib import asynccontextmanager

import pytest

import fairwire
from fairwire.broker.embedded import sessions
from fairwire.broker.onlooker import roll_call
from rig.enumeration import additive_market
from rig.exact_cakes import assert_fair, constant, scenario
from rig.simulator.schedules import with_long_reveal
from tests.broker.test_secured import agent, site

OPEN = "allow_anonymous true\n"
EVEN = constant([1])


@pytest.mark.parametrize("limit", ["max_packet_size", "message_size_limit"])
def test_a_reply_past_the_brokers_limit(rig, limit):
    """Under the first Mosquitto hangs up, and under the second it drops the message in silence."""
    broker = rig.mosquitto(settings=f"{OPEN}{limit} 131072\n")
    given = rig.write("s.json", with_long_reveal(additive_market([[1, 2], [2, 1]]), 300_000))
    run = ["run", given, "--broker", broker.url, "--json", "--transcript", "t", "-o", "timeout=60"]
    result = rig.fairwire(*run).result(1)
    assert "does not carry a message of 30" in result["reason"] and result["faults"] == []
    broker.kill()
    rig.mosquitto(broker.port)
    assert rig.fairwire(*run, "--resume").result()["optimal"]


def test_a_query_past_the_limit_is_not_taken_for_a_name_in_use(rig):
    url = rig.mosquitto(settings=f"{OPEN}max_packet_size 20000\n").url
    goods = [f"{number:090}" for number in range(300)]
    players = {"ann": {"type": "additive", "values": {}}}
    given = rig.write("s.json", {"protocol": "round-robin", "goods": goods, "players": players})
    done = rig.fairwire("run", given, "--broker", url, "--json", env={"FAIRWIRE_PASSWORD": "any"})
    assert "which the pick of ann needs" in done.result(1)["reason"]


def test_a_broker_that_retains_nothing(rig):
    url = rig.mosquitto(settings=f"{OPEN}retain_available false\n").url
    for done in (rig.agent("ann", EVEN, url).finish(), rig.fairwire("who", "--broker", url)):
        assert done.status == 1 and "does not keep retained messages" in done.err


def test_access_rules_that_hide_presences_in_silence(rig):
    rules = rig.write("acl", "topic readwrite fairwire/1/inbox/#\ntopic write fairwire/1/#\n")
    url = rig.mosquitto(settings=f"{OPEN}acl_file {rules}\n").url
    assert "does not let this user read who is online" in rig.fairwire("who", "--broker", url).err
    assert fairwire.run(scenario("even-paz", [EVEN] * 2), broker=url).status == "complete"


def test_a_removed_player_is_told_and_is_no_longer_online(rig):
    broker = site(rig)
    (ann := agent(rig, broker.file("ann"))).says("is online")
    passwords = rig.folder / "site" / "broker" / "passwords"
    lines = passwords.read_text().splitlines(keepends=True)
    passwords.write_text("".join(line for line in lines if not line.startswith("ann:")))
    broker.popen.send_signal(signal.SIGHUP)
    assert ann.finish().status == 1 and "no longer accepts the login of ann" in ann.err
    assert rig.fairwire("who", "--broker", broker.file("observer"), "--json").result() == {}


def test_provisioning_as_a_user_without_a_name(rig):
    nameless = "import os; os.getuid = lambda: 54321; from fairwire.cli import main; main()"
    unset = dict.fromkeys(["LOGNAME", "USER", "LNAME", "USERNAME"], "")
    done = rig.spawn(sys.executable, "-c", nameless, "provision", "site", env=unset).finish()
    assert done.status == 0
    assert "\nuser " not in (rig.folder / "site" / "broker" / "mosquitto.conf").read_text()


def test_dots_on_nats(rig):
    url = rig.nats().url
    referee = rig.fairwire("referee", "-p", "J. Smith", "--protocol", "even-paz", "--broker", url)
    for done in (rig.agent("J. Smith", EVEN, url).finish(), referee):
        assert done.status == 1 and "takes '.' for a separator" in done.err
    ours = fairwire.Scenario("even-paz", {"J. Smith": EVEN, "Ph.D.": EVEN})
    assert_fair(fairwire.run(ours, broker=url).allocation, [EVEN] * 2)


@asynccontextmanager
async def altered(session=sessions.Session, broker=None):
    """The embedded broker, with another broker's habits."""
    broker, loop = broker or sessions.Broker(), asyncio.get_running_loop()
    server = await loop.create_server(lambda: session(broker), "127.0.0.1", 0)
    yield f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    server.close()
    for each in list(broker.sessions):
        each.hang_up()


@asynccontextmanager
async def online(name, url):
    serving = asyncio.create_task(fairwire.serve_async("honest", EVEN, name=name, broker=url))
    result = await fairwire.run_async(fairwire.Scenario("even-paz", {name: None}), broker=url)
    assert result.status == "complete"
    yield
    serving.cancel()
    await asyncio.wait([serving])


async def test_the_habits_of_rabbitmq():
    broker = sessions.Broker()
    route, subscribe, retained = broker.route, broker.tree.subscribe, broker.tree.retained
    broker.route = lambda message: route(message._replace(topic=message.topic.replace(".", "/")))
    broker.tree.subscribe = lambda who, pattern: subscribe(who, pattern.replace(".", "/"))
    broker.tree.retained = lambda pattern: () if "+" in pattern else retained(pattern)
    async with altered(broker=broker) as url:
        with pytest.raises(fairwire.BrokerError, match="for a separator"):
            await fairwire.serve_async("honest", EVEN, name="J. Smith", broker=url)
        waiting = fairwire.Scenario("even-paz", {"J. Smith": None})
        assert "for a separator" in (await fairwire.run_async(waiting, broker=url)).reason
        async with online("ann", url):
            with pytest.raises(fairwire.BrokerError, match="nothing retained to a wildcard"):
                await roll_call(url)
            assert list(await roll_call(url, ["ann", "bob"])) == ["ann"]


async def test_a_broker_that_is_unavailable_at_first_is_tried_again(rig, capfd):
    refusals = iter([True] * 3)

    class Starting(sessions.Session):
        def _connect(self, fields):
            self._turn_away(3) if next(refusals, False) else super()._connect(fields)

    async with altered(Starting) as url:
        started = rig.agent("ann", EVEN, url)
        await asyncio.to_thread(started.says, "not available at the moment")
        await asyncio.to_thread(started.says, "ann is online")


async def test_a_refused_presence_filter(monkeypatch, capfd):
    monkeypatch.setattr(sessions, "is_filter", lambda pattern: "/presence/" not in pattern)
    async with altered() as url, online("ann", url):
        assert "does not let ann read who is online" in capfd.readouterr().err
        with pytest.raises(fairwire.BrokerError, match="read who is online"):
            await roll_call(url)
