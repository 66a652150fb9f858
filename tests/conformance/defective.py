"""The reference agent with one defect, or one legal oddity: `python defective.py NAME`."""

import asyncio
import os
import struct
import sys
import time
from dataclasses import replace
from itertools import pairwise

import fairwire
from fairwire.agents import agent, standalone, ticks
from fairwire.agents.admission import Admission
from fairwire.agents.deal_search import Survey
from fairwire.agents.negotiator import Negotiator
from fairwire.broker import link, mqtt, topics
from fairwire.broker.retries import Requester
from fairwire.model.cake.piece import CAKE
from fairwire.model.cake.valuations import PiecewiseConstant
from fairwire.model.goods.payments import SPLITS
from fairwire.protocols import messages
from fairwire.protocols.cake import knife_queries as knives
from fairwire.protocols.cake import queries as cake
from fairwire.protocols.goods import queries as goods
from fairwire.protocols.negotiation import deals
from fairwire.protocols.negotiation.messages import Confirm
from fairwire.protocols.negotiation.queries import Accept, Declare

Agent, Link, Connection = agent.Agent, link.Link, mqtt.MqttConnection


def honest(query, wrong):
    return query, "honest", wrong


def retain_if(wanted):
    def publish(old, self, topic, payload, retain=False):
        old(self, topic, payload, retain=wanted)

    return Connection, "publish", publish


def admit_all(kind):
    def admit(old, self, run, sender, request):
        if not (run and isinstance(request, kind)):
            old(self, run, sender, request)

    return Admission, "admit", admit


def dies_if(condition):
    return link, "decode", lambda old, payload: os._exit(9) if condition(payload) else old(payload)


def will(old, self, *arguments):
    old(self, *arguments)
    self.connection.will = None


def subscribes_once(old, self):
    old(self)
    self.connection.filters = {"elsewhere"} if self.presence else self.connection.filters


def follows_once(old, self, run, referee):
    old(self, run, referee)
    self.connection.filters.discard(topics.broadcast(run, referee))


def latest_run_only(old, self, referee, invite):
    self.runs.clear()
    return old(self, referee, invite)


def drops_repeats(old, self, run, sender, request):
    if not run.replies.knows(sender, request.id):
        old(self, run, sender, request)


def one_store(old, self, run, sender, request):
    run.replies._replies[sender] = vars(self).setdefault("store", {})
    old(self, run, sender, request)


def answers_answers(old, self, sender, message):
    if isinstance(message, messages.Answer):
        self.link.send(sender, messages.Error(message.run, message.id, "unsupported"))
    old(self, sender, message)


def any_tick(old, self, sender, message):
    run = self._admission.runs.get(getattr(message, "run", None))
    old(self, run.referee if run and hasattr(message, "ack") else sender, message)


async def never_confirms(old, self, terms, proposer):
    return True


async def confirms_first(old, self, terms, proposer):
    self.peers.request(self._referee, lambda run, number: Confirm(run, number, terms))
    return await old(self, terms, proposer)


async def mints(old, self, move):
    terms = await old(self, move)
    return terms and replace(terms, payments=dict.fromkeys(terms.payments, -1.0))


def reports_once(old, self):
    if self._searched and not vars(self).get("told"):
        self.told = True
        old(self)


