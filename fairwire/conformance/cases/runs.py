"""Section 3: runs."""

import asyncio
import time
from collections.abc import Awaitable, Callable

from fairwire.conformance.case import case
from fairwire.conformance.exam import Exam
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.goods.queries import Pick

_AT_ONCE = 8
_NO_CHECK = "it does not compare the sender with the run's referee"


@case("3.1-invite", "it does not handle `invite`, or knows only certain protocols")
async def invite(exam: Exam) -> None:
    await exam.referee.join(protocol="never-heard-of", players=[exam.subject.name, "zoë"])


@case("3.1-widest", "it limits the length of a run's id, or of the list of players")
async def widest(exam: Exam) -> None:
    players = [exam.subject.name, *(f"{n:02}{'é' * 98}" for n in range(63))]
    for run in ("0", exam.run.ljust(63, "_") + "A", exam.run.ljust(63, "_") + "a", "-"):
        referee = exam.party("referee")
        await referee.join(run=run, players=players)
        await referee.ask(exam.any_query(), run=run)


@case("3.1-invite-again", "it takes a repeated invite for a clash")
async def invite_again(exam: Exam) -> None:
    request = exam.referee.invite(id=0)
    for _ in range(2):
        await exam.referee.tell(request)
    await exam.referee.ask(exam.any_query())


@case("3.2-needs", "it joins without reading `needs`")
async def needs(exam: Exam) -> None:
    await exam.referee.rebuffed(exam.referee.invite(needs=["telepathy"]), "unsupported")


@case("3.3-unknown-run", "it answers queries without having been invited")
async def unknown_run(exam: Exam) -> None:
    await exam.referee.rebuffed(exam.referee.request(exam.any_query()), "unknown-run")


@case("3.3-then-invited", "it stores `unknown-run` as the reply to repeat")
async def then_invited(exam: Exam) -> None:
    exam.referee.send(request := exam.referee.request(exam.any_query()))
    await exam.referee.reply(request)
    await exam.referee.join()
    exam.referee.send(request)  # a second copy of the first reply is no fault (4.7)
    exam.judge(exam.any_query(), await exam.referee.value(request, passed_over="unknown-run"))


@case("3.4-strangers-query", _NO_CHECK)
async def strangers_query(exam: Exam) -> None:
    await exam.referee.join()
    request = exam.referee.request(exam.any_query())
    await exam.referee.call(request)
    await exam.party("stranger").rebuffed(request, "refused")


@case("3.4-strangers-invite", "a second invite takes the run over")
async def strangers_invite(exam: Exam) -> None:
    await exam.referee.join()
    await exam.party("stranger").rebuffed(exam.referee.invite(), "refused")
    await exam.referee.ask(exam.any_query())


@case("3.4-strangers-end", _NO_CHECK)
async def strangers_end(exam: Exam) -> None:
    await exam.referee.join()
    await exam.party("stranger").rebuffed(exam.referee.request("end", status="aborted"), "refused")
    await exam.referee.ask(exam.any_query())


@case("3.5-runs-at-once", "it remembers only its latest run")
async def runs_at_once(exam: Exam) -> None:
    referees = [exam.referee, exam.party("other")] * 8
    runs = [(referee, exam.new_run()) for referee in referees]
    for referee, run in runs:
        await referee.join(run=run, id=0)
    for referee, run in runs:
        await referee.ask(exam.any_query(), run=run, id=1)


@case("3.6-end", "it does not handle `end`, or exits at it")
async def end(exam: Exam) -> None:
    await exam.referee.join()
    await exam.referee.tell(exam.referee.request("end", status="complete", share=[]))
    await exam.referee.join(run=exam.new_run())


@case("3.6-end-again", "it replies `unknown-run` to an `end`")
async def end_again(exam: Exam) -> None:
    await exam.referee.tell(exam.referee.request("end", status="aborted"))


async def lives(
    exam: Exam, usual: int, what: str, step: Callable[[int], Awaitable[object]]
) -> None:
    """A few steps at a time. It stops early for an agent so slow that this would take minutes."""
    deadline = time.monotonic() + exam.settings.effort(5) * exam.timeout
    for first in range(0, exam.settings.effort(usual), _AT_ONCE):
        if time.monotonic() > deadline:
            exam.note = f"there was time for {first:,} {what} only"
            return
        steps = map(step, range(first, first + _AT_ONCE))
        for outcome in await asyncio.gather(*steps, return_exceptions=True):
            if isinstance(outcome, BaseException):
                exam.sent.append(("", f"that was after {first:,} {what}"))
                raise outcome


@case(
    "3.6-long-life",
    "it has room for a fixed number of runs, and does not free those that end",
    lengthy=True,
)
async def long_life(exam: Exam) -> None:
    async def one_run(_: int) -> None:
        run, referee = exam.new_run(), exam.party("referee")
        await referee.join(run=run)
        await referee.ask(exam.any_query(), run=run)
        await referee.tell(referee.request("end", run=run, status="complete"))

    await lives(exam, 300, "runs", one_run)


@case(
    "3.6-abandoned-runs",
    "when it has no more room it drops the new run, and not the oldest",
    lengthy=True,
)
async def abandoned_runs(exam: Exam) -> None:
    await lives(exam, 300, "runs that never ended", lambda _: exam.referee.join(run=exam.new_run()))
    for run in list(exam.open_runs)[-_AT_ONCE:]:
        await exam.referee.ask(exam.any_query(), run=run)


@case("4.2-long-run", "its store of answers fills up, or gives the answer to another id")
async def long_run(exam: Exam) -> None:
    def ask(number: int) -> Awaitable[object]:
        if "cake" in exam.subject.supports:
            return exam.referee.ask(Mark(((start := number % 97 / 100, start + 0.01),), 0.5))
        return exam.referee.ask(Pick((), (f"a{number}", f"b{number}")))

    await exam.referee.join()
    await lives(exam, 600, "queries in one run", ask)
