"""Our referee with one defect: `python defective.py CASE` has the one that CASE is for."""

import asyncio
import os
import sys
from dataclasses import replace

from fairwire import cli
from fairwire.broker import link
from fairwire.broker.retries import Requester
from fairwire.errors import PlayerError
from fairwire.protocols.cake import queries
from fairwire.protocols.messages import Error
from fairwire.protocols.negotiation.deals import Ledger
from fairwire.referee.referee import Referee
from fairwire.referee.wire import WireSeats


def never_invites_again(old, self, sender, message):
    old(self, sender, replace(message, code="failed") if isinstance(message, Error) else message)


def any_sender(old, self, sender, message):
    old(self, next(iter(self.addresses.values())) if sender == "stranger" else sender, message)


def forgives(old, self, request, reply):
    old(self, request, request.query.stand_in() if isinstance(reply, PlayerError) else reply)


def swaps(old, self, result):
    shares = dict(zip(result.allocation, reversed(result.allocation.values()), strict=True))
    return old(self, replace(result, allocation=shares))


async def hasty(old, self):
    for seat in self.attendance.by_address.values():
        self.post(seat.player, self._invite, 9, lambda reply, s=seat: self._join(s, reply))
    await asyncio.sleep(0.1)


DEFECTS = {
    "3.8-invites-again": (WireSeats, "_receive", never_invites_again),
    "4.6-lost-query": (Requester, "_repeat", lambda old, self, pending: None),
    "8.11-entries": (Ledger, "is_stale", lambda *_: False),
    "10.1-late-player": (WireSeats, "gather", hasty),
    "10.3-others-replies": (WireSeats, "_receive", any_sender),
    "10.3-garbage": (
        link,
        "decode",
        lambda old, data: os._exit(9) if data == b"\xc1" else old(data),
    ),
    "10.4-illegal": (queries, "within", lambda old, piece, point, verb: min(point, 1.0)),
    "10.4-silence": (Referee, "_hear", forgives),
    "10.5-cut-and-choose": (WireSeats, "dismiss", swaps),
}

if __name__ == "__main__":
    owner, name, wrong = DEFECTS[sys.argv[1]]
    original = getattr(owner, name)
    setattr(owner, name, lambda *arguments, **more: wrong(original, *arguments, **more))
    sys.argv[1:] = ["referee"]
    cli.main()
