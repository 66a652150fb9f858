"""An agent whose moves are made by another program, over its standard input and output.

Ticks reach a strategy as queries already. A proposal becomes a `quote` of her two bundles, to which
the run's rule is applied here, unless the program says that it would rather `accept` for itself.
"""

import asyncio
import os
from collections.abc import Sequence
from contextlib import closing
from fractions import Fraction
from typing import Any

from fairwire.agents.child import Child
from fairwire.agents.standalone import identify, stay_online
from fairwire.agents.strategies import Declined, Silence, Strategy
from fairwire.errors import FairwireError, InputError, PlayerError, located
from fairwire.formats.documents import parse
from fairwire.formats.text import Path, read_text
from fairwire.loops import block_on
from fairwire.model.goods.rationality import RATIONALITIES
from fairwire.model.numbers import meant
from fairwire.protocols.negotiation.queries import Accept, Quote
from fairwire.protocols.query import CAPABILITIES, ORDINAL, Query, unfounded
from fairwire.wording import listed, printable, shown

_DECIDES = "accept"  # said in answer to hello, beside the capabilities, and never on the wire


class Piped(Strategy):
    def __init__(self, child: Child, name: str, valuation: object) -> None:
        self._child, self.name = child, name
        try:
            said = child.ask({"type": "hello", "name": name, "valuation": valuation})
        except Declined as error:
            raise InputError(str(error)) from None
        known = (*CAPABILITIES, ORDINAL, _DECIDES)
        if not isinstance(said, list) or not said or any(each not in known for each in said):
            raise FairwireError(
                f"the answer to hello must be a list of some of {listed(known)}, not {shown(said)}"
            )
        if flaw := unfounded(said):
            raise FairwireError(f"the answer to hello {flaw}")
        self._said: list[str] = said

    @property
    def supports(self) -> tuple[str, ...]:
        return tuple(each for each in (*CAPABILITIES, ORDINAL) if each in self._said)

    def answer(self, query: Query[Any]) -> Any:
        return self._checked(query, query.fields())

    def accept(self, query: Accept) -> bool:
        if _DECIDES not in self._said:
            quote = Quote((query.before, query.after))
            before, after = map(meant, quote.settle(self.answer(quote)))
            return query.passes(before, after)
        rule = next(name for name, each in RATIONALITIES.items() if each is query.rule)
        fields = {key: value for key, value in query.fields().items() if key != "rule"}
        lowest = float(query.lowest) if isinstance(query.lowest, Fraction) else None
        return bool(self._checked(query, fields | {"rationality": rule, "lowest": lowest}))

    def _checked(self, query: Query[Any], fields: dict[str, Any]) -> Any:
        """A wrong answer is told of here, since its author may never see the referee's screen."""
        try:
            answer = self._child.ask(fields)
            query.settle(answer)
        except PlayerError as error:
            raise Declined(f"the command {error.detail}") from None
        except FairwireError:
            raise Silence from None  # the agent is about to leave, and will say why
        return answer


def pipe(
    command: Sequence[str],
    *,
    name: str | None,
    valuation: Path | None,
    broker: str | None,
    timeout: float,
    **how: Any,
) -> None:
    """The valuation is passed on as it is written, so it may be in a language of the program's."""
    access, player = identify(name, broker)
    with located(printable(os.fspath(valuation or ""))):
        written = parse(read_text(valuation)) if valuation else None

    async def while_it_lives(strategy: Piped) -> None:
        loop = asyncio.get_running_loop()
        online = asyncio.create_task(stay_online(access, strategy, **how))
        child.on_failure = lambda: loop.call_soon_threadsafe(online.cancel)
        if child.failure:
            online.cancel()
        try:
            await online
        except asyncio.CancelledError:
            if (task := asyncio.current_task()) and task.cancelling():
                raise
            raise child.failure or FairwireError("interrupted") from None
        finally:
            child.on_failure = lambda: None

    with closing(Child(command, timeout)) as child:
        block_on(while_it_lives(Piped(child, player, written)))
