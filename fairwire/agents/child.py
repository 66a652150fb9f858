"""A program that answers in lines of JSON, and what is said when it does not.

Threads read and write its pipes, so that no way of hanging can block us for longer than the
timeout, on any system.
"""

import json
import os
import queue
import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any

from fairwire.agents.strategies import Declined
from fairwire.command_lines import found
from fairwire.errors import FairwireError, InputError
from fairwire.wording import printable, say, shown

LONGEST_LINE = 16 << 20
_MOST_WARNINGS = 5
_HINT_AFTER = 2.0  # seconds without a first answer, which is nearly always an unflushed buffer
_FLUSH = "it must write one line for each that it reads, and flush its standard output"


class Child:
    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self._name, self._timeout = printable(" ".join(map(os.path.basename, command)), 60), timeout
        words = [found(command[0], "."), *command[1:]]
        try:
            self._process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"cannot run {printable(command[0])}: {cause}") from None
        self.failure: FairwireError | None = None
        self.on_failure: Callable[[], object] = lambda: None  # called in any thread
        self._questions: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._asked: str | None = None  # the type of the question that is still open
        self._latest = "hello"
        self._noises = 0
        threading.Thread(target=self._write, args=[self._process.stdin], daemon=True).start()
        threading.Thread(target=self._read, args=[self._process.stdout], daemon=True).start()

    def ask(self, question: dict[str, Any]) -> Any:
        """Its value. Raises Declined for an error line, and `failure` once the child is lost."""
        kind = self._asked = self._latest = question["type"]
        self._questions.put(json.dumps(question, ensure_ascii=False).encode() + b"\n")
        reply = self._reply(kind)
        if "error" in reply and reply["error"] is not None:
            raise Declined(f"`{self._name}` answered {kind} with the error {shown(reply['error'])}")
        return reply["value"]

    def close(self) -> None:
        """The end of its input tells it to leave."""
        self._fail("was told to leave")
        self._questions.put(None)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(0.5)
        self._process.kill()
        self._process.wait()

    def _reply(self, kind: str) -> dict[str, Any]:
        early = min(_HINT_AFTER, self._timeout) if kind == "hello" else self._timeout
        for seconds in (early, self._timeout - early):
            with suppress(queue.Empty):
                if not self.failure and (reply := self._replies.get(timeout=seconds)):
                    return reply
            if not self.failure and seconds == early < self._timeout:
                say(f"`{self._name}` has not answered hello yet; {_FLUSH}")
        raise self._fail(f"did not answer {kind} within {self._timeout:g} s; {_FLUSH}")

    def _fail(self, what: str, kind: type[FairwireError] = FairwireError) -> FairwireError:
        if self.failure is None:
            self.failure = kind(f"`{self._name}` {what}")
            self._replies.put(None)
            self.on_failure()
        return self.failure

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:  # the reader tells of its death
            while line := self._questions.get():
                stream.write(line)
                stream.flush()

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            while line := stream.readline(LONGEST_LINE):
                if self.failure:
                    continue  # a closed pipe would only add a complaint of the child's own
                if len(line) == LONGEST_LINE:
                    self._fail(f"wrote a line of over {LONGEST_LINE >> 20} MiB")
                elif text := line.decode("utf-8-sig", errors="replace").strip():
                    self._hear(text)
        try:
            status = self._process.wait(1)
        except subprocess.TimeoutExpired:
            self._fail("closed its standard output")
            return
        how = f"exited with status {status}" if status >= 0 else f"was ended by signal {-status}"
        when = f"without answering {self._asked}" if self._asked else f"after {self._latest}"
        # Status 2 at the start says that it cannot use the valuation, and is passed on.
        declined = status == 2 and self._latest == "hello"
        self._fail(f"{how} {when}", InputError if declined else FairwireError)

    def _hear(self, text: str) -> None:
        try:
            reply = json.loads(text)
        except (ValueError, RecursionError):
            reply = None
        if not isinstance(reply, dict) or not ("value" in reply or reply.get("error") is not None):
            self._noises += 1
            if self._noises <= _MOST_WARNINGS:
                say(
                    f"warning: `{self._name}` wrote {shown(text)}, which is passed over. An answer "
                    'is {"value": …} or {"error": "why"} on one line; all else belongs on '
                    "standard error"
                    + ". No more of these are shown"
                    * (self._noises == _MOST_WARNINGS)
                )
        elif self._asked is None:  # from here on, every answer might be to another question
            self._fail(f"wrote {shown(text)} when nothing was asked; did it answer twice?")
        else:
            self._asked = None
            self._replies.put(reply)
