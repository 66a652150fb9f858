"""The shape of most cases: join, ask, and judge the answers."""

from collections.abc import Iterable
from typing import Any

from fairwire.conformance.case import Check, case
from fairwire.conformance.exam import Exam
from fairwire.conformance.generated.queries import drawn
from fairwire.protocols.query import QUERIES, Query


def asks(name: str, cause: str, *queries: Query[Any], **how: Any) -> None:
    @case(name, cause, queries[0].needs, **how)
    async def check(exam: Exam) -> None:
        await exam.referee.join()
        await exam.referee.ask_each(list(queries))


def asking_drawn(kind: str) -> Check:
    async def check(exam: Exam) -> None:
        await exam.referee.join()
        await exam.referee.ask_each(drawn(kind, exam.shape, exam.rng, 1 + exam.settings.thorough))

    return check


def generates(clause: str, kind: str, languages: Iterable[str]) -> None:
    """A case for each language, with queries of one kind that the seed draws."""
    check = asking_drawn(kind)
    for language in languages:
        cause = (
            f"its {kind} goes wrong on what is shown above, or it misreads {language} valuations"
        )
        case(f"{clause}-generated-{language}", cause, QUERIES[kind].needs, language=language)(check)
