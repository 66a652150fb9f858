"""Section 3: runs."""

from fairwire.conformance.case import case
from fairwire.conformance.exam import Exam

_NO_CHECK = "it does not compare the sender with the run's referee"


@case("3.1-invite", "it does not handle `invite`, or knows only certain protocols")
async def invite(exam: Exam) -> None:
    await exam.referee.join(protocol="never-heard-of", players=[exam.subject.name, "zoë"])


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
    exam.judge(exam.any_query(), await exam.referee.call(request))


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
