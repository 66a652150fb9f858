"""The cases for a referee. Each sets the stage, and returns the check of what then happens."""

from collections import Counter
from collections.abc import Awaitable, Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any

from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure
from fairwire.conformance.referees.stage import Fields, Stage
from fairwire.errors import InputError
from fairwire.protocols.audit import true_view
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.negotiation.deals import Terms
from fairwire.protocols.query import QUERIES
from fairwire.protocols.result import Result
from fairwire.protocols.verdicts import judged

Check = Callable[[Stage], Awaitable[None]]

# Those whose promise can be judged from the shares alone, which is all that `end` tells.
_JUDGED = ("proportional", "minimum share", "envy-free", "EF1", "contiguous")


@dataclass(frozen=True)
class Duty:
    name: str
    cause: str
    prepare: Callable[[Stage], Check]
    protocol: str | None = None  # None for the first that the referee plays


DUTIES: dict[str, Duty] = {}


def duty(name: str, cause: str, protocol: str | None = None) -> Callable[[Any], Any]:
    def register(prepare: Callable[[Stage], Check]) -> Callable[[Stage], Check]:
        DUTIES[name] = Duty(name, cause, prepare, protocol)
        return prepare

    return register


async def _ends(stage: Stage, players: Collection[str]) -> dict[str, Fields]:
    await stage.expect(
        "an `end` for every player", lambda: all(stage.sent("end", p) for p in players)
    )
    return {player: stage.sent("end", player)[0] for player in players}


async def completes(stage: Stage) -> None:
    ends = await _ends(stage, stage.players)
    if wrong := [end for end in ends.values() if end["status"] != "complete"]:
        raise Failure("the status `complete`, since nobody was at fault", brief(wrong[0]))
    plan = stage.plan
    try:
        given = {player: end.get("share") for player, end in ends.items()}
        if not all(isinstance(share, list) for share in given.values()):
            raise InputError("a share is not a list")
        shares = plan.resource.checked(given)  # type: ignore[arg-type]
    except InputError as error:
        raise Failure("shares that make a division", f"{brief(given)}: {error}") from None
    if plan.promises.efficient:  # payments and parts of goods are not told in `end`
        return
    result = Result(
        protocol=plan.procedure.name, status="complete", players=plan.players, allocation=shares
    )
    honest = [player for player, strategy in stage.strategies.items() if strategy == "honest"]
    views = {player: true_view(plan, result, player, stage.valuations[player]) for player in honest}
    for verdict in judged(plan, result, views, set(stage.players) - set(honest)).promises:
        if verdict.promise in _JUDGED and verdict.held is False:
            expected = f"the promise of {plan.procedure.name}: {verdict.promise}"
            raise Failure(expected, f"{verdict.detail}, in {brief(shares)}", symptom=expected)


def _first_times(count: int, kinds: Collection[str]) -> Callable[[str, Fields], bool]:
    """True the first `count` times that each of a player's first two such requests is seen."""
    seen: dict[str, Counter[int]] = {}

    def is_early(player: str, fields: Fields) -> bool:
        ids = seen.setdefault(player, Counter())
        if fields["type"] not in kinds or (len(ids) >= 2 and fields["id"] not in ids):
            return False
        ids[fields["id"]] += 1
        return ids[fields["id"]] <= count

    return is_early


def _answers_a_query(stage: Stage, player: str, fields: Fields) -> bool:
    asked = {query["id"] for query in stage.sent("query", player)}
    return fields["type"] == "answer" and fields["id"] in asked


@duty("3.8-unsupported", "it starts without reading `supports` or the reply to its invite")
def unsupported(stage: Stage) -> Check:
    stage.lacking = stage.players[-1]

    async def check(stage: Stage) -> None:
        await stage.until(lambda: stage.sent("query"), stage.settings.timeout)
        if asked := stage.sent("query"):
            raise Failure("no query, since a player does not support the run", brief(asked[0]))

    return check


@duty("3.8-invites-again", "it takes `unknown-run` for a fault, or only repeats the query")
def invites_again(stage: Stage) -> Check:
    forgetful: dict[str, bool] = {}  # the first who is asked, and whether she is yet to be invited

    def delivers(player: str, fields: Fields) -> bool:
        if fields["type"] in QUERIES and not forgetful:
            forgetful[player] = True
        if fields["type"] == "invite" and player in forgetful:
            forgetful[player] = False
        if lost := bool(fields["type"] in QUERIES and forgetful.get(player)):
            stage.say(player, {"type": "error", "code": "unknown-run"} | _header(fields))
        return not lost

    stage.delivers = delivers
    return completes


def _header(request: Fields) -> Fields:
    return {"run": request["run"], "id": request["id"]}


def loses(name: str, kinds: Collection[str]) -> None:
    @duty(name, "it sends a request once only")
    def prepare(stage: Stage) -> Check:
        is_early = _first_times(1, kinds)
        stage.delivers = lambda player, fields: not is_early(player, fields)
        return completes


loses("4.6-lost-invite", ["invite"])
loses("4.6-lost-query", QUERIES)


@duty("10.1-late-player", "it does not wait for every player to answer its invite")
def late_player(stage: Stage) -> Check:
    is_early, last = _first_times(2, ["invite"]), stage.players[-1]
    stage.delivers = lambda player, fields: player != last or not is_early(player, fields)
    return completes


def tampering(name: str, cause: str) -> Callable[[Any], Any]:
    """For a function that says what is sent in place of an answer to a query."""

    def register(instead: Callable[[Stage, str, Fields], Iterator[Fields | bytes]]) -> None:
        @duty(name, cause)
        def prepare(stage: Stage) -> Check:
            stage.tampers = lambda player, fields: (
                instead(stage, player, fields)
                if _answers_a_query(stage, player, fields)
                else [fields]
            )
            return completes

    return register


