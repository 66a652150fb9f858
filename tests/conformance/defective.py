"""The reference agent with one defect: `python defective.py CASE` has the one that CASE is for."""

import os
import sys
from dataclasses import replace

import fairwire
from fairwire.agents import agent, ticks
from fairwire.agents.admission import Admission
from fairwire.agents.negotiator import Negotiator
from fairwire.broker import link, mqtt, topics
from fairwire.broker.retries import Requester
from fairwire.model.cake.piece import CAKE
from fairwire.protocols import messages
from fairwire.protocols.cake import knife_queries as knives
from fairwire.protocols.cake import queries as cake
from fairwire.protocols.goods import queries as goods
from fairwire.protocols.negotiation import deals
from fairwire.protocols.negotiation.messages import Confirm
from fairwire.protocols.negotiation.queries import Accept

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
}

if __name__ == "__main__":
    owner, name, wrong = DEFECTS[sys.argv[1]]
    original = getattr(owner, name)
    setattr(owner, name, lambda *arguments, **more: wrong(original, *arguments, **more))
    fairwire.serve()
