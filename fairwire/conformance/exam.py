"""One case's conversation with the agent, in raw messages, so that it can also be rude."""

import asyncio
import secrets
from collections.abc import Callable
from itertools import count
from random import Random
from typing import Any

import msgpack

from fairwire.broker import topics
from fairwire.conformance import honesty
from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure
from fairwire.conformance.settings import Settings
from fairwire.conformance.subject import Subject
from fairwire.errors import PlayerError
from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.goods.queries import Pick
from fairwire.protocols.query import CAPABILITIES, A, Query

_GRACE = 0.1  # seconds for a message that must not come, after a later one has
_LONGEST_QUEUE = 20  # timeouts for which we wait on an agent that is still answering earlier things
_LARGE = 2000  # bytes, past which a request gets as long as a referee would give it: five timeouts

Wanted = Callable[[dict[str, Any]], bool]


class Exam:
    def __init__(self, subject: Subject, settings: Settings, rng: Random, shape: Any) -> None:
        """Questions are made to fit `shape`, which is the agent's valuation if that is known."""
        self.subject, self.settings, self.rng, self.shape = subject, settings, rng, shape
        self.honest, self.timeout = settings.honest, settings.timeout
        self.run = self.new_run()
        self.sent: list[tuple[str, object]] = []  # by whom, and what
        self.note = ""
        self.ids = count(1)
        self.open_runs: dict[str, Party] = {}
        self.referee = self.party("referee")

    @staticmethod
    def new_run() -> str:
        return secrets.token_hex(6)

    def party(self, role: str, name: str | None = None) -> "Party":
        return Party(self, role, name or f"{role}~{secrets.token_hex(4)}")

    def any_query(self) -> Query[Any]:
        """One that this agent can answer."""
        if "cake" in self.subject.supports:
            return Mark(CAKE, 0.75)
        return Pick((), ("lamp", "piano", "desk"))

    def judge(self, query: Query[A], raw: object) -> A:
        try:
            answer = query.settle(raw)
        except PlayerError as error:
            expected, came = f"a legal answer, {query.expects}", f"{brief(raw)}: it {error}"
            raise Failure(
                expected, came, None, f"illegal {query.type}", False, query, raw
            ) from None
        if self.honest and (flaw := honesty.flaw(query, answer, self.subject.valuation)):
            raise Failure(
                f"an honest answer, such as {brief(query.honest(self.subject.valuation))}",
                f"{brief(raw)}: {flaw.words}",
                symptom=f"dishonest {query.type}",
                query=query,
                answer=answer,
            )
        return answer

    def nothing(self, what: str, seconds: float, about: str | None = None) -> Failure:
        """`about` is the type of the request that went unanswered."""
        subject = self.subject
        never = f"{about} is never answered" if about and about not in subject.answered else None
        if subject.blunder:
            return subject.blunder
        if subject.ended:
            crash = never or (subject.stderr[-1] if subject.stderr else None)
            return Failure(what, f"nothing: {subject.ended}", symptom=crash)
        return Failure(what, f"nothing within {seconds:g} s", symptom=never, silent=True)

    async def patiently(self, condition: Callable[[], Any], seconds: float) -> Any:
        """Time in which the agent works off earlier requests is not counted (4.5)."""
        subject = self.subject
        for _ in range(_LONGEST_QUEUE):
            replies = subject.replies
            found = await subject.until(lambda: subject.blunder or condition(), seconds)
            if subject.blunder:
                raise subject.blunder
            if found or subject.ended or subject.replies == replies:
                break
        return found

    async def end_runs(self) -> None:
        """So that no case leaves the next one less room."""
        ends = [
            (referee, referee.request("end", run=run, status="aborted"))
            for run, referee in self.open_runs.items()
        ]
        for referee, end in ends:
            referee.send(end)
        for referee, end in ends:
            await referee.reply(end)


