"""An allocation that a user wants judged: names to shares, or a whole result."""

from collections.abc import Mapping
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.documents import parse
from fairwire.formats.scenario import Scenario, resource_in
from fairwire.formats.text import Path, read_text
from fairwire.model.fields import rows
from fairwire.model.languages import speller
from fairwire.model.names import clean_name
from fairwire.protocols.result import Result
from fairwire.wording import printable

Source = Result | Path | Mapping[str, Any]


def read_allocation(source: Source, scenario: Scenario) -> dict[str, Any]:
    """A share for every player; one who is not named gets nothing."""
    if isinstance(source, Result):
        source = source.allocation
    with located("allocation" if isinstance(source, Mapping) else printable(str(source))):
        given = source if isinstance(source, Mapping) else parse(read_text(source))
        if isinstance(given, Mapping) and isinstance(given.get("allocation"), Mapping):
            given = given["allocation"]
        if not isinstance(given, Mapping) or not given:
            raise InputError("expected a table from players' names to their shares")
        names = [player.name for player in scenario.players]
        spell, shares = speller(names, "player"), {}
        for key, share in given.items():
            if (name := spell(clean_name(key))) in shares:
                raise InputError(f"{name} has two shares")
            share = sorted(share) if isinstance(share, set | frozenset) else share
            shares[name] = rows(share, f"the share of {name}")
        everyone = {name: shares.get(name, ()) for name in names}
        return resource_in(scenario).checked(everyone)
