"""A run as the page shows it: steps, messages and the result, built from its events as they come.

The same story makes a report, from a whole transcript, and a live page, from one that is growing.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from fairwire.errors import FairwireError
from fairwire.picture.palette import COLOURS, INKS
from fairwire.protocols.cake.knife_queries import Call, Halve
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.goods.queries import Appraise
from fairwire.protocols.query import QUERIES, Query, adapter
from fairwire.protocols.resources import resource_of
from fairwire.protocols.result import Result
from fairwire.report import narration
from fairwire.report.narration import Step
from fairwire.wording import listed


class Story:
    def __init__(self, valuations: Mapping[str, Any] | None = None) -> None:
        self._valuations = valuations or {}
        self.about: dict[str, Any] = {}
        self.steps: list[Step] = []
        # Each is [seat, or -1 for all; 1 if to the referee; words; step].
        self.messages: list[list[Any]] = []
        self.ending: dict[str, Any] | None = None
        self.notice: str | None = None
        self._seats: dict[str, int] = {}
        self._asked: dict[int, Query[Any]] = {}
        self._round = 0
        self._owners: dict[str, str] = {}
        self._hands: dict[str, list[float]] = {}
        self._calls: dict[str, list[bool]] = {}
        self._sweep: Step | None = None
        self._search: Step | None = None  # all of Stromquist's closing in is one step
        self._tells_all = False

    def feed(self, line: Mapping[str, Any]) -> None:
        """One line of a transcript. One that makes no sense is passed over; `verify` names it."""
        if tell := getattr(self, f"_on_{line['event']}", None):
            try:
                tell(line)
            except (
                FairwireError,
                ArithmeticError,
                LookupError,
                TypeError,
                ValueError,
                AttributeError,
            ):
                self.notice = self.notice or "Some of the record makes no sense, and is left out."

    def conclude(self, result: Result) -> None:
        self.ending = {"result": result.to_dict(), "settled": []}
        if result.allocation:
            self.ending["svg"] = result.to_svg()
            stretches = resource_of(result.goods).stretches
            bar = {player: stretches(share) for player, share in result.allocation.items()}
            self.ending["settled"] = _settling(self.steps, bar)

    def data(self, steps_from: int = 0, messages_from: int = 0) -> dict[str, Any]:
        return {
            "about": self.about,
            "steps": self.steps[steps_from:],
            "messages": self.messages[messages_from:],
            "ending": self.ending,
            "notice": self.notice,
        }

    def _add(self, step: Step) -> None:
        self.steps.append({key: value for key, value in step.items() if value not in ((), [], "")})
        self.steps[-1]["round"] = self._round
        self._owners.update(step.get("moves", ()))

    def _say(self, player: str | None, words: str, *, inward: bool = False) -> None:
        seat = -1 if player is None else self._seats[player]
        self.messages.append([seat, int(inward), words[:80], len(self.steps)])

    def _on_run(self, line: Mapping[str, Any]) -> None:
        players = list(line["players"])
        resource = resource_of(line.get("goods"), players, line.get("conditions"))
        self._seats = {player: seat for seat, player in enumerate(players)}
        self.about = {key: line.get(key) for key in ("run", "protocol", "goods", "onlooker")}
        self.about |= {"players": players, "colours": COLOURS, "inks": INKS}
        self.about |= {"resource": resource.capability, "conditions": resource.conditions()}
        self.about |= resource.tastes(map(self._valuations.get, players))
        procedure = PROCEDURES.get(line["protocol"])
        self._tells_all = bool(procedure and procedure.tells_all)
        self._add(
            {"text": "Nothing is divided yet.", "why": f"{procedure.summary}." if procedure else ""}
        )

    def _on_query(self, line: Mapping[str, Any]) -> None:
        self._round += not self._asked
        query = adapter(QUERIES[line["query"]["type"]]).validate_python(line["query"])
        self._asked[line["id"]] = query
        self._say(line["player"], query.type)

    def _on_answer(self, line: Mapping[str, Any]) -> None:
        player, query = line["player"], self._asked.pop(line["id"])
        answer = query.settle(line["value"])
        self._say(player, narration.gist(answer), inward=True)
        if isinstance(query, Halve):
            self._hands[player] = answer
        elif isinstance(query, Call):
            self._calls[player] = answer
            if not self._asked:
                self._closing_in(query)
        elif self._tells_all or (isinstance(query, Appraise) and self._round > 1):
            pass  # the latter is the audit, which the result shows
        elif step := narration.step_for(player, query, answer):
            self._add(step)

    def _on_fault(self, line: Mapping[str, Any]) -> None:
        self._asked.pop(line["id"], None)
        self._hands.pop(line["player"], None)
        self._say(line["player"], f"fault: {line['kind']}", inward=True)
        self._add({"text": f"{line['player']} {line['detail']}, so a stand-in takes over."})

    def _on_halt(self, line: Mapping[str, Any]) -> None:
        knife, caller = float(line["knife"]), line["caller"]
        why = f"{caller} calls stop" if caller else "it reaches the end"
        self._round += 1
        self._say(None, f"ticks, to {narration.at(knife)}")
        text = f"The knife moves until {why}, and freezes at {narration.at(knife)}."
        why = "Calls may come late, so the referee now asks everyone exactly where she would call."
        self._add(
            {"text": text, "why": why, "knife": knife, "glides_from": float(line.get("start", 0))}
        )
        self._sweep, self._search = self.steps[-1], None

    def _closing_in(self, call: Call) -> None:
        """One round of Stromquist's: the first of its moments at which anyone calls."""
        calls, self._calls = self._calls, {}
        moments = range(len(call.cuts))
        first = next((n for n in moments if any(each[n] for each in calls.values())), moments[-1])
        knife, middle = call.cuts[first]
        callers = [player for player in self._seats if player in calls and calls[player][first]]

        def hands(n: int) -> list[list[float]]:
            held = self._hands.items()
            return [
                [self._seats[player], each[n]] for player, each in held if len(each) == len(moments)
            ]

        if sweep := self._sweep:
            sweep["track"] = [
                [call.cuts[n][0], hands(n)] for n in moments[:: len(moments) // 60 + 1]
            ]
            sweep["hands"], self._sweep = hands(-1), None
        if self._search is None:
            self._add({})
            self._search = self.steps[-1]
        if callers or "text" not in self._search:
            self._search |= {"knife": knife, "fresh": [middle], "hands": hands(first)}
            self._search["text"] = (
                f"The first call comes from {listed(callers)}, with the knife at "
                f"{narration.at(knife)}."
                if callers
                else "Asked exactly, nobody calls yet."
            )
            self._search["why"] = (
                "Each player's own knife halves the rest in her eyes. She calls once the "
                "left piece "
                "is as good as both of those that the middle knife would make."
            )

    def _on_remark(self, line: Mapping[str, Any]) -> None:
        piece, taker = [tuple(each) for each in line["piece"]], line["taker"]
        step = {"text": line["what"], "why": line["why"], "focus": [piece], "lit": piece}
        step["cuts"] = [point for interval in piece for point in interval]
        self._add(step | ({"player": taker, "takes": True} if taker else {}))

    def _on_offer(self, line: Mapping[str, Any]) -> None:
        parties, accepted = (line["proposer"], line["party"]), line["accepted"]
        self._add(narration.offer_step(*parties, line["terms"], accepted=accepted))

    def _on_holdings(self, line: Mapping[str, Any]) -> None:
        moves = [(good, player) for player, bundle in line["bundles"].items() for good in bundle]
        self._add({"text": line["why"], "moves": moves})

    def _on_solution(self, line: Mapping[str, Any]) -> None:
        held = (line["allocation"] or {}).items()
        how = "a proven optimum" if line["proven"] else "the best allocation that it can in time"
        text = f"The referee's solver finds {how if held else 'no allocation'}."
        self._add({"text": text, "moves": [(good, p) for p, bundle in held for good in bundle]})

    def _on_deal(self, line: Mapping[str, Any]) -> None:
        terms = line["terms"]
        for party in terms["after"]:
            self._say(party, "confirm", inward=True)
        self._say(None, "entry")
        self._add(narration.deal_step(self._owners, terms["after"], terms["payments"]))

    def _on_result(self, line: Mapping[str, Any]) -> None:
        self.conclude(Result.from_dict(line["result"]))


def _settling(steps: list[Step], allocation: Mapping[str, Any]) -> list[list[Any]]:
    """[start, end, seat, step] for each slice of the result: from that step on, it was hers.

    A slice is settled once no later move is about it, which holds for any procedure.
    """
    cuts = sorted({point for step in steps for point in step.get("cuts", ())})
    slices = sorted(
        [start, end, seat, 1]
        for seat, piece in enumerate(allocation.values())
        for left, right in piece
        for start, end in pairwise(
            [left, *cuts[bisect_right(cuts, left) : bisect_left(cuts, right)], right]
        )
    )
    open_slices, players = list(slices), list(allocation)
    for number, step in reversed(list(enumerate(steps))):
        focus = (
            [(0, 1)]
            if "hands" in step
            else [each for piece in step.get("focus", ()) for each in piece]
        )
        for start, end in focus:
            low = bisect_right(open_slices, start, key=lambda each: each[1])
            high = bisect_left(open_slices, end, key=lambda each: each[0])
            for each in open_slices[low:high]:
                each[3] = number + (not (step.get("takes") and players[each[2]] == step["player"]))
            del open_slices[low:high]
    return slices
