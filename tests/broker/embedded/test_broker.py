"""The embedded broker. Where a test takes `broker`, Mosquitto shows that it expects no quirk."""

import signal
import socket
import sys
from contextlib import ExitStack
from random import Random

import aiomqtt
import pytest
from paho.mqtt.client import topic_matches_sub

from fairwire.broker.address import parse_url
from fairwire.broker.embedded.topic_tree import TopicTree
from rig.exact_cakes import constant
from rig.links import party, received
from rig.processes import PATIENCE

CONNECT = b"\x10\x0c\x00\x04MQTT\x04\x02\x00\x00\x00\x00"
ACCEPTED = b"\x20\x02\x00\x00"


def client(url, **how):
    return aiomqtt.Client("127.0.0.1", parse_url(url).port, **how)


def raw(url):
    return socket.create_connection(("127.0.0.1", parse_url(url).port), PATIENCE)


def test_the_tree_matches_topics_as_paho_does():
    rng, tree = Random(1), TopicTree()

    def levels(words):
        return "/".join(rng.choices(words, k=rng.randint(1, 4)))

    names = {levels(["a", "b", "", "$s"]) or "a" for _ in range(150)}
    patterns = {levels(["a", "b", "+", "$s"]) + rng.choice(["", "/#"]) for _ in range(150)} | {"#"}
    for pattern in patterns:
        tree.subscribe(pattern, pattern)
    for name in names:
        tree.retain(name, b"x")
        assert set(tree.subscribers(name)) == {p for p in patterns if topic_matches_sub(p, name)}
    for pattern in patterns:
        found = [name for name, _ in tree.retained(pattern)]
        assert sorted(found) == sorted(name for name in names if topic_matches_sub(pattern, name))
        tree.unsubscribe(pattern, pattern)
    for name in names:
        tree.retain(name, b"")
    assert not tree._root.below


async def test_every_qos_is_delivered_once_and_in_order(broker):
    async with client(broker) as reader, client(broker) as writer:
        await writer.publish("t/kept", b"kept", qos=1, retain=True)
        await reader.subscribe("t/+", qos=0)
        for qos in (2, 1, 0):
            await writer.publish("t/live", bytes([qos]), qos=qos)
        heard = [await anext(reader.messages) for _ in range(4)]
    assert [each.payload for each in heard] == [b"kept", b"\2", b"\1", b"\0"]
    assert [bool(each.retain) for each in heard] == [True, False, False, False]


async def test_a_session_that_is_not_clean_keeps_its_filters(broker):
    lasting = {"identifier": "ann", "clean_session": False}
    async with client(broker, **lasting) as first:
        await first.subscribe("t")
    async with client(broker, **lasting) as again:
        await again.publish("t", b"still")
        assert (await anext(again.messages)).payload == b"still"


async def test_a_frozen_agent_goes_offline_and_comes_back(rig):
    url = rig.embedded().url
    flags = ["--name", "ann", "--valuation", rig.write("v.json", constant([1])), "--broker", url]
    agent = rig.start("agent", *flags, env={"FAIRWIRE_KEEPALIVE": "1"})
    async with party(url, "watcher") as watcher:
        watcher.watch_presence(lambda *news: watcher.inbox.put_nowait(news))
        assert await received(watcher)
        agent.popen.send_signal(signal.SIGSTOP)
        assert await received(watcher) is None
        agent.popen.send_signal(signal.SIGCONT)
        assert await received(watcher)


def test_it_takes_more_clients_than_its_shell_allows_open_files(rig):
    start = 'ulimit -Sn 64; exec "$0" -m fairwire broker --port 0'
    url = rig.spawn("bash", "-c", start, sys.executable).says("listening at").split()[-1]
    with ExitStack() as stack:
        for _ in range(200):
            (connection := stack.enter_context(raw(url))).sendall(CONNECT)
            assert connection.recv(4) == ACCEPTED


@pytest.mark.parametrize(
    ("sent", "reply"),
    [
        (b"GET / HTTP/1.1\r\n" * 9, b""),
        (CONNECT.replace(b"MQTT\x04", b"MQTT\x05"), b"\x20\x02\x00\x01"),
        (CONNECT + b"\x30\xff\xff\xff\x7f", ACCEPTED),
        (CONNECT + b"\x30\x03\x00\x01#", ACCEPTED),
        (CONNECT + b"\x30\x03\x00\x09a", ACCEPTED),
        (CONNECT + CONNECT, ACCEPTED),
    ],
    ids=["http", "mqtt-5", "too-large", "wildcard", "short", "connects-twice"],
)
def test_it_hangs_up_on_a_client_who_breaks_the_protocol_and_goes_on(rig, sent, reply):
    broker = rig.embedded()
    with raw(broker.url) as rude, rude.makefile("rb") as replies:
        rude.sendall(sent)
        assert replies.read() == reply
    with raw(broker.url) as polite:
        for byte in CONNECT:
            polite.sendall(bytes([byte]))
        assert polite.recv(4) == ACCEPTED
    assert "Traceback" not in broker.err
