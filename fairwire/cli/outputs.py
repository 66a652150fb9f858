"""What a run's flags ask to be shown: a report, a picture, a live page."""

import os
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fairwire.errors import InputError
from fairwire.formats.text import check_replaceable, write_bytes
from fairwire.protocols.result import Result
from fairwire.report.terminal.progress import TerminalProgress
from fairwire.wording import say

if TYPE_CHECKING:
    from fairwire.report.web.live import Live


@dataclass(frozen=True)
class Outputs:
    report: Path | None = None
    svg: Path | None = None
    watch: bool = False
    pace: float | None = None

    def check(self, transcript: Path | None) -> None:
        """Before the run, so that a slip of the pen does not cost its result, or another file."""
        check_replaceable(self.report, b'<!doctype html>\n<html lang="en">')
        check_replaceable(self.svg, b'<svg xmlns="http://www.w3.org/2000/svg" viewBox')
        paths = [path.resolve() for path in (self.report, self.svg, transcript) if path]
        if len(set(paths)) < len(paths):
            raise InputError("the transcript, the report and the picture need a file each")


class OutputProgress(TerminalProgress):
    """Progress in the terminal, which also feeds the report and the live page."""

    def __init__(
        self, outputs: Outputs, valuations: Mapping[str, Any], live: "Live | None"
    ) -> None:
        super().__init__()
        self._outputs, self._valuations, self._page = outputs, valuations, live
        self._lines: list[Mapping[str, Any]] = []
        self.overhear = self._note if outputs.report or live else None

    def _note(self, line: Mapping[str, Any]) -> None:
        if self._outputs.report:
            self._lines.append(line)
        if self._page and line["event"] != "result":  # ours has the true values, and follows
            self._page.feed(line)

    def presence(self, player: str, online: bool) -> None:
        if self._page:
            self._page.presence(player, online)

    def knife(self, start: float, knife: float, hands: Mapping[str, float]) -> None:
        super().knife(start, knife, hands)
        if self._page:
            self._page.knife(start, knife, hands)

    def conclude(self, result: Result) -> None:
        if self._page:
            self._page.conclude(result)
        save(self._outputs, self._lines, result, self._valuations)


def save(
    outputs: Outputs,
    lines: list[Mapping[str, Any]],
    result: Result | None,
    valuations: Mapping[str, Any],
    notice: str | None = None,
) -> None:
    if outputs.svg and result:
        write_bytes(outputs.svg, result.to_svg().encode())
        say(f"Wrote the picture to {outputs.svg}.")
    if outputs.report and lines:
        from fairwire.report.web.html import page
        from fairwire.report.web.story import Story

        story = Story(valuations)
        story.notice = notice
        for line in lines:
            story.feed(line)
        if result:
            story.conclude(result)
        write_bytes(outputs.report, page(story.data()).encode())
        say(f"Wrote the report to {outputs.report}.")


@contextmanager
def output_progress(outputs: Outputs, valuations: Mapping[str, Any]) -> Iterator[OutputProgress]:

    with ExitStack() as stack:
        live = (
            stack.enter_context(serving(valuations, pace=outputs.pace)) if outputs.watch else None
        )
        yield OutputProgress(outputs, valuations, live)


def linger() -> None:
    sys.stdout.flush()
    with suppress(KeyboardInterrupt):
        say("the page stays up until Ctrl-C")
        threading.Event().wait()


@contextmanager
def serving(
    valuations: Mapping[str, Any], port: int = 0, pace: float | None = None
) -> Iterator["Live"]:
    import webbrowser

    from fairwire.report.web.live import Live

    with Live(valuations, port, pace or 0) as live:
        say(f"watch at {live.url}")
        if sys.stderr.isatty() and _has_desktop() and webbrowser.open(live.url):
            live.seen.wait(10)  # so that the run does not pass before the window opens
        if pace is not None and not live.seen.is_set():
            say("waiting for the page to be opened")
            live.seen.wait()
        yield live


def _has_desktop() -> bool:
    """Without one, webbrowser would start a text browser in this very terminal."""
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys())
