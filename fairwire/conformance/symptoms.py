"""Causes that the bytes on the wire show."""

import re
from typing import Any
from urllib.parse import unquote

from fairwire.broker import topics
from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure
from fairwire.conformance.trace import unpacked
from fairwire.protocols.messages import MESSAGES, Unreadable, decode
from fairwire.protocols.query import QUERIES

_UNRESERVED = re.compile(r"%(2D|2E|5F|7E)", re.IGNORECASE)


def of_greeting(data: bytes) -> str | None:
    """By the first bytes of its connection."""
    if b"\x00\x04MQTT\x05" in data[:12]:
        return "it speaks MQTT 5, and the wire is MQTT 3.1.1: set the protocol version to 4"
    if data.startswith(b"\x16\x03"):
        return "it starts TLS, though the URL says mqtt://"
    if data.startswith(b"GET "):
        return "it opens a WebSocket, though the URL says mqtt://"
    return None


def is_well_spelt(topic: str) -> bool:
    parsed = topics.parse(topic)
    return parsed is not None and (
        parsed.kind == "presence" or topics.level(parsed.target) == topic.split("/")[3]
    )


def of_topic(topic: str) -> str:
    if not re.match(rf"{topics.ROOT}/(presence|inbox|broadcast)/", topic):
        return f"its topics do not begin as section 1 has them, with {topics.ROOT}/"
    if needless := _UNRESERVED.search(topic):
        how = f"it writes {unquote(needless[0])} as {needless[0]}, and must leave it as it is"
    elif re.search(r"%([a-f][0-9a-fA-F]|[0-9A-F][a-f])", topic):
        how = "it writes hex digits in lower case"
    elif bare := re.search(r"[^A-Za-z0-9._~%/-]", topic):
        how = "it writes a space as +" if bare[0] == "+" else f"it leaves {bare[0]!r} as it is"
    elif "\ufffd" in unquote(topic):
        how = "it does not encode the UTF-8 bytes"
    else:
        how = "it leaves a / or a % as it is"
    return f"the encoding of names in topics (1.4): {how}"


def of_payload(payload: bytes) -> Failure | None:
    """Why a referee or peer could not read it. A type that they do not know is no fault."""
    try:
        decode(payload)
    except Unreadable as error:
        fields = unpacked(payload)
        kind = fields.get("type") if isinstance(fields, dict) else None
        if isinstance(kind, str) and kind not in MESSAGES and kind not in QUERIES:
            return None
        came, cause = f"{brief(fields)}: {error}", _why_unreadable(fields)
        return Failure("a message that can be read", came, cause, symptom=str(error))
    return None


def _why_unreadable(fields: Any) -> str | None:
    if isinstance(fields, bytes) and fields.lstrip().startswith(b"{"):
        return "it sends JSON, and the wire is msgpack (2.1)"
    if isinstance(fields, list):
        return "it packs a struct as an array, and a message must be a map (2.1)"
    if not isinstance(fields, dict):
        return "what it sends is not one msgpack map (2.1)"
    if any(isinstance(each, bytes) for each in (*fields, *fields.values())):
        return "it packs text as bin, and text must be str (2.1)"
    if "type" not in fields and "Type" in fields:
        return "its keys begin with capitals; name them in lower case (2.1)"
    for key in ("id", "number", "ledger", "searched", "exhausted"):
        if isinstance(fields.get(key), float):
            return f"it sends `{key}` as a float, and that must be an integer (2.1)"
    if any(value is None for key, value in fields.items() if key not in ("value", "knife")):
        return "it sends nil for a list or text that is empty; send [] or leave the field out"
    return None
