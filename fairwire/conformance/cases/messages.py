"""Section 2: messages."""

import msgpack

from fairwire.broker import topics
from fairwire.conformance.case import case
from fairwire.conformance.cases.connecting import retained
from fairwire.conformance.exam import Exam
from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure
from fairwire.conformance.specification import samples
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.messages import LARGEST, Ask
from fairwire.protocols.negotiation.messages import Poll

_SOME_FIELDS = "it checks some of a request's fields only"


@case("2.1-not-retained", "it publishes replies with the retain flag")
async def not_retained(exam: Exam) -> None:
    await exam.referee.join()
    if left := await retained(exam, topics.inbox(exam.referee.name, exam.subject.name)):
        raise Failure("nothing retained in the referee's inbox", brief(left))


@case("2.2-unknown-fields", "it rejects fields that it does not know")
async def unknown_fields(exam: Exam) -> None:
    await exam.referee.join(colour="red")
    await exam.referee.ask(exam.any_query(), later={"nested": [1, None, b"\xff"]})


@case("2.3-integers", "it takes only floats for numbers", "cake")
async def integers(exam: Exam) -> None:
    await exam.referee.join()
    await exam.referee.ask(Mark(((0, 1),), 1))


@case("2.3-wide-integers", "its msgpack reader takes integers of certain widths only")
async def wide_integers(exam: Exam) -> None:
    await exam.referee.join()
    for prefix, width in ((0xCC, 1), (0xCD, 2), (0xCE, 4), (0xCF, 8), (0xD0, 1), (0xD3, 8)):
        request = exam.referee.request(query := exam.any_query())
        usual = b"\xa2id" + bytes([request["id"]])
        wide = b"\xa2id" + bytes([prefix]) + request["id"].to_bytes(width)
        exam.referee.send(msgpack.packb(request).replace(usual, wide, 1))
        exam.judge(query, await exam.referee.value(request))


@case("2.3-single-floats", "its msgpack reader lacks 32-bit floats", "cake")
async def single_floats(exam: Exam) -> None:
    await exam.referee.join()
    request = exam.referee.request(query := Mark(((0.0, 0.75),), 0.25))
    exam.referee.send(msgpack.packb(request, use_single_float=True))
    exam.judge(query, await exam.referee.value(request))


@case(
    "2.4-unknown-type", "it has no fallback for types, or looks them up among an object's members"
)
async def unknown_type(exam: Exam) -> None:
    await exam.referee.join()
    for kind in ("dance", "constructor", "__init__"):
        await exam.referee.rebuffed(exam.referee.request(kind), "unsupported")


@case("2.5-missing-field", "it does not check that a request's fields are there")
async def missing_field(exam: Exam) -> None:
    await exam.referee.join()
    await exam.referee.rebuffed(exam.referee.request(exam.any_query().type), "malformed")


@case("2.5-wrong-type", "it does not check the types of a request's fields")
async def wrong_type(exam: Exam) -> None:
    await exam.referee.join()
    await exam.referee.rebuffed(
        exam.referee.request(exam.any_query(), piece=7, goods=7), "malformed"
    )


def _lookalike(value: object) -> object:
    """Of another type, which a lax check would take for the right one."""
    if isinstance(value, list | tuple):
        return [{}] * (len(value) or 1)
    return True if isinstance(value, str) else str(value)


@case("2.5-every-field-of-cake", _SOME_FIELDS, "cake", thorough=True)
@case("2.5-every-field-of-goods", _SOME_FIELDS, "goods", thorough=True)
async def every_field(exam: Exam) -> None:
    await exam.referee.join()
    supports = exam.subject.supports
    requests = [
        each.query.fields()
        for each in samples()
        if isinstance(each, Ask) and each.query.needs in supports and each.query.type != "quote"
    ]
    if "negotiation" in supports:
        state = (exam.subject.name, "bob"), (("desk",), ()), (), 1, "individual", "equal", 10.0
        requests.append(Poll(exam.run, 0, 0, *state).fields())
    for fields in [*requests, {"type": "invite", "protocol": "conformance", "needs": []}]:
        for key in sorted(fields.keys() - {"type", "run", "id"}):
            rest = {name: value for name, value in fields.items() if name != key}
            wrongs: list[dict[str, object]] = [{}, {key: {}}, {key: _lookalike(fields[key])}]
            for wrong in wrongs:
                await exam.referee.rebuffed(
                    rest | wrong | exam.referee.request(fields["type"]), "malformed"
                )


def outlives(name: str, *payloads: bytes, broadcast: bool = False) -> None:
    @case(name, "an error in decoding or handling a message is not caught")
    async def check(exam: Exam) -> None:
        await exam.referee.join()
        for payload in payloads:
            exam.referee.send(payload, broadcast=broadcast)
        await exam.referee.ask(exam.any_query())


outlives("2.6-not-msgpack", b"\xc1", b'{"type": "invite"}', b"\x82\xa4type", b"\xa2\xff\xfe")
outlives("2.6-empty", b"")
outlives("2.6-not-a-map", *map(msgpack.packb, (None, 7, "invite", [1, 2])))
outlives("2.6-no-header", *map(msgpack.packb, ({}, {"type": 5}, {"type": "invite", "run": []})))
outlives("2.6-odd-keys", msgpack.packb({1: 2}), msgpack.packb({"__proto__": {"type": "end"}}))
outlives("2.6-deep", b"\x91" * 100_000 + b"\x00")
outlives("2.6-false-length", b"\xdd\x00\xff\xff\xff", b"\xdb\xff\xff\xff\xff")
outlives("2.6-broadcasts", b"\xc1", msgpack.packb({"type": "fanfare"}), broadcast=True)
outlives("2.7-oversized", msgpack.packb({"type": "invite", "padding": "x" * (2 * LARGEST)}))


@case("2.7-largest", "it does not read a message of exactly 1,048,576 bytes")
async def largest(exam: Exam) -> None:
    await exam.referee.join()
    request = exam.referee.request(query := exam.any_query(), padding="x" * LARGEST)
    request["padding"] = "x" * (2 * LARGEST - len(msgpack.packb(request)))  # to the very byte
    exam.judge(query, await exam.referee.call(request))


@case("2.8-no-reply-to-replies", "it takes a reply for a request of unknown type")
async def no_reply_to_replies(exam: Exam) -> None:
    await exam.referee.join(id=(joining := 0))
    for kind, fields in (("answer", {"value": 1}), ("error", {"code": "failed"}), ("error", {})):
        exam.referee.send(exam.referee.request(kind, **fields))
    await exam.referee.expect_no("reply", lambda m: m["run"] == exam.run and m.get("id") != joining)


@case("2.9-sender", "it believes a field of the payload about who sent it")
async def sender(exam: Exam) -> None:
    await exam.referee.join()
    stranger = exam.party("stranger")
    claims = dict.fromkeys(("from", "sender", "referee", "reply_to"), exam.referee.name)
    await stranger.rebuffed(stranger.request(exam.any_query(), **claims), "refused")