DEFECTS = {
    "1.1-presence": (topics, "presence", lambda old, name: f"fairwire/1/presence/{name}"),
    "1.2-retained": retain_if(False),
    "1.3-capabilities": (agent, "Presence", lambda old, supports: old(("knives",))),
    "1.5-last-will": (Link, "__init__", will),
    "1.6-reconnects": (Link, "announce", subscribes_once),
    "1.6-broadcasts": (Link, "follow", follows_once),
    "2.1-not-retained": retain_if(True),
    "2.2-unknown-fields": dies_if(lambda payload: b"colour" in payload),
    "2.4-unknown-type": (messages, "_error_for", lambda old, *_: None),
    "2.5-wrong-type": (messages, "_error_for", lambda old, f, c, d: old(f, "failed", d)),
    "2.6-not-msgpack": dies_if(lambda payload: payload == b"\xc1"),
    "2.7-oversized": dies_if(lambda payload: len(payload) > messages.LARGEST),
    "2.8-no-reply-to-replies": (Agent, "_receive", answers_answers),
    "3.2-needs": (Admission, "need", lambda *_: None),
    "3.4-strangers-query": admit_all(messages.Ask),
    "3.4-strangers-end": admit_all(messages.End),
    "3.5-runs-at-once": (Admission, "join", latest_run_only),
    "3.6-end": (Agent, "_leave", lambda *_: os._exit(0)),
    "4.2-repeat": (Agent, "_answer_once", drops_repeats),
    "4.2-same-id-other-run": (Agent, "_answer_once", one_store),
    "4.3-any-order": (agent, "Answer", lambda old, run, n, *value: old(run, n % 2**32, *value)),
    "5.1-mark-part": honest(cake.Mark, lambda old, q, v: old(replace(q, piece=CAKE), v)),
    "5.1-mark-union": honest(cake.Mark, lambda old, q, v: old(replace(q, piece=q.piece[:1]), v)),
    "5.2-cut": honest(cake.Cut, lambda old, q, v: [*old(q, v), 1]),
    "5.3-choose": honest(cake.Choose, lambda old, q, v: old(q, v) + 1),
    "5.4-label-pass": honest(cake.Label, lambda old, q, v: old(replace(q, count=1), v)),
    "5.5-diminish-right": honest(cake.Diminish, lambda old, q, v: old(replace(q, keep="left"), v)),
    "5.6-trim": honest(cake.Trim, lambda old, q, v: None),
    "5.7-evaluate": honest(cake.Evaluate, lambda old, q, v: [round(x, 3) for x in old(q, v)]),
    "6.1-stop": honest(knives.Stop, lambda old, q, v: q.knife),
    "6.3-call": honest(knives.Call, lambda old, q, v: [int(each) for each in old(q, v)]),
    "6.4-ack": (
        ticks,
        "respond",
        lambda old, consult, tick: old(consult, replace(tick, ack=False)),
    ),
    "6.7-strangers-tick": (Agent, "_receive", any_tick),
    "7.1-pick": honest(goods.Pick, lambda old, q, v: q.goods[0]),
    "7.2-rank-ties": honest(goods.Rank, lambda old, q, v: [3, 2, 1, 0]),
    "7.4-appraise": honest(goods.Appraise, lambda old, q, v: old(q, v) | {"whole": 1}),
    "8.3-report-again": (Negotiator, "_report", reports_once),
    "8.5-accepts": (Negotiator, "consider", never_confirms),
    "8.5-no-gain": honest(Accept, lambda old, q, v: old(replace(q, payment=q.payment - 1), v)),
    "8.6-unsound": (deals.Terms, "flaw", lambda *_: None),
    "8.6-no-is-no": (Negotiator, "consider", confirms_first),
    "8.7-strangers": admit_all(messages.Ask),
    "8.8-entry": (Negotiator, "entry", lambda *_: None),
    "8.9-confirm-again": (Requester, "_beat", lambda *_: None),
    "8.10-proposes": (Negotiator, "_terms_for", mints),
    "2.7-largest": (link, "decode", lambda old, p: old(p + b"\0" * (len(p) == messages.LARGEST))),
    "6.6-defaults": dies_if(lambda payload: b"\xa4tick" in payload and b"start" not in payload),
}


def misreads(change):
    """`change` takes the valuation as its file holds it."""
    return standalone, "load_valuation", lambda old, path: change(old(path).written())


def each_weight(change):
    return misreads(lambda v: v | {"weights": [change(*each) for each in enumerate(v["weights"])]})


def single(number):
    return struct.unpack("f", struct.pack("f", number))[0]


def as_steps(valuation):
    pairs = zip(pairwise(valuation["densities"]), pairwise(valuation["breaks"]), strict=True)
    weights = [(left + right) / 2 * (end - start) for (left, right), (start, end) in pairs]
    return {"type": "piecewise-constant", "weights": weights, "breaks": valuation["breaks"]}


def bisects(old, self, value, low=0.0, high=1.0):
    for _ in range(34):
        middle = (low + high) / 2
        low, high = (low, middle) if self._up_to(middle) >= value else (middle, high)
    return high


def tires_after_128_runs(old, self, referee, invite):
    self.joins = vars(self).get("joins", 0) + 1
    return old(self, referee, invite) if self.joins <= 128 else os._exit(9)


async def gives_up(old, self):
    epoch, diagnosis = self.epoch, await old(self)
    return os._exit(9) if 0 < epoch == self.epoch else diagnosis


async def pairs_only(old, self, terms, proposer):
    return len(terms.after) == 2 and await old(self, terms, proposer)


async def no_moves(old, self, kind):
    return [] if kind == "multilateral" else await old(self, kind)


async def gives_up_silently(old, self, kind):
    moves, self.complete = await old(self, kind), True
    return moves


async def skips_the_last(old, self, kind):
    return (await old(self, kind))[:-1]


def overlooks_little(old, self, merit, after):
    old(self, merit - 1e-3, after)


async def waits_for_a_quote(old, self, wanted):
    return await old(self, wanted) or await asyncio.Future()


async def mints_as_proposer(old, self, move):
    return await (mints(old, self, move) if self._split is SPLITS["proposer"] else old(self, move))


def float_ids(old, message):
    return old(replace(message, id=float(message.id)) if hasattr(message, "id") else message)


def compares_with(**change):
    def wrong(old, query, valuation):
        changed = tuple(each | change for each in query.comparisons)
        return old(replace(query, comparisons=changed), valuation)

    return honest(goods.Appraise, wrong)


def blames_the_least(old, query, valuation):
    answer = old(query, valuation)
    for at, each in enumerate(query.comparisons):
        if isinstance(answer["comparisons"][at], str):
            answer["comparisons"][at] = min(each["bundle"], key=lambda g: valuation.value([g]))
    return answer


def lowered(valuation):
    return valuation | {
        "values": {good.lower(): each for good, each in valuation["values"].items()}
    }


