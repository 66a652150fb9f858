"""The kit's findings as text, JSON and JUnit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from fairwire.conformance.outcome import Outcome
from fairwire.wording import counted, listed

_STATUSES = ("passed", "failed", "known", "skipped")


def describe(outcome: Outcome, others: Sequence[str] = ()) -> str:
    """`others` are the cases that fail in the same way."""
    lines = [f"{outcome.status.upper()} {outcome.case} {outcome.note}".rstrip()]
    for label, text in outcome.details() + [("also fails", listed(others, 6))] * bool(others):
        lines.append(f"  {label:>12}  " + text.replace("\n", "\n" + " " * 16))
    return "\n".join(lines)


def as_text(outcomes: Sequence[Outcome]) -> str:
    failed = [outcome for outcome in outcomes if outcome.status == "failed"]
    parts = [
        describe(first, [each.case for each in failed if each.same_as == first.case]) + "\n"
        for first in failed
        if not first.same_as
    ]
    parts += [describe(each) for each in outcomes if each.status == "passed" and each.note]
    reasons = Counter(outcome.note for outcome in outcomes if outcome.status == "skipped")
    parts += [f"skipped {counted(count, 'case')}: {why}" for why, count in reasons.items()]
    tally = _tally(outcomes)
    return "\n".join([*parts, ", ".join(f"{tally[status]} {status}" for status in _STATUSES)])


def as_json(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    return {"format": 1, **_tally(outcomes), "cases": [asdict(outcome) for outcome in outcomes]}


def as_junit(outcomes: Sequence[Outcome]) -> bytes:
    tally = _tally(outcomes)
    totals = {"tests": len(outcomes), "failures": tally["failed"], "errors": 0}
    totals["skipped"] = tally["skipped"] + tally["known"]
    suite = Element("testsuite", {"name": "fairwire"} | {k: str(n) for k, n in totals.items()})
    for outcome in outcomes:
        section = f"section-{outcome.case.partition('.')[0]}"
        test = SubElement(
            suite, "testcase", classname=section, name=outcome.case, time=f"{outcome.seconds:.3f}"
        )
        if outcome.status == "failed":
            message = f"expected {outcome.expected}, but got {outcome.came}"
            SubElement(test, "failure", message=message).text = describe(outcome)
        elif outcome.status != "passed":
            SubElement(test, "skipped", message=outcome.note or "a known failure")
    document: bytes = tostring(suite, "utf-8", xml_declaration=True)
    return document


def _tally(outcomes: Sequence[Outcome]) -> dict[str, int]:
    return {status: sum(each.status == status for each in outcomes) for status in _STATUSES}
