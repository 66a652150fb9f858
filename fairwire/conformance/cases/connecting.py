"""Section 1: connecting."""

import asyncio
import os
import signal
import sys
from contextlib import suppress
from typing import Any

import msgpack

from fairwire.broker import topics
from fairwire.broker.mqtt import MqttConnection
from fairwire.conformance import symptoms
from fairwire.conformance.case import case
from fairwire.conformance.exam import Exam
from fairwire.conformance.excerpts import brief
from fairwire.conformance.generated import names
from fairwire.conformance.outcome import Failure, NotApplicable
from fairwire.conformance.trace import unpacked
from fairwire.protocols.query import CAPABILITIES, unfounded

_RETURN, _BETWEEN_TRIES = 3.0, 5.0  # seconds that clause 1.6 allows


async def retained(exam: Exam, topic: str) -> list[Any]:
    """What a newcomer to the broker is sent on a topic."""
    found, done = [], asyncio.Event()
    echo = topics.inbox(exam.referee.name, exam.referee.name)
    newcomer = MqttConnection(exam.subject.broker)
    newcomer.filters = {topic, echo}
    newcomer.on_message = lambda at, data: (
        done.set() if at == echo else found.append(unpacked(data))
    )
    await newcomer.open()
    try:
        newcomer.publish(echo, b"")
        await asyncio.wait_for(done.wait(), 10)
    finally:
        await newcomer.close()
    return found


async def lose_connection(exam: Exam, outage: float = 0) -> None:
    """Cut the agent's connection, keep the broker away for `outage`, and wait for its return."""
    subject, known = exam.subject, len(exam.subject.presences)
    assert subject.relay
    away = f", and kept the broker away for {outage:g} s" * bool(outage)
    exam.sent.append(("", f"the kit cut the agent's connection{away}"))
    subject.relay.cut()
    connections = subject.relay.connections
    if outage:
        await subject.relay.go_away(outage)
    try:
        patience = (_BETWEEN_TRIES if outage else _RETURN) + exam.timeout
        await subject.arrival(patience, known)
        while subject.relay.connections == connections:  # that was still on its way from before
            await subject.arrival(patience, len(subject.presences))
    except Failure as failure:
        symptom = None if outage else "it does not come back"
        raise Failure("its presence again", failure.came, None, symptom, failure.silent) from None


@case("1.1-presence", "the presence is not a msgpack map of type `presence`")
async def presence(exam: Exam) -> None:
    found = exam.subject.presence
    if unreadable := symptoms.of_payload(
        found if isinstance(found, bytes) else msgpack.packb(found)
    ):
        raise unreadable
    if found.get("type") != "presence":
        raise Failure("a map with type 'presence'", brief(found))


@case("1.1-inbox", "it has not subscribed to its inbox, or replies on another topic")
async def inbox(exam: Exam) -> None:
    exam.referee.send(invite := exam.referee.invite())
    await exam.referee.reply(invite)


@case("1.2-retained", "the presence is published without the retain flag")
async def presence_is_retained(exam: Exam) -> None:
    if not await retained(exam, topics.presence(exam.subject.name)):
        raise Failure("its presence, for a client that subscribes later", "nothing")


@case("1.3-capabilities", "`supports` is missing, misspelt or incomplete")
async def capabilities(exam: Exam) -> None:
    supports = exam.subject.supports
    if not any(each in supports for each in CAPABILITIES) or unfounded(supports):
        expected = "supports with cake or goods; knives only with cake, negotiation only with goods"
        raise Failure(expected, brief(exam.subject.presence))


@case("1.4-awkward-referee", "it decodes the sender's name, and does not encode it the same again")
async def awkward_referee(exam: Exam) -> None:
    for name in (each for each in names.OF_PLAYERS if each != exam.subject.name):
        await exam.party("referee", name).join(run=exam.new_run())


@case("1.5-last-will", "it sets no last will, or one that is not empty", started=True)
async def last_will(exam: Exam) -> None:
    known = len(exam.subject.presences)
    with suppress(Failure):  # that is for clause 1.6 to report
        await lose_connection(exam)
    if not await exam.subject.until(lambda: None in exam.subject.presences[known:], exam.timeout):
        raise Failure(
            "an empty payload on its presence topic", brief(exam.subject.presences[known:])
        )


@case("1.6-reconnects", "it does not reconnect, or subscribes only once", started=True)
async def reconnects(exam: Exam) -> None:
    await lose_connection(exam)
    await exam.referee.join()
    await exam.referee.ask(exam.any_query())


@case(
    "1.6-outage",
    "it gives up when a try to reconnect fails, or waits too long",
    started=True,
    lengthy=True,
)
async def outage(exam: Exam) -> None:
    await lose_connection(exam, 15.0 if exam.settings.thorough else _RETURN + 0.5)
    await exam.referee.join()
    await exam.referee.ask(exam.any_query())


@case(
    "1.6-again-and-again",
    "it reconnects a few times only",
    started=True,
    lengthy=True,
    thorough=True,
)
async def again_and_again(exam: Exam) -> None:
    for _ in range(6):
        await reconnects(exam)


@case("1.7-sigterm", "it disconnects cleanly without clearing its presence", started=True)
async def sigterm(exam: Exam) -> None:
    subject = exam.subject
    assert subject.pid
    if sys.platform == "win32":
        raise NotApplicable("Windows has no SIGTERM")
    exam.sent.append(("", "the kit sent SIGTERM"))
    # To the group that we started it in, since a command may be a wrapper around the agent.
    with suppress(ProcessLookupError, PermissionError):  # the latter is macOS's word for the former
        os.killpg(os.getpgid(subject.pid), signal.SIGTERM)
    await subject.until(lambda: False, exam.timeout)
    for _ in range(10):
        if not (left := await retained(exam, topics.presence(subject.name))):
            return
        await asyncio.sleep(exam.timeout / 20)
    raise Failure("no retained presence", brief(left), silent=True)