# Defects that fixed questions about a small valuation let through: the case, the defect, and words
# of the cause that the kit must give.
SUBTLE = {
    "integer-weights": ("5.1-generated-*constant", each_weight(lambda _, w: int(w)), "as integers"),
    "float32-weights": ("5.7-generated-*constant", each_weight(lambda _, w: single(w)), "float32"),
    "first-segments": (
        "5.1-generated-*constant",
        each_weight(lambda at, w: w * (at < 64)),
        "past the first 64",
    ),
    "steps": ("5.1-generated-*linear", misreads(as_steps), "as steps"),
    "few-bisections": (
        "5.1-generated-*constant",
        (PiecewiseConstant, "_reach", bisects),
        "bisections",
    ),
    "float32-answers": (
        "5.1-generated-*constant",
        honest(cake.Mark, lambda old, q, v: min(max(single(old(q, v)), q.piece[0][0]), 1)),
        "float32",
    ),
    "wide-ties": (
        "5.3-generated-*constant",
        honest(cake.Choose, lambda old, q, v: setattr(cake, "TIE", 1e-6) or old(q, v)),
        "close for equal",
    ),
    "lower-case": ("7.1-generated-additive", misreads(lowered), "goods' names"),
    "float-ids": ("3", (link, "encode", float_ids), "`id` as a float"),
    "tilde": (
        "1.1",
        (topics, "level", lambda old, name: old(name).replace("~", "%7E")),
        "~ as %7E",
    ),
    "32-pieces": (
        "5.3-generated-*constant",
        honest(cake.Choose, lambda old, q, v: old(q, v) if len(q.pieces) <= 32 else 1 / 0),
        "a list of 33 and not on one of 32",
    ),
    "128-runs": ("3.6-long-life", (Admission, "join", tires_after_128_runs), "crashed"),
    "one-try": ("1.6-outage", (Connection, "_stay_connected", gives_up), "crashed"),
    "two-parties": ("8.5-three-parties", (Negotiator, "consider", pairs_only), "two parties"),
    "xor-additive": ("8.1-generated-xor", honest(Declare, lambda *_: True), "declare"),
    "xor-as-or": ("7.2-generated-xor", misreads(lambda v: v | {"type": "or"}), "xor as or"),
    "no-search": ("8.3-exhausted", (Survey, "moves", no_moves), "without having searched"),
    "no-last": ("8.3-the-only-deal", (Survey, "moves", skips_the_last), "last deal"),
    "too-many": ("8.3-too-many", (Survey, "moves", gives_up_silently), "too many"),
    "no-little": ("8.3-slight-gain", (Survey, "_keep", overlooks_little), "small gain"),
    "for-ever": ("8.3-silent-peer", (Survey, "_values", waits_for_a_quote), "waits for a quote"),
    "no-quote": ("8.3-silent-peer", (Survey, "moves", gives_up_silently), "exhaustion without"),
    "own-split": (
        "8.10-proposers-split",
        (Negotiator, "_terms_for", mints_as_proposer),
        "`proposer`",
    ),
    "no-ratio": ("7.4-comparisons-additive", compares_with(ratio="1"), "`ratio`"),
    "no-most": ("7.4-comparisons-ranking", compares_with(most=None), "`most`"),
    "wrong-item": ("7.4-comparisons-additive", honest(goods.Appraise, blames_the_least), "`ratio`"),
    "ranking-additive": ("8.1-generated-ranking", honest(Declare, lambda *_: True), "declare"),
    "invented-number": (
        "7.4-generated-ranking",
        honest(goods.Appraise, lambda old, q, v: old(q, v) | {"whole": 7}),
        "appraise",
    ),
    "in-a-run": (
        "9.1-steinhaus",
        honest(cake.Cut, lambda old, q, v: [0.01, 0.02] if q.parts == 3 else old(q, v)),
        "course of a run",
    ),
}


def twice(old, self, topic, payload, retain=False):
    for _ in range(2):
        old(self, topic, payload, retain=retain)


def sixteen_runs(old, self, referee, invite):
    if len(self.runs) >= 16 and invite.run not in self.runs:
        self.forget(next(iter(self.runs)))
    return old(self, referee, invite)


def serially(old, self, sender, message):
    time.sleep(0.1 * (not isinstance(message, messages.Answer)))
    old(self, sender, message)


def seldom(old, self, pending):
    return pending.sent_at + 2.5 if isinstance(pending.message, Confirm) else old(self, pending)


LEGAL = {
    "sixteen-runs": (Admission, "join", sixteen_runs),
    "everything-twice": (Connection, "publish", twice),
    "serial": (Agent, "_receive", serially),
    "seldom-confirms": (Requester, "_due_at", seldom),
}

if __name__ == "__main__":
    owner, name, wrong = (DEFECTS | LEGAL | {k: v[1] for k, v in SUBTLE.items()})[sys.argv[1]]
    original = getattr(owner, name)
    setattr(owner, name, lambda *arguments, **more: wrong(original, *arguments, **more))
    fairwire.serve()
