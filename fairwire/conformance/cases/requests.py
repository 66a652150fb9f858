"""Section 4: requests and replies."""

from typing import Any

from fairwire.conformance.case import case
from fairwire.conformance.exam import Exam
from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure, NotApplicable
from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.knife_queries import Halve
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.goods.queries import Pick
from fairwire.protocols.negotiation.queries import Declare
from fairwire.protocols.query import Query


@case("4.1-reply", "its reply lacks the request's run or id")
async def reply(exam: Exam) -> None:
    await exam.referee.join()
    await exam.referee.ask(exam.any_query(), id=4711)


@case("4.2-repeat", "it drops repeats, or works the answer out afresh")
async def repeat(exam: Exam) -> None:
    await exam.referee.join()
    requests = [exam.referee.request(exam.any_query()) for _ in range(16)]
    first = [await exam.referee.call(request) for request in requests]
    for request, earlier in zip(requests, first, strict=True):
        if (again := await exam.referee.call(request)) != earlier:
            raise Failure(f"{brief(earlier)}, as the first time", brief(again))


@case("4.2-same-id-other-run", "it stores replies by id alone, and not by run")
async def same_id_other_run(exam: Exam) -> None:
    cake = "cake" in exam.subject.supports
    for place in range(2):
        run, piece = exam.new_run(), ((0.6 * place, 0.6 * place + 0.2),)
        await exam.referee.join(run=run, id=0)
        query = Mark(piece, 0.5) if cake else Pick((), (f"a{place}", f"b{place}"))
        await exam.referee.ask(query, run=run, id=1)  # type: ignore[misc]


@case("4.3-any-order", "it expects ids to rise, or keeps them in 32 bits")
async def any_order(exam: Exam) -> None:
    await exam.referee.join(id=500)
    for number in (2**53 - 1, 2**32, 7, 0):
        await exam.referee.ask(exam.any_query(), id=number)


@case("4.3-burst", "it drops requests that come while it is busy")
async def burst(exam: Exam) -> None:
    await exam.referee.join()
    requests = [exam.referee.request(exam.any_query()) for _ in range(16)]
    for request in requests:
        exam.referee.send(request)
    for request in requests:
        exam.judge(exam.any_query(), await exam.referee.value(request))


@case("4.4-undeclared", "it tries queries that do not suit its valuation")
async def undeclared(exam: Exam) -> None:
    queries: list[Query[Any]] = [Mark(CAKE, 0.5), Halve((0.5,)), Pick((), ("a", "b")), Declare()]
    if not (foreign := [query for query in queries if query.needs not in exam.subject.supports]):
        raise NotApplicable("it supports everything")
    await exam.referee.join()
    for query in foreign:
        await exam.referee.rebuffed(exam.referee.request(query), "unsupported")
