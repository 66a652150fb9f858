"""A run's progress on standard error. In a terminal, the knife is seen to move."""

import shutil
import sys
import time
from collections.abc import Mapping, Sequence

from fairwire.referee.progress import Progress
from fairwire.wording import counted, say

_FRAME = 1 / 60


class TerminalProgress(Progress):
    interruptible = True

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._drawn, self._drawn_at = 0, 0.0

    def say(self, text: str) -> None:
        self._erase()
        say(text)

    def knife(self, start: float, knife: float, hands: Mapping[str, float]) -> None:
        if self._live and time.monotonic() - self._drawn_at >= _FRAME:
            width = max(min(shutil.get_terminal_size().columns - 11, 72), 4)
            self._draw(f"  {knife_line(width, start, knife, hands)} {knife:.3f}")

    def deal(self, count: int) -> None:
        if self._live and time.monotonic() - self._drawn_at >= _FRAME:
            self._draw(f"{counted(count, 'deal')} so far; Ctrl-C ends the negotiation")

    def clear(self) -> None:
        self._erase()

    def solving(
        self, seconds: float, limit: float, best: float | Sequence[float] | None, gap: float | None
    ) -> None:
        worst_off = best[0] if isinstance(best, Sequence) else best
        found = "" if worst_off is None else f", best {worst_off:.10g}"
        found += "" if gap is None else f", gap {gap:.2%}" if gap >= 5e-5 else ", gap under 0.01%"
        line = (
            f"solving, {seconds:.0f} of {round(limit, 1):g} s{found}; Ctrl-C takes the best so far"
        )
        if self._live:
            self._draw(line[: shutil.get_terminal_size().columns - 1])
        elif round(seconds) % 5 == 1:
            self.say(line)

    def _draw(self, line: str) -> None:
        print("\r" + line.ljust(self._drawn), end="", file=sys.stderr, flush=True)
        self._drawn, self._drawn_at = len(line), time.monotonic()

    def _erase(self) -> None:
        if self._drawn:
            print("\r" + " " * self._drawn, end="\r", file=sys.stderr, flush=True)
            self._drawn = 0


def knife_line(width: int, start: float, knife: float, hands: Mapping[str, float]) -> str:
    """What is given away, what is on offer, the knife, and each player's initial at her own."""

    def cell(point: float) -> int:
        return min(int(point * width), width - 1)

    cells = ["█" if at < cell(start) else "▒" if at < cell(knife) else "·" for at in range(width)]
    for player, hand in hands.items():
        cells[cell(hand)] = player[0] if player[0].isascii() else "^"  # one cell wide
    cells[cell(knife)] = "┃"
    return "".join(cells)
