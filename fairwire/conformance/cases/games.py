"""Section 9: whole runs."""

from collections.abc import Sequence
from functools import partial

from fairwire.conformance.case import case
from fairwire.conformance.cases.deals import RULES
from fairwire.conformance.exam import Exam
from fairwire.conformance.game import HER, Game
from fairwire.conformance.generated.scenarios import plan_of
from fairwire.conformance.generated.valuations import LANGUAGES, OF_CAKE, ORDINAL, REQUIRED
from fairwire.model.goods.ordinal import deciding
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.verdicts import FOR_CHORES

_CAUSE = "it goes wrong only in the course of a run; --trace shows the messages"


def _goods(exam: Exam, protocol: str) -> list[str]:
    """Five that it cares about, with a chore among them where the procedure is for those."""
    values = {good: deciding(exam.shape).value([good]) for good in exam.shape.goods[:24]}
    liked = [good for good, value in values.items() if 0 <= value < 1e6]
    disliked = [good for good, value in values.items() if -1e6 < value < 0]
    chores = disliked[:2] if protocol in (FOR_CHORES, "negotiation", "central") else []
    return [*chores, *exam.rng.sample(liked, len(liked)), *(f"other {n}" for n in range(5))][:5]


async def play(exam: Exam, protocols: Sequence[str], rationality: str = "individual") -> None:
    """Once in the first seat among honest players, and once in another among random ones."""
    for protocol in protocols:
        procedure = PROCEDURES[protocol]
        if not set(procedure.needs) <= set(exam.subject.supports):
            continue
        count = procedure.players or 3
        seatings = [(0, "honest"), (exam.rng.randrange(1, count), "random")]
        if exam.settings.thorough:
            seatings = [
                (seat, company) for seat in range(count) for company in ("honest", "random")
            ]
        for seat, company in seatings:
            players = [f"player {number}" for number in range(1, count + 1)]
            players[seat] = HER
            goods = None if "cake" in procedure.needs else _goods(exam, protocol)
            seconds = 5 * exam.timeout
            limits = {
                "timeout": seconds,
                "wait": seconds,
                "time_limit": seconds,
                "on_fault": "abort",
            }
            plan = plan_of(
                procedure,
                players,
                goods,
                limits | {"seed": exam.rng.randrange(99), "rationality": rationality},
            )
            await Game(exam, plan, company).play_and_judge()


for name, each in PROCEDURES.items():
    how = {"language": REQUIRED["cake" not in each.needs], "adapts": True}
    for rule in RULES if name == "negotiation" else [""]:
        check = partial(play, protocols=[name], rationality=rule)
        case(f"9.1-{name}-{rule}".rstrip("-"), _CAUSE, each.needs[-1], **how)(check)

for language in ORDINAL:
    check = partial(
        play, protocols=("round-robin", "envy-cycle", "negotiation"), rationality="cooperative"
    )
    case(f"9.1-with-{language}", _CAUSE, "goods", language=language)(check)

for language in (each for each in LANGUAGES if each not in REQUIRED + ORDINAL):
    some = (
        ("even-paz", "stromquist")
        if language in OF_CAKE
        else ("envy-cycle", "central", "negotiation")
    )
    needs = "cake" if language in OF_CAKE else "goods"
    case(f"9.1-with-{language}", _CAUSE, needs, language=language)(partial(play, protocols=some))
