"""Who held a run up without breaking a rule. She is named, and no stand-in replaces her."""

from dataclasses import dataclass

from fairwire.protocols.query import Text

Delays = tuple[tuple[Text, Text], ...]  # (player, detail), as a transcript's line has them


@dataclass(frozen=True)
class Delay:
    player: str
    detail: str  # what she did, as the rest of a sentence that begins with her name
