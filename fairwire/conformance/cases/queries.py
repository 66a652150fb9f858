"""The shape of most cases: join, ask, and judge the answers."""

from typing import Any

from fairwire.conformance.case import case
from fairwire.conformance.exam import Exam
from fairwire.protocols.query import Query


def asks(name: str, cause: str, *queries: Query[Any]) -> None:
    @case(name, cause, queries[0].needs)
    async def check(exam: Exam) -> None:
        await exam.referee.join()
        for query in queries:
            await exam.referee.ask(query)
