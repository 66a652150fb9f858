"""The messages that are not queries, and the bytes of all of them.

A message is a msgpack map with string keys, of which `type` names the kind. Unknown fields are
ignored. The sender is never a field: it is the last level of the topic.
"""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import msgpack
from pydantic import Field, ValidationError

from fairwire.errors import FairwireError
from fairwire.protocols.query import QUERIES, Index, Query, Text, adapter, first_problem
from fairwire.wording import printable, shown

LARGEST = 1 << 20
LARGEST_PACKET = LARGEST + 8192  # with its topic; what a broker must carry
BULKY = 16_000  # bytes past which a message holds up a narrow link for a noticeable time

# A run's id is a topic level, so it holds nothing that a topic would give a meaning to.
RunId = Annotated[str, Field(strict=True, pattern=r"^[A-Za-z0-9_-]{1,64}$")]

MESSAGES: dict[str, type["Message"]] = {}


class Message:
    type: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "type" in vars(cls):
            MESSAGES[cls.type] = cls

    def fields(self) -> dict[str, Any]:
        return {"type": self.type, **vars(self)}


@dataclass
class Presence(Message):
    """Retained while an agent is connected. Her last will, an empty payload, clears it."""

    supports: tuple[Text, ...]
    instance: Text | None = None  # tells two agents of one name apart

    type = "presence"


@dataclass
class Numbered(Message):
    """A request, sent again and again until it is answered, or the reply with the same id."""

    run: RunId
    id: Index


@dataclass
class Invite(Numbered):
    """Asks a player to join a run, whose referee is the sender. The answer is nil."""

    protocol: Text
    needs: tuple[Text, ...]
    players: tuple[Text, ...] = ()

    type = "invite"


@dataclass
class Ask(Numbered):
    """A query. On the wire its fields lie beside `run` and `id`, under its own type."""

    query: Query[Any]

    def fields(self) -> dict[str, Any]:
        return {**self.query.fields(), "run": self.run, "id": self.id}


@dataclass
class End(Numbered):
    """Tells a player that the run is over, and her `share`. The answer is nil."""

    status: Text
    share: Any = None

    type = "end"


@dataclass
class Answer(Numbered):
    """The reply to a request."""

    value: Any = None

    type = "answer"


@dataclass
class Error(Numbered):
    """In place of an answer: `unsupported`, `malformed`, `unknown-run`, `refused` or `failed`."""

    code: Text
    detail: Text = ""

    type = "error"


@dataclass
class Ping(Numbered):
    """Asks only for a reply. Any reply will do, so an agent need not know this type."""

    type = "ping"


@dataclass
class LongReply(Message):
    """Says that the reply to `request`, which follows at once, has `size` bytes."""

    run: RunId
    request: Index
    size: Annotated[Index, Field(le=LARGEST)]

    type = "long-reply"


@dataclass
class Echo(Message):
    """From a party to itself, to learn that the broker has passed on all that came before."""

    number: Index
    padding: Text = ""

    type = "echo"


@dataclass
class News(Message):
    """Broadcast for onlookers, during a run and at its end. It holds no answers and no values."""

    run: RunId
    protocol: Text
    players: tuple[Text, ...]
    addresses: tuple[Text, ...]
    goods: tuple[Text, ...] | None = None
    ledger: Index = 0
    bundles: tuple[tuple[Text, ...], ...] | None = None
    result: dict[Text, Any] | None = None

    type = "news"


class Refusal(Exception):
    """Raised by whoever handles a request. Its arguments are an `Error`'s code and detail."""


class Unreadable(FairwireError):
    """A payload that is no message. `reply` is set if it is a request that can be answered."""

    def __init__(self, detail: str, reply: Error | None = None) -> None:
        super().__init__(detail)
        self.reply = reply


def encode(message: Message) -> bytes:
    payload: bytes = msgpack.packb(message.fields(), default=_plain)
    if len(payload) > LARGEST:  # a broker would hang up on us
        kind = message.fields()["type"]
        raise FairwireError(f"a {kind} of {len(payload):,} bytes is past the limit of {LARGEST:,}")
    return payload


def _plain(value: Any) -> Any:
    """A strategy may well answer with a Fraction, or with numpy's numbers and arrays."""
    return value.tolist() if hasattr(value, "tolist") else float(value)


def decode(payload: bytes) -> Message:
    if len(payload) > LARGEST:
        raise Unreadable(f"{len(payload):,} bytes, past the limit of {LARGEST:,}")
    try:
        fields = msgpack.unpackb(payload)
    except (ValueError, TypeError, OverflowError):
        raise Unreadable("not msgpack") from None
    if not isinstance(fields, dict) or not isinstance(kind := fields.get("type"), str):
        raise Unreadable("not a map with a type")
    try:
        if kind in QUERIES:
            header = adapter(Numbered).validate_python(fields)
            return Ask(header.run, header.id, adapter(QUERIES[kind]).validate_python(fields))
        if kind in MESSAGES:
            message: Message = adapter(MESSAGES[kind]).validate_python(fields)
            return message
        code, detail = "unsupported", f"unknown message type {shown(kind)}"
    except ValidationError as error:
        code, detail = "malformed", printable(f"{kind}: {first_problem(error)}")
    raise Unreadable(detail, _error_for(fields, code, detail))


def _error_for(fields: dict[str, Any], code: str, detail: str) -> Error | None:
    if fields["type"] in (Answer.type, Error.type):
        return None  # two parties must never trade errors about each other's errors
    try:
        header = adapter(Numbered).validate_python(fields)
    except ValidationError:
        return None
    return Error(header.run, header.id, code, detail)