@tampering("10.3-repeated-replies", "it takes a second reply for the answer to a later request")
def repeated_replies(stage: Stage, player: str, answer: Fields) -> Iterator[Fields]:
    yield from (answer, answer, answer | {"value": "changed my mind"})


@tampering("10.3-others-replies", "it goes by the id alone, and not by the sender and the run")
def others_replies(stage: Stage, player: str, answer: Fields) -> Iterator[Fields]:
    stage.say("stranger", answer | {"value": "forged", "from": player})
    yield answer | {"run": "another", "value": "forged"}
    yield answer


@tampering("10.3-garbage", "an error in decoding a message is not caught")
def garbage(stage: Stage, player: str, answer: Fields) -> Iterator[Fields | bytes]:
    if len(stage.sent("query", player)) == 1:
        yield from (b"\xc1", b"", b"\x07", b"\x91" * 10_000, {"type": 5}, {"type": "fanfare"})
    yield answer


@tampering("10.3-unknown-fields", "it rejects fields that it does not know")
def unknown_fields(stage: Stage, player: str, answer: Fields) -> Iterator[Fields]:
    yield answer | {"later": {"nested": [1, None]}}


def faulty(name: str, cause: str, instead: Callable[[Fields], list[Fields | bytes]]) -> None:
    """The first answer of the run goes wrong."""

    @duty(name, cause)
    def prepare(stage: Stage) -> Check:
        culprit: dict[str, int] = {}  # and the request that she fails at

        def tampers(player: str, fields: Fields) -> list[Fields | bytes]:
            if not _answers_a_query(stage, player, fields):
                return [fields]
            if not culprit:
                culprit[player] = fields["id"]
            return instead(fields) if culprit.get(player) == fields["id"] else [fields]

        async def check(stage: Stage) -> None:
            await stage.expect("a query", lambda: culprit)
            for end in (await _ends(stage, set(stage.players) - set(culprit))).values():
                if end["status"] not in ("degraded", "aborted"):
                    raise Failure("the status `degraded` or `aborted`", brief(end))

        stage.tampers = tampers
        return check


def _out_of_range(value: Any) -> Any:
    """Of the right type, and not allowed."""
    if isinstance(value, list) and value:
        return [*value[:-1], _out_of_range(value[-1])]
    return {float: 1.5, int: 10**6, str: "not on offer"}.get(type(value), "nonsense")


faulty("10.4-silence", "it waits for ever, or ignores the option `timeout`", lambda answer: [])
faulty("10.4-wrong-type", "it does not check an answer's type", lambda a: [a | {"value": [[None]]}])
faulty(
    "10.4-illegal",
    "it does not check that an answer is legal",
    lambda answer: [answer | {"value": _out_of_range(answer.get("value"))}],
)
faulty(
    "10.4-error",
    "it takes an error for an answer",
    lambda answer: [{"type": "error", "code": "failed"} | _header(answer)],
)


@duty("10.5-random-players", "it relies on answers being honest, and not merely legal")
def random_players(stage: Stage) -> Check:
    stage.strategies |= dict.fromkeys(stage.players[:-1], "random")
    return completes


for protocol in PROCEDURES:
    duty(f"10.5-{protocol}", "its procedure is not the one named", protocol)(
        lambda stage: completes
    )


@duty("8.11-entries", "it enters a deal on one party's word, or without checking it", "negotiation")
def entries(stage: Stage) -> Check:
    """The agents hear no polls, so the only deals are those that are made up here."""
    ids = iter(range(1, 100))

    def delivers(player: str, fields: Fields) -> bool:
        if fields["type"] == "poll":
            stage.say(player, {"type": "answer"} | _header(fields))
        return bool(fields["type"] != "poll")

    async def confirm(terms: Terms, parties: Collection[str], why: str, ledger: int) -> None:
        for party in parties:
            request = {"run": stage.sent("poll")[0]["run"], "id": (number := next(ids))}
            stage.say(party, request | {"type": "confirm", "terms": vars(terms)})
            await stage.expect(
                "a reply to `confirm`",
                lambda n=number, p=party: any(
                    f["id"] == n for k in ("answer", "error") for f in stage.sent(k, p)
                ),  # type: ignore[misc]
            )
        polls = len(stage.sent("poll"))
        await stage.expect(
            "another poll", lambda: len(stage.sent("poll")) > polls + len(stage.players)
        )
        counts = {each["ledger"] for each in (stage.sent("poll")[-1], *stage.sent("entry")[-1:])}
        if counts != {ledger} or len({each["ledger"] for each in stage.sent("entry")}) != ledger:
            raise Failure(
                f"{ledger} entries in polls and broadcasts, since {why}", f"{max(counts)}"
            )

    async def check(stage: Stage) -> None:
        poll = (await stage.expect("a poll", lambda: stage.sent("poll")))[0]
        held = dict(zip(poll["players"], map(tuple, poll["bundles"]), strict=True))
        one, two, third = sorted(held, key=lambda player: -len(held[player]))
        before, after = {one: held[one], two: held[two]}, {one: (), two: held[one] + held[two]}
        sound, dearer = (Terms(0, before, after, {one: -price, two: price}) for price in (1.5, 2.5))
        await confirm(
            Terms(0, before, after, {one: -1, two: 0}), after, "the payments do not add up", 0
        )
        await confirm(sound, [one, one, third], "one party has not confirmed", 0)
        await confirm(dearer, [two], "the parties have confirmed different terms", 0)
        await confirm(sound, [one, two], "both parties have confirmed", 1)
        await confirm(sound, [one, two], "the terms are stale by now", 1)

    stage.delivers = delivers
    return check
