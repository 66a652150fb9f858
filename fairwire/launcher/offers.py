"""Overhearing a negotiation's offers for its replay, where one launcher runs all players."""

from contextlib import suppress
from typing import Any

from fairwire.broker import topics
from fairwire.formats.transcript_writer import Writer
from fairwire.protocols.messages import Answer, Unreadable, decode
from fairwire.protocols.negotiation.messages import Propose
from fairwire.referee.wire import WireSeats

_MOST_OFFERS = 5000


def overhear_offers(seats: WireSeats, writer: Writer) -> None:
    """On the referee's own connection, so that an offer is heard before the deal that it makes."""
    connection, deliver = seats.link.connection, seats.link.connection.on_message
    names = {address: player for player, address in seats.addresses.items()}
    offers: dict[tuple[str, str, int], Any] = {}  # by proposer, party and id; None once answered

    def hear(text: str, payload: bytes) -> None:
        topic = topics.parse(text)
        if not (topic and topic.kind == "inbox" and topic.target in names):
            deliver(text, payload)
        elif topic.sender in names and len(offers) < _MOST_OFFERS:
            with suppress(Unreadable):
                message = decode(payload)
                if isinstance(message, Propose):
                    offers.setdefault((topic.sender, topic.target, message.id), message.terms)
                elif isinstance(message, Answer) and (
                    terms := offers.get(key := (topic.target, topic.sender, message.id))
                ):
                    offers[key] = None
                    writer.aside(
                        "offer",
                        proposer=names[topic.target],
                        party=names[topic.sender],
                        terms=vars(terms.renamed(lambda address: names.get(address, address))),
                        accepted=message.value is True,
                    )

    connection.on_message = hear
    for address in names:
        connection.subscribe(topics.inbox(address))
