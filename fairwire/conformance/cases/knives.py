"""Section 6: knives."""

import asyncio
from typing import Any

from fairwire.conformance.case import case
from fairwire.conformance.cases.cake import RIGHT
from fairwire.conformance.cases.connecting import lose_connection
from fairwire.conformance.cases.queries import asks, generates
from fairwire.conformance.exam import Exam
from fairwire.conformance.excerpts import brief
from fairwire.conformance.generated.queries import Cakes
from fairwire.conformance.generated.valuations import OF_CAKE
from fairwire.conformance.outcome import Failure
from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.knife_queries import Call, Halve, Stop
from fairwire.protocols.cake.sweep import Hand, Tick
from fairwire.protocols.query import adapter

asks(
    "6.1-stop",
    "it names the knife and not its own point",
    Stop(CAKE, 0.25, 0.5),
    Stop(RIGHT, 0.5, 1),
)
asks("6.1-stop-not-yet", "it ignores `knife`", Stop(CAKE, 0.9, 0.05))
asks("6.2-halve", "it halves the whole cake", Halve((0.0, 0.1, 0.3, 0.7)))
asks("6.2-halve-end", "it divides by a value of 0", Halve((0.95, 1.0)))
asks("6.2-halve-many", "it is too slow", Halve(tuple(n / 1000 for n in range(1000))))
asks(
    "6.3-call",
    "it compares with one side only, or answers 0 and 1",
    Call(((0.0, 0.5), (0.15, 0.16), (0.15, 0.9), (0.19, 0.7), (1.0, 1.0))),
)


async def hand_for(exam: Exam, tick: Tick, *left_out: str) -> Hand:
    """Ticks are repeated, since a subscription may take a moment."""

    def is_it(message: dict[str, Any]) -> bool:
        return message["type"] == "hand" and (message["run"], message["number"]) == wanted

    wanted = tick.run, tick.number
    fields = {key: value for key, value in tick.fields().items() if key not in left_out}

    for _ in range(10):
        exam.referee.send(fields, broadcast=True)
        if found := await exam.patiently(lambda: exam.referee.take(is_it), exam.timeout / 10):
            exam.subject.answered.add(tick.type)
            hand: Hand = adapter(Hand).validate_python(found)
            return hand
    raise exam.nothing(f"a hand with number {tick.number}", exam.timeout, tick.type)


def judge_stop(exam: Exam, tick: Tick, hand: Hand) -> None:
    """Only where the knife is well short of the share, or well past it."""
    if exam.honest:
        passed, rest = (exam.subject.valuation.value([(tick.start, to)]) for to in (tick.knife, 1))
        lead = passed - tick.share * rest
        if abs(lead) > 1e-9 and hand.stop != (lead > 0):
            raise Failure(f"stop = {str(lead > 0).lower()}", brief(hand.fields()))


@case("6.4-ack", "it has not subscribed to the run's broadcasts, or ignores `ack`", "knives")
async def ack(exam: Exam) -> None:
    await exam.referee.join()
    tick = Tick(exam.run, 1, "share", 0.01, share=0.5, ack=True)
    for _ in range(2):
        judge_stop(exam, tick, await hand_for(exam, tick))


@case("6.5-own-knife", "its hand has no knife, or one for `cuts` and not for `knife`", "knives")
async def own_knife(exam: Exam) -> None:
    await exam.referee.join()
    for number, cuts in enumerate([None, (0.05, 0.5), (0.19, 0.7)], 1):
        hand = await hand_for(exam, tick := Tick(exam.run, number, "halve", number / 5, cuts=cuts))
        exam.judge(Halve((tick.knife,)), [hand.knife])
        exam.judge(Call((cuts or (0.0, 0.5),)), [hand.stop])


@case("6.6-calls-stop", "it ignores ticks without `ack`, or ignores `start`", "knives", honest=True)
async def calls_stop(exam: Exam) -> None:
    await exam.referee.join()
    early = Tick(exam.run, 1, "share", 0.5, start=0.46, share=0.4, ack=True)
    for tick in (early, Tick(exam.run, 2, "share", 1.0, start=0.46, share=0.4)):
        judge_stop(exam, tick, await hand_for(exam, tick))