class Party:
    """A referee, peer or stranger that the kit plays."""

    def __init__(self, exam: Exam, role: str, name: str) -> None:
        self._exam, self._subject, self._role, self.name = exam, exam.subject, role, name
        self.mail = exam.subject.mail[topics.inbox(name, exam.subject.name)]
        self._seconds = exam.timeout

    def send(self, message: dict[str, Any] | bytes, *, broadcast: bool = False) -> None:
        exam = self._exam
        topic = topics.inbox(self._subject.name, self.name)
        topic = topics.broadcast(exam.run, self.name) if broadcast else topic
        exam.sent.append((self._role, message))
        payload = message if isinstance(message, bytes) else msgpack.packb(message)
        self._seconds = exam.timeout * (5 if len(payload) > _LARGE else 1)
        match message:
            case {"type": "invite", "run": str(run)}:
                exam.open_runs.setdefault(run, self)
            case {"type": "end", "run": str(run)} if exam.open_runs.get(run) is self:
                del exam.open_runs[run]
        self._subject.publish(topic, payload)

    def request(self, kind: str | Query[Any], /, **fields: Any) -> dict[str, Any]:
        """A request, not yet sent, in the exam's run and with a new id."""
        body = {"type": kind} if isinstance(kind, str) else kind.fields()
        return {"run": self._exam.run, "id": next(self._exam.ids)} | body | fields

    def take(self, wanted: Wanted) -> dict[str, Any] | None:
        for message in self.mail:
            if wanted(message):
                self.mail.remove(message)
                return dict(message)
        return None

    async def expect(
        self, what: str, wanted: Wanted, about: str | None = None, *, longer: float = 0
    ) -> dict[str, Any]:
        seconds, before = self._seconds + longer, len(self.mail)
        if found := await self._exam.patiently(lambda: self.take(wanted), seconds):
            return dict(found)
        failure = self._exam.nothing(what, seconds, about)
        if len(self.mail) > before and failure.silent:
            failure.came += f", but {brief(self.mail[-1])}"
        raise failure

    async def expect_no(self, what: str, unwanted: Wanted) -> None:
        """An answer to a later request shows that the agent has read all that came before."""
        await self._exam.referee.join(run=self._exam.new_run())
        await asyncio.sleep(_GRACE)
        if found := self.take(unwanted):
            raise Failure(f"no {what}", brief(found))

    async def reply(self, request: dict[str, Any], passed_over: str = "") -> dict[str, Any]:
        """The first, as for a referee. An error with the code `passed_over` does not count."""

        def is_it(message: dict[str, Any]) -> bool:
            same = (message.get("run"), message.get("id")) == (request["run"], request["id"])
            is_reply = message["type"] in ("answer", "error")
            return same and is_reply and message.get("code") != passed_over

        reply = await self.expect(f"a reply with id {request['id']}", is_it, request["type"])
        if reply["type"] == "answer":
            self._subject.answered.add(request["type"])
        return reply

    async def value(self, request: dict[str, Any], passed_over: str = "") -> Any:
        """What answers a request that was already sent."""
        if (reply := await self.reply(request, passed_over))["type"] != "answer":
            raise Failure("an answer", brief(reply), symptom=f"{reply['code']} {request['type']}")
        return reply.get("value")

    async def call(self, request: dict[str, Any]) -> Any:
        self.send(request)
        return await self.value(request)

    async def tell(self, request: dict[str, Any]) -> None:
        if (value := await self.call(request)) is not None:
            raise Failure("the answer nil", brief(value), symptom=f"not nil {request['type']}")

    async def ask(self, query: Query[A], /, **fields: Any) -> A:
        return self._exam.judge(query, await self.call(self.request(query, **fields)))

    async def ask_each(self, queries: list[Query[Any]]) -> None:
        """Each stands by itself, so whichever goes wrong can be asked again, and made smaller."""
        for query in queries:
            try:
                await self.ask(query)
            except Failure as failure:
                failure.query = query
                raise

    async def rebuffed(self, request: dict[str, Any], *codes: str) -> None:
        self.send(request)
        reply = await self.reply(request)
        if reply["type"] != "error" or reply.get("code") not in codes:
            raise Failure(f"the error {' or '.join(codes)}", brief(reply))

    def invite(self, **fields: Any) -> dict[str, Any]:
        known = [need for need in CAPABILITIES if need in self._subject.supports]
        return self.request("invite", **{"protocol": "conformance", "needs": known} | fields)

    async def join(self, **fields: Any) -> None:
        await self.tell(self.invite(**fields))
