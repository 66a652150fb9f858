"""Time for parties to move, when a node of a cluster has failed.

The node that another party uses may fail while ours does not, and a cluster may let nobody in for
some seconds afterwards. Her silence is then not her fault.
"""

from collections.abc import Callable

from fairwire.broker.connection import Connection
from fairwire.wording import listed


class NodeFailures:
    def __init__(
        self, connection: Connection, grace: float, say: Callable[[str], None] = lambda text: None
    ) -> None:
        self._connection, self._grace, self._say = connection, grace, say
        self._seen = 0

    async def pass_over_earlier(self) -> None:
        """A node that is down already excuses nobody later."""
        self._seen = len(await self._connection.failed_nodes())

    async def grace(self) -> float:
        """Seconds to go on waiting: none, unless a node has failed since this was last asked."""
        failures = await self._connection.failed_nodes()
        fresh, self._seen = failures[self._seen :], len(failures)
        if fresh:
            wait = f"players have {self._grace:g} s to move to another"
            self._say(f"the broker does not answer at {listed(dict.fromkeys(fresh))}; {wait}")
        return self._grace if fresh else 0.0
