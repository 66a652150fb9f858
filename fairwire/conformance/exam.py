"""One case's conversation with the agent, in raw messages, so that it can also be rude."""

import asyncio
import reprlib
import secrets
from collections.abc import Callable
from itertools import count
from typing import Any

import msgpack

from fairwire.broker import topics
from fairwire.conformance import honesty
from fairwire.conformance.outcome import Failure
from fairwire.conformance.subject import Subject
from fairwire.errors import PlayerError
from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.goods.queries import Pick
from fairwire.protocols.query import A, Query
from fairwire.wording import printable

_GRACE = 0.15  # seconds for a message that must not come, after a later one has

_brief = reprlib.Repr()
_brief.maxdict = _brief.maxlist = _brief.maxtuple = 12
_brief.maxstring = _brief.maxother = 60


def brief(value: object) -> str:
    return printable(_brief.repr(value), 500)


class Exam:
    def __init__(self, subject: Subject, *, honest: bool, timeout: float) -> None:
        self.subject, self.honest, self.timeout = subject, honest, timeout
        self.run = self.new_run()
        self.sent: list[str] = []
        self.ids = count(1)
        self.referee = self.party("referee")

    @staticmethod
    def new_run() -> str:
        return secrets.token_hex(6)

    def party(self, role: str) -> "Party":
        return Party(self, f"{role}-{secrets.token_hex(4)}")

    def any_query(self) -> Query[Any]:
        """One that this agent can answer."""
        if "cake" in self.subject.supports:
            return Mark(CAKE, 0.75)
        return Pick((), ("lamp", "piano", "desk"))

    def judge(self, query: Query[A], raw: object) -> A:
        try:
            answer = query.settle(raw)
        except PlayerError as error:
            raise Failure(f"a legal answer, {query.expects}", f"{brief(raw)}: it {error}") from None
        if self.honest and (complaint := honesty.complaint(query, answer, self.subject.valuation)):
            raise Failure(
                f"an honest answer, such as {brief(query.honest(self.subject.valuation))}",
                f"{brief(raw)}: {complaint}",
            )
        return answer

    def nothing(self, what: str) -> Failure:
        if self.subject.ended:
            return Failure(what, f"nothing: {self.subject.ended}", "it crashed; see its stderr")
        return Failure(what, f"nothing within {self.timeout:g} s")


class Party:
    """A referee, peer or stranger that the kit plays."""

    def __init__(self, exam: Exam, name: str) -> None:
        self._exam, self._subject, self.name = exam, exam.subject, name
        self.mail = exam.subject.mail[topics.inbox(name, exam.subject.name)]

    def send(self, message: dict[str, Any] | bytes, *, broadcast: bool = False) -> None:
        exam = self._exam
        topic = topics.inbox(self._subject.name, self.name)
        topic = topics.broadcast(exam.run, self.name) if broadcast else topic
        exam.sent.append(f"{self.name.rpartition('-')[0]}: {brief(message)}")
        payload = message if isinstance(message, bytes) else msgpack.packb(message)
        self._subject.connection.publish(topic, payload)

    def request(self, kind: str | Query[Any], /, **fields: Any) -> dict[str, Any]:
        """A request, not yet sent, in the exam's run and with a new id."""
        body = {"type": kind} if isinstance(kind, str) else kind.fields()
        return {"run": self._exam.run, "id": next(self._exam.ids)} | body | fields

    def take(self, wanted: Callable[[dict[str, Any]], bool]) -> dict[str, Any] | None:
        for message in self.mail:
            if not isinstance(message, dict) or not isinstance(message.get("type"), str):
                cause = "it must be msgpack, with keys as str and not bin (2.1)"
                raise Failure("a msgpack map with a type", brief(message), cause)
            if wanted(message):
                self.mail.remove(message)
                return message
        return None

    async def expect(self, what: str, wanted: Callable[[dict[str, Any]], bool]) -> dict[str, Any]:
        if found := await self._subject.until(lambda: self.take(wanted), self._exam.timeout):
            return dict(found)
        raise (
            Failure(what, f"only {brief(self.mail[-1])}") if self.mail else self._exam.nothing(what)
        )

    async def expect_no(self, what: str, unwanted: Callable[[dict[str, Any]], bool]) -> None:
        """An answer to a later request shows that the agent has read all that came before."""
        await self._exam.referee.join(run=self._exam.new_run())
        await asyncio.sleep(_GRACE)
        if found := self.take(unwanted):
            raise Failure(f"no {what}", brief(found))

    async def reply(self, request: dict[str, Any]) -> dict[str, Any]:
        def is_it(message: dict[str, Any]) -> bool:
            same = (message.get("run"), message.get("id")) == (request["run"], request["id"])
            return same and message["type"] in ("answer", "error")

        return await self.expect(f"a reply with id {request['id']}", is_it)

    async def value(self, request: dict[str, Any]) -> Any:
        """What answers a request that was already sent."""
        if (reply := await self.reply(request))["type"] != "answer":
            raise Failure("an answer", brief(reply))
        return reply.get("value")

    async def call(self, request: dict[str, Any]) -> Any:
        self.send(request)
        return await self.value(request)

    async def tell(self, request: dict[str, Any]) -> None:
        if (value := await self.call(request)) is not None:
            raise Failure("the answer nil", brief(value))

    async def ask(self, query: Query[A], /, **fields: Any) -> A:
        return self._exam.judge(query, await self.call(self.request(query, **fields)))

    async def rebuffed(self, request: dict[str, Any], *codes: str) -> None:
        self.send(request)
        reply = await self.reply(request)
        if reply["type"] != "error" or reply.get("code") not in codes:
            raise Failure(f"the error {' or '.join(codes)}", brief(reply))

    def invite(self, **fields: Any) -> dict[str, Any]:
        known = [need for need in honesty.CAPABILITIES if need in self._subject.supports]
        return self.request("invite", **{"protocol": "conformance", "needs": known} | fields)

    async def join(self, **fields: Any) -> None:
        await self.tell(self.invite(**fields))
