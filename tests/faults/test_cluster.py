"""A provisioned cluster of three real NATS servers, on loopback."""

import asyncio
import signal
import socket

import pytest

from fairwire.broker import topics
from fairwire.broker.access import find_broker
from fairwire.broker.address import spread
from fairwire.broker.client import admits
from fairwire.protocols.messages import Answer, encode
from rig.processes import free_port
from tests.broker.test_secured import spying
from tests.faults.plays import PLAYS, Play

PLAYERS = ["-p", "p0", "-p", "p1", "-p", "p2"]


async def is_whole(rig):
    """Wait until every node lets parties in."""
    for node in find_broker(rig.party_file("observer")).nodes:
        while not await admits(node, "observer"):  # noqa: ASYNC110
            await asyncio.sleep(0.2)


@pytest.mark.slow
@pytest.mark.parametrize("kind", PLAYS)
def test_each_node_in_turn_is_killed_in_mid_run(rig, kind):
    nodes = rig.cluster(*PLAYERS)
    asyncio.run(is_whole(rig))
    files = {seat: rig.party_file(f"p{seat}") for seat in range(3)}
    for number, node in enumerate(nodes, 1):
        play = Play(rig, kind, rig.party_file("referee"), via=files)
        referee = play.referee(timeout=10)
        play.in_full_swing()
        node.kill()
        play.check(referee)
        for agent in play.agents:
            agent.popen.terminate()
            agent.finish()
        (rig.folder / "t.jsonl").unlink()
        rig.node(number)
        asyncio.run(is_whole(rig))


@pytest.mark.slow
def test_a_node_that_freezes_under_a_player_costs_her_nothing(rig):
    """She takes two keep-alives to notice, which is longer than the timeout."""
    nodes = rig.cluster(*PLAYERS)
    asyncio.run(is_whole(rig))
    addresses = find_broker(rig.party_file("referee")).nodes
    first = {name: spread(addresses, name)[0] for name in ("referee", "p0", "p1", "p2")}
    frozen = next(node for node in first.values() if node != first["referee"])
    files = {seat: rig.party_file(f"p{seat}") for seat in range(3)}
    play = Play(rig, "queries", rig.party_file("referee"), via=files)
    referee = play.referee(timeout=10)
    play.in_full_swing()
    nodes[addresses.index(frozen)].popen.send_signal(signal.SIGSTOP)
    referee.says("players have 30 s to move")
    play.check(referee)


@pytest.mark.slow
async def test_the_access_rules_are_those_of_mosquitto_also_for_one_enrolled_later(rig):
    nodes = rig.cluster("-p", "ann", "--client-certificates")
    await is_whole(rig)
    assert rig.fairwire("enrol", "site", "zoë").status == 0
    for node in nodes:
        node.popen.send_signal(signal.SIGHUP)
        node.says("Reloaded server configuration")
    zoe = rig.party_file("zo%C3%AB")
    everything = [topics.EVERY_PRESENCE, topics.EVERY_BROADCAST]
    async with (
        spying(rig.party_file("referee"), filters=everything) as referee,
        spying(rig.party_file("ann"), filters=everything) as ann,
    ):
        async with spying(zoe, topics.presence("ann"), ["#", topics.inbox("ann")]) as spy:
            referee.send("ann", Answer("r", 1))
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
            while spy.connection.epoch < 2 or not (referee.seen and ann.seen):  # noqa: ASYNC110
                await asyncio.sleep(0.05)
        await referee.settle()
        await ann.settle()
    assert (spy.seen, ann.seen) == ([], [topics.inbox("ann", "referee")])
    assert referee.seen == [topics.inbox("referee", spy.name)]


def test_parties_pass_over_a_node_that_is_down_and_a_command_gets_one_url(rig, mosquitto):
    urls = f"mqtt://127.0.0.1:{free_port()},{mosquitto},mqtt://127.0.0.1:{free_port()}"
    given = PLAYS["queries"][0]
    command = {"command": ["sh", "-c", 'echo "$FAIRWIRE_BROKER" > url; exec fairwire agent']}
    given = given | {"players": [given["players"][0] | command, *given["players"][1:]]}
    run = rig.fairwire("run", rig.write("s.json", given), "--broker", urls, "--allow-code")
    assert (run.status, (rig.folder / "url").read_text()) == (0, f"{mosquitto}\n")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--node a --node b", "three nodes or more"),
        ("--node a:1 --node a:1 --node b", "a port of its own"),
        ("--node a --node b --node c -p J.Smith", "spell J.Smith without one"),
        ("--node a --node b --node c --host d", "neither --host"),
    ],
)
def test_a_cluster_that_cannot_work_is_not_written(rig, flags, words):
    done = rig.fairwire("provision", "site", *flags.split())
    assert (done.status, words in done.err, (rig.folder / "site").exists()) == (2, True, False)
