"""The specification in forms that programs read: its clauses, JSON Schemas and test vectors."""

import tomllib
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from fairwire.model.cake.piece import CAKE
from fairwire.protocols import messages
from fairwire.protocols.cake import knife_queries as knives
from fairwire.protocols.cake import queries as cake
from fairwire.protocols.cake import sweep
from fairwire.protocols.entering import Enter
from fairwire.protocols.goods import queries as goods
from fairwire.protocols.negotiation import deals
from fairwire.protocols.negotiation.messages import Confirm, Entry, Poll, Propose, Report
from fairwire.protocols.negotiation.queries import Declare, Quote
from fairwire.protocols.query import QUERIES, Query, adapter


@cache
def clauses() -> dict[str, str]:
    return tomllib.loads(files("fairwire.conformance").joinpath("clauses.toml").read_text("utf-8"))


def requirement(clause: str) -> str:
    return f"{clause} {clauses()[clause]}"


def schemas() -> dict[str, Any]:
    """A JSON Schema for each type of message, and for the value that answers each request."""
    numbered = adapter(messages.Numbered).json_schema()

    def message(name: str, kind: Any, header: dict[str, Any]) -> dict[str, Any]:
        schema = adapter(kind).json_schema()
        properties = {"type": {"const": name}, **header.get("properties", {})}
        return schema | {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "description": " ".join(kind.__doc__.split()),
            "properties": properties | schema.get("properties", {}),
            "required": ["type", *header.get("required", []), *schema.get("required", [])],
        }

    found = {name: message(name, kind, {}) for name, kind in messages.MESSAGES.items()}
    found |= {name: message(name, kind, numbered) for name, kind in QUERIES.items()}
    answers = {name: adapter(kind.answer_type).json_schema() for name, kind in QUERIES.items()}
    answers |= {name: {"type": "null"} for name in ("invite", "poll", "end")}
    answers |= {name: {"type": "boolean"} for name in ("propose", "confirm")}
    return {"messages": dict(sorted(found.items())), "answers": dict(sorted(answers.items()))}


def samples() -> list[messages.Message]:
    """One message of every type."""
    run, halves = "r1", (((0.0, 0.5),), ((0.5, 0.75), (0.875, 1.0)))
    terms = deals.Terms(
        0, {"ann": ("desk",), "zoë": ()}, {"ann": (), "zoë": ("desk",)}, {"ann": -2.5, "zoë": 2.5}
    )
    queries: list[Query[Any]] = [
        cake.Mark(CAKE, 0.25),
        cake.Cut(CAKE, 3),
        cake.Choose(halves),
        cake.Label(halves, 0.25, 1),
        cake.Diminish(halves[0], CAKE, 0.25, "left"),
        cake.Trim(halves),
        cake.Evaluate(halves),
        knives.Stop(CAKE, 0.5, 0.25),
        knives.Halve((0.0, 0.25)),
        knives.Call(((0.25, 0.625),)),
        goods.Pick(("desk",), ("piano", "lamp")),
        goods.Rank((("desk",), ())),
        goods.Reveal(("desk", "lamp")),
        goods.Appraise((("desk",), ("lamp",)), 0, ("desk", "lamp")),
        Declare(),
        Quote((("desk",), ())),
    ]
    answer = messages.Answer(run, 1, 0.125)
    return [
        messages.Presence(("cake", "knives")),
        messages.Invite(run, 0, "cut-and-choose", ("cake",), ("ann", "zoë")),
        *(messages.Ask(run, number, query) for number, query in enumerate(queries, 1)),
        answer,
        replace(answer, id=2**53 - 1, value=None),
        messages.Error(run, 1, "unsupported", "I do not support goods"),
        messages.Ping(run, 19),
        messages.LongReply(run, 13, 650_000),
        messages.Echo(7),
        messages.End(run, 17, "complete", halves[0]),
        sweep.Tick(run, 7, "halve", 0.25, cuts=(0.125, 0.5)),
        sweep.Hand(run, 7, False, 0.625),
        Poll(run, 18, 0, ("ann", "zoë"), (("desk",), ()), (), 1, "individual", "equal", 10.0),
        Propose(run, 1, terms),
        Confirm(run, 2, terms),
        Entry(run, 1, terms.after, terms.payments),
        Report(run, 1, 1, 1),
        messages.Ask(run, 20, Enter(("ann~1",), ({"type": "additive", "values": {"desk": 3}},))),
        messages.News(run, "cut-and-choose", ("ann", "zoë"), ("ann~r1", "zoë")),
    ]


def vectors() -> list[dict[str, Any]]:
    return [{"message": each.fields(), "hex": messages.encode(each).hex()} for each in samples()]
