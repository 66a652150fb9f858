"""Garbage, floods, and long lives."""

import asyncio
import json
from contextlib import suppress

import msgpack
import psutil
from hypothesis import given, settings
from hypothesis import strategies as st

import fairwire
from fairwire.broker import topics
from fairwire.broker.onlooker import roll_call
from fairwire.conformance.specification import samples
from fairwire.errors import InputError, PlayerError
from fairwire.model.goods import formulas
from fairwire.protocols.messages import LARGEST, Answer, Ask, Invite, Unreadable, decode, encode
from rig.exact_cakes import scenario
from rig.links import party
from tests.faults.plays import CAKE, Play

leaves = st.none() | st.booleans() | st.integers(-(2**63), 2**64 - 1) | st.floats()
anything = st.recursive(
    leaves | st.text(max_size=5) | st.binary(max_size=5) | st.sampled_from([0, 1, 0.5, "desk"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3)
    ),
    max_leaves=8,
)
messages = st.sampled_from(samples())


@settings(max_examples=600)
@given(messages, st.data())
def test_the_decoder_gives_a_message_or_says_unreadable(message, data):
    fields, payload = message.fields(), bytearray(encode(message))
    altered = msgpack.packb(
        fields | {data.draw(st.sampled_from(list(fields))): data.draw(anything)}
    )
    at = data.draw(st.integers(0, len(payload) - 1))
    payload[at : at + data.draw(st.integers(0, 3))] = data.draw(st.binary(max_size=4))
    for each in (altered, bytes(payload)):
        try:
            read = decode(each)
        except Unreadable as error:
            assert str(error).isprintable()
        else:
            assert encode(decode(encode(read))) == encode(read)


@settings(max_examples=400)
@given(messages.filter(lambda each: isinstance(each, Ask)), anything)
def test_any_answer_is_legal_or_a_fault(ask, answer):
    with suppress(PlayerError):
        settled = ask.query.settle(answer)
        assert ask.query.settle(json.loads(json.dumps(settled))) == settled


@settings(max_examples=600)
@given(
    st.lists(st.sampled_from([*"ab()!&|\"'\\ -<>é\0", "->", "not", "true"]) | st.text(max_size=2))
)
def test_the_formula_parser_gives_a_formula_or_an_input_error(parts):
    try:
        formula = formulas.parse("".join(parts))
    except InputError as error:
        assert str(error).isprintable()
    else:
        again = formulas.parse(formulas.write(formula))
        for bundle in ("", "a", "b", "ab"):
            assert formulas.holds(again, set(bundle)) == formulas.holds(formula, set(bundle))


async def test_a_run_finishes_under_garbage_and_floods_which_are_counted(rig, mosquitto):
    play = await asyncio.to_thread(Play, rig, "queries", mosquitto)
    referee = play.referee("--name", "judge")
    await asyncio.to_thread(play.in_full_swing)
    junk = [b"\xc1", b"\x91" * 9999, bytes(LARGEST + 1), encode(Answer("old", 1)), *[b"\xc1"] * 900]
    async with party(mosquitto, "vandal") as vandal:
        for victim in ("judge", "p1"):
            for payload in junk:
                vandal.connection.publish(topics.inbox(victim, "vandal"), payload)
            await vandal.settle()
        for number in range(1100):  # more runs than an agent remembers
            vandal.send("p2", Invite(f"r{number}", 0, "even-paz", ()))
        await vandal.settle()
    result = await asyncio.to_thread(play.check, referee)
    assert result["dropped"]["flood"] > 500 and result["dropped"]["unreadable"] >= 3
    play.agents[1].popen.terminate()
    assert "flood" in (await asyncio.to_thread(play.agents[1].says, "messages dropped"))


async def test_five_hundred_runs_leave_memory_flat_and_nothing_retained(rig, mosquitto):
    agents = [rig.agent(f"p{seat}", CAKE[seat], mosquitto) for seat in (0, 1)]
    memory = []
    for batch in range(50):
        given = scenario(
            ["cut-and-choose", "dubins-spanier"][batch % 2], [None] * 2, tick=0, step=0.5
        )
        results = await asyncio.gather(
            *(fairwire.run_async(given, broker=mosquitto) for _ in range(10))
        )
        assert {result.status for result in results} == {"complete"}
        memory.append(max(psutil.Process(each.popen.pid).memory_info().rss for each in agents))
    assert memory[-1] - memory[9] < 1 << 20
    assert list(await roll_call(mosquitto)) == ["p0", "p1"]
    for agent in agents:
        agent.popen.terminate()
        agent.finish()
    async with party(mosquitto, "latecomer") as late:
        seen, deliver = [], late.connection.on_message
        late.connection.on_message = lambda at, data: (
            deliver(at, data) if "latecomer" in at else seen.append(at)
        )
        late.connection.subscribe("#")
        await late.settle()
    assert seen == []