@case("6.6-defaults", "it needs fields of a tick that may be left out", "knives")
async def defaults(exam: Exam) -> None:
    await exam.referee.join()
    for number, knife in enumerate((0.05, 0.1)):
        tick = Tick(exam.run, number, "share", knife, share=0.2, ack=True)
        judge_stop(exam, tick, await hand_for(exam, tick, "start", "cuts"))
    hand = await hand_for(exam, Tick(exam.run, 2, "halve", 0.1), "start", "share", "cuts", "ack")
    exam.judge(Halve((0.1,)), [hand.knife])


@case("6.7-strangers-tick", "it does not check who sent a tick", "knives")
async def strangers_tick(exam: Exam) -> None:
    await exam.referee.join()
    await hand_for(exam, Tick(exam.run, 1, "halve", 0.1))
    stranger = exam.party("stranger")
    for broadcast in (True, False):
        stranger.send(Tick(exam.run, 99, "halve", 0.2, ack=True).fields(), broadcast=broadcast)
    await asyncio.gather(
        *(
            party.expect_no("hand", lambda message: message.get("number") == 99)
            for party in (stranger, exam.referee)
        )
    )
    await hand_for(exam, Tick(exam.run, 2, "halve", 0.2))


@case("6.8-gaps-and-bursts", "it waits for each tick in turn", "knives")
async def gaps_and_bursts(exam: Exam) -> None:
    await exam.referee.join()
    for number in (*range(5, 200), 3, 40):
        exam.referee.send(Tick(exam.run, number, "halve", number / 1000).fields(), broadcast=True)
    hand = await hand_for(exam, Tick(exam.run, 700, "halve", 0.7))
    exam.judge(Halve((0.7,)), [hand.knife])


@case("1.6-broadcasts", "it subscribes again to its inbox only", "knives", started=True)
async def broadcasts_after_reconnecting(exam: Exam) -> None:
    await exam.referee.join(id=0)
    await lose_connection(exam)
    await exam.referee.join(id=0)  # as a referee does; an agent may have forgotten the run
    await hand_for(exam, Tick(exam.run, 1, "halve", 0.1))


@case("6.8-large-numbers", "it keeps a tick's number in 32 bits, or in a float", "knives")
async def large_numbers(exam: Exam) -> None:
    await exam.referee.join()
    for number in (0, 2**31, 2**32 + 1, 2**53 - 1):
        await hand_for(exam, Tick(exam.run, number, "halve", 0.1))


@case("6.8-runs-apart", "it keeps one newest tick for all of its runs", "knives")
async def runs_apart(exam: Exam) -> None:
    for number in (50, 1):
        exam.run = exam.new_run()
        await exam.referee.join()
        await hand_for(exam, Tick(exam.run, number, "halve", 0.1))


async def generated_hands(exam: Exam) -> None:
    await exam.referee.join()
    cakes = Cakes(exam.shape, exam.rng)
    for number, (_, (cuts,), _) in enumerate(cakes.near_ties()):
        knife, start = sorted((cakes.point(), cakes.point()), reverse=True)
        hand = await hand_for(exam, Tick(exam.run, 2 * number, "halve", knife, cuts=cuts))
        exam.judge(Halve((knife,)), [hand.knife])
        exam.judge(Call((cuts,)), [hand.stop])
        tick = Tick(exam.run, 2 * number + 1, "share", knife, start, exam.rng.random(), ack=True)
        judge_stop(exam, tick, await hand_for(exam, tick))


for language in OF_CAKE:
    cause = "its hands do not agree with its answers"
    case(f"6.5-generated-{language}", cause, "knives", language=language)(generated_hands)

for number, kind in enumerate(("stop", "halve", "call"), 1):
    generates(f"6.{number}", kind, OF_CAKE)
