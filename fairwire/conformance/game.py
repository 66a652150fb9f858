"""One whole run under the real referee, among players of the kit's."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import AsyncExitStack
from fractions import Fraction
from typing import Any

from fairwire.agents.agent import Agent
from fairwire.agents.loading import make_strategy
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.broker import topics
from fairwire.broker.bridge import Bridge
from fairwire.broker.link import Link
from fairwire.conformance.claims import Bundle, check_exhaustion, own_test
from fairwire.conformance.exam import Exam
from fairwire.conformance.excerpts import brief
from fairwire.conformance.generated import names
from fairwire.conformance.outcome import Failure
from fairwire.model.goods.ordinal import Ordinal
from fairwire.model.goods.valuations import Additive, GoodsValuation
from fairwire.protocols.audit import true_view
from fairwire.protocols.negotiation.deals import Terms
from fairwire.protocols.plan import Plan
from fairwire.protocols.query import Query
from fairwire.protocols.result import Result
from fairwire.protocols.verdicts import FOR_CHORES, judged
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee
from fairwire.referee.seats import Hear, Request
from fairwire.referee.wire import WireSeats

HER = "the agent"
_OWED_TO_HER = ("proportional", "minimum share", "envy-free", "EF1")


class _Overheard(WireSeats):
    hers: list[tuple[Query[Any], object]]

    async def put(self, requests: Sequence[Request], hear: Hear) -> None:
        def noted(request: Request, reply: object) -> None:
            if request.player == HER:
                self.hers.append((request.query, reply))
            hear(request, reply)

        await super().put(requests, noted)


class Game:
    def __init__(self, exam: Exam, plan: Plan, company: str) -> None:
        """`company` is the strategy of all the others."""
        self._exam, self._plan, self._company = exam, plan, company
        others = [player for player in plan.players if player != HER]
        free = [name for name in names.OF_PLAYERS if name != exam.subject.name]
        self._aliases = dict(zip(others, exam.rng.sample(free, len(others)), strict=True))
        self._valuations = {player: plan.resource.random_valuation(exam.rng) for player in others}
        self._run = exam.new_run()
        self._referee = f"referee~{self._run}"

    async def play_and_judge(self) -> None:
        exam, plan = self._exam, self._plan
        seat = plan.players.index(HER) + 1
        rule = f" ({plan.options.rationality})" if "negotiation" in plan.needs else ""  # type: ignore[attr-defined]
        where = f"in seat {seat} of {len(plan.players)} among {self._company} players"
        exam.sent.append(("", f"{plan.procedure.name}{rule}, {where}"))
        result, answers = await self._play()
        if exam.subject.blunder:
            raise exam.subject.blunder
        for query, reply in answers:
            try:
                if not isinstance(reply, Exception):
                    exam.judge(query, reply)
            except Failure:
                exam.sent.append(("referee", query.fields()))
                raise
        self._check_finished(result, answers)
        if isinstance(exam.subject.valuation, Ordinal):
            return  # its answers were judged, and all else rests on an extension of its own choice
        if exam.honest and result.deals is not None:
            self._check_deals(result)
        elif exam.honest:
            self._check_guarantee(result)

    async def _play(self) -> tuple[Result, list[tuple[Query[Any], object]]]:
        subject, plan = self._exam.subject, self._plan
        bridge = Bridge(
            lambda topic, data: None if "/presence/" in topic else subject.publish(topic, data)
        )
        link = Link(self._referee, bridge.connection(self._referee))
        seats = _Overheard(link, self._run, plan, Progress(), self._aliases | {HER: subject.name})
        seats.hers = []

        async def mourn() -> None:
            await subject.until(lambda: subject.blunder, 3600)
            seats.bury(HER, subject.ended or "it cannot be read")

        async with AsyncExitStack() as stack:
            stack.callback(asyncio.create_task(mourn()).cancel)
            for player, alias in self._aliases.items():
                recipe = self._company, self._valuations[player], self._exam.settings.seed, player
                agent = Agent(
                    alias, StrategyRunner(make_strategy(*recipe)), bridge.connection(alias)
                )
                agent.on_ready = (ready := asyncio.Event()).set
                stack.callback(asyncio.create_task(agent.serve()).cancel)
                await ready.wait()
            stack.callback(setattr, subject, "on_message", subject.on_message)
            subject.on_message = bridge.let_in
            await stack.enter_async_context(link)
            return await Referee(plan, seats).play(), seats.hers

    def _check_finished(self, result: Result, answers: list[tuple[Query[Any], object]]) -> None:
        exam, expected = self._exam, "that it plays to the end without a fault"
        fault = next((each for each in result.faults if each.player == HER), None)
        if fault or result.status == "aborted":
            failed = next((query for query, reply in answers if isinstance(reply, Exception)), None)
            exam.sent += [("referee", failed.fields())] if failed else []
            move = failed.type if failed else None
            if exam.subject.ended or not fault or fault.kind in ("timeout", "left"):
                failure = exam.nothing(expected, self._plan.options.timeout, move)
                failure.came += f" (it {fault.detail})" if fault else f" ({result.reason})"
                raise failure
            raise Failure(
                expected, f"a fault: it {fault.detail}", symptom=move and f"failed {move}"
            )
        if result.stopped == "time limit" and not any(each["searched"] for each in self._reports()):
            raise exam.nothing("a report", self._plan.options.time_limit, "report")  # type: ignore[attr-defined]

    def _check_guarantee(self, result: Result) -> None:
        plan, valuation = self._plan, self._exam.subject.valuation
        if isinstance(valuation, GoodsValuation):
            chores = min(valuation.value([good]) for good in plan.resource.goods or ()) < 0
            if isinstance(valuation, Additive):
                owed = not (chores and plan.promises.ef1) or plan.procedure.name == FOR_CHORES
            else:
                owed = valuation.monotone and plan.promises.ef1 == "monotone"
            if not owed:
                return
        view = true_view(plan, result, HER, valuation)
        for verdict in judged(plan, result, {HER: view}, self._aliases).promises:
            if verdict.promise in _OWED_TO_HER and verdict.held is False:
                raise Failure(f"its guarantee: {verdict.promise}", verdict.detail)

    def _reports(self) -> list[dict[str, Any]]:
        mail = self._exam.subject.mail[topics.inbox(self._referee, self._exam.subject.name)]
        return [message for message in mail if message["type"] == "report"]

    def _check_deals(self, result: Result) -> None:
        """Random players quote at random, so only among honest ones is the truth known."""
        rationality: str = self._plan.options.rationality  # type: ignore[attr-defined]
        states: list[Mapping[str, Bundle]] = [result.endowment or {}]

        def worth(player: str, bundle: Bundle) -> Fraction:
            valuation = self._valuations.get(player, self._exam.subject.valuation)
            return Fraction(valuation.exact(frozenset(bundle)))

        for deal in result.deals or ():
            terms = Terms(0, {p: states[-1][p] for p in deal.bundles}, deal.bundles, deal.payments)
            knowable = self._company == "honest" or rationality != "equitable"
            if (
                HER in terms.after
                and knowable
                and own_test(rationality, terms, HER, worth) is False
            ):
                raise Failure(
                    "deals that pass its own test", brief(vars(terms)), None, "dishonest propose"
                )
            states.append({**states[-1], **deal.bundles})
        boldest = {
            each["ledger"]: each for each in sorted(self._reports(), key=lambda r: r["exhausted"])
        }
        for ledger, report in boldest.items() if self._company == "honest" else ():
            if ledger < len(states):
                check_exhaustion(report, rationality, states[ledger], HER, worth)
