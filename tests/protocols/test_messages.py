import math
import re

import msgpack
import pytest

from fairwire.errors import PlayerError
from fairwire.protocols.cake.queries import Choose, Cut, Diminish, Evaluate, Label, Mark, Trim
from fairwire.protocols.messages import LARGEST, Ask, Unreadable, decode, encode

HALF = ((0.0, 0.5),)
THREE = (HALF, ((0.5, 1.0),), ())
MARK = {"type": "mark", "run": "r", "id": 1, "piece": [[0, 1]], "share": 1}


def test_integers_pass_as_floats_and_unknown_fields_are_ignored():
    message = decode(msgpack.packb(MARK | {"novel": {"a": 1}}))
    assert message == Ask("r", 1, Mark(((0.0, 1.0),), 1.0)) == decode(encode(message))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"type": "dance"}, "unsupported"),
        ({"share": "0.5"}, "malformed"),
        ({"share": math.nan}, "malformed"),
        ({"piece": [[0.5, 0.2]]}, "malformed"),
        ({"piece": [[0, 0.6], [0.4, 1]]}, "malformed"),
        ({"run": "a/#"}, None),
        ({"type": "error", "code": 5}, None),
    ],
)
def test_a_bad_request_gets_an_error_if_it_can_be_answered(change, code):
    with pytest.raises(Unreadable) as caught:
        decode(msgpack.packb(MARK | change))
    assert (caught.value.reply and caught.value.reply.code) == code


@pytest.mark.parametrize(
    "payload",
    [b"", b"\xc1", b"\x91" * 5000, b"\xdd\xff\xff\xff\xff", b"\x81\x90\x01", bytes(LARGEST + 1)],
    ids=["empty", "reserved", "deep", "huge-list", "list-as-key", "oversized"],
)
def test_garbage_is_unreadable(payload):
    with pytest.raises(Unreadable):
        decode(payload)


@pytest.mark.parametrize(
    ("query", "answer", "kind", "detail"),
    [
        (Mark(HALF, 0.5), 1.3, "illegal", "marked 1.3, outside the piece [0, 0.5]"),
        (Mark(HALF, 0.5), math.nan, "malformed", "not a point"),
        (Mark(HALF, 0.5), False, "malformed", "not a point"),
        (Mark(HALF, 0.5), "\x1b[2J", "malformed", "'\\x1b[2J'"),
        (Cut(HALF, 3), [0.1], "illegal", "2 parts, not 3"),
        (Cut(HALF, 3), [0.3, 0.1], "illegal", "not from left to right"),
        (Choose(THREE), 3, "illegal", "numbered 0 to 2"),
        (Choose(THREE), -1, "malformed", "number of a piece"),
        (Label(THREE, 0.3, 2), [1, 1], "illegal", "2 different"),
        (Label(THREE, 0.3, 2), [1], "illegal", "2 different"),
        (Label(THREE, 0.3, 2), [1, 7], "illegal", "labelled piece 7"),
        (Diminish(HALF, HALF, 0.5, "left"), 0.6, "illegal", "outside"),
        (Trim(THREE), {"index": 1, "point": 0.2}, "illegal", "outside the piece [0.5, 1]"),
        (Trim(THREE), {"index": 2, "point": 0}, "illegal", "empty"),
        (Evaluate(THREE), [0.5], "illegal", "1 values for 3"),
        (Evaluate(THREE), [0.5, 2, 0], "illegal", "between 0 and 1"),
    ],
)
def test_an_answer_that_breaks_the_rules_is_named(query, answer, kind, detail):
    with pytest.raises(PlayerError, match=re.escape(detail)) as caught:
        query.settle(answer)
    assert caught.value.kind == kind


def test_a_rounding_error_past_the_end_is_forgiven():
    assert Mark(HALF, 1).settle(0.5000000000000001) == 0.5
