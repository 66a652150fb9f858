"""Before a player is blamed for silence: can the broker be the cause?

That our own link works is known by then. But a broker may refuse a message for its size, and in a
cluster the node that a player uses may have failed while ours has not.
"""

import asyncio
from collections.abc import Callable, Mapping

from fairwire.broker.link import Link
from fairwire.broker.node_failures import NodeFailures
from fairwire.broker.retries import Pending
from fairwire.errors import BrokerError
from fairwire.protocols.messages import BULKY, LARGEST, LARGEST_PACKET
from fairwire.referee.attendance import Seat

_HEADROOM = 1024  # bytes, for a topic that is longer than that of our echo
_ANY_ANSWER = LARGEST - 2 * _HEADROOM


class BrokerInquiry:
    def __init__(
        self,
        link: Link,
        seats: Mapping[str, Seat],
        reconnect: float,
        say: Callable[[str], None],
        fail: Callable[[BrokerError], None],
    ) -> None:
        self._link, self._seats, self._fail = link, seats, fail
        self.nodes = NodeFailures(link.connection, reconnect, say)

    async def __call__(self, doubtful: list[Pending], late: bool) -> float:
        """Seconds for which nobody is to be blamed."""
        if refused := await self._too_large(doubtful, late):
            self._fail(refused)
            await asyncio.Event().wait()  # the run is over, and this is cancelled with it
        return await self.nodes.grace() if late else 0.0

    async def _too_large(self, doubtful: list[Pending], late: bool) -> BrokerError | None:
        for pending in doubtful:
            about = f"{pending.message.fields()['type']} of {self._seats[pending.to].player}"
            if pending.size > BULKY:
                size, needed = pending.size, "needs"
            elif late and pending.long_answer and pending.alive:  # she need not announce its size
                size, needed = _ANY_ANSWER, "may need"
            else:
                continue
            if not await self._link.echoes.carries(min(size + _HEADROOM, _ANY_ANSWER + _HEADROOM)):
                return BrokerError(
                    f"the broker at {self._link.connection} does not carry a message of "
                    f"{size:,} bytes, which the {about} {needed}; raise its limit on a message's "
                    f"size to {LARGEST_PACKET:,} bytes, and finish the run with --resume"
                )
        return None
