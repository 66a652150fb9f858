"""What a launcher's child processes do."""

import asyncio
import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fairwire import logs
from fairwire.agents.agent import Agent
from fairwire.agents.loading import make_strategy
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.broker.address import Address, spread
from fairwire.broker.embedded import server
from fairwire.broker.mqtt import MqttConnection
from fairwire.command_lines import found
from fairwire.errors import FairwireError, InputError
from fairwire.loops import fast_loop
from fairwire.protocols.messages import MESSAGES, Numbered
from fairwire.protocols.query import QUERIES, adapter

if TYPE_CHECKING:
    from fairwire.launcher.local_players import LocalPlayer

Say = Callable[[str], None]

scratch: str | None = None  # a private folder, which the fork server removes when it ends
command: "subprocess.Popen[bytes] | None" = None  # that this child has started


async def host_broker(say: Say, port: int) -> None:
    await server.serve("127.0.0.1", port, lambda address: say(str(address)))


@dataclass
class Play:
    alias: str
    broker: Sequence[Address]
    recipe: tuple[Any, Any, int, str]  # for make_strategy
    log: str | None

    async def __call__(self, say: Say) -> None:
        logs.enable(self.log)
        runner = StrategyRunner(make_strategy(*self.recipe))
        await Agent(self.alias, runner, MqttConnection(self.broker, patience=30)).serve()


@dataclass
class Command:
    """Someone else's agent. With `overheard`, its process id and output are said back."""

    alias: str
    broker: Address
    valuation: dict[str, Any] | None
    words: tuple[str, ...]
    folder: str
    overheard: bool = False
    scenario: dict[str, Any] | None = None  # for a referee

    async def __call__(self, say: Say) -> None:
        signal.signal(signal.SIGTERM, lambda *_: None)  # one sent to our group is for the command
        files = {"FAIRWIRE_VALUATION": self.valuation, "FAIRWIRE_SCENARIO": self.scenario}
        environment = {k: v for k, v in os.environ.items() if k not in files}
        environment |= {"FAIRWIRE_BROKER": str(self.broker), "FAIRWIRE_NAME": self.alias}
        environment["FAIRWIRE_QUIET"] = "1"
        if self.broker.login.user:
            environment["FAIRWIRE_USERNAME"] = self.broker.login.user
        with tempfile.TemporaryDirectory(dir=scratch) as private:
            for variable, content in files.items():
                if content:
                    name = variable.removeprefix("FAIRWIRE_").lower()
                    environment[variable] = os.path.join(private, f"{name}.json")
                    _write(environment[variable], content)
            await asyncio.to_thread(self._run, environment, say)

    def _run(self, environment: dict[str, str], say: Say) -> None:
        global command
        output = subprocess.PIPE if self.overheard else None
        try:
            command = process = subprocess.Popen(
                [found(self.words[0], self.folder), *self.words[1:]],
                cwd=self.folder,
                env=environment,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise FairwireError(f"cannot run {self.words[0]}: {cause}") from None
        if process.stdout:
            say(f"pid {process.pid}")
            while line := process.stdout.readline(500):
                say("| " + line.decode(errors="replace").rstrip())
            process.stdout.close()
        status = process.wait()
        say(
            f"its command exited with status {status}"
            if status >= 0
            else f"its command was ended by signal {-status}"
        )


def _write(path: str, content: dict[str, Any]) -> None:
    with open(path, "w", encoding="utf-8") as file:
        json.dump(content, file)


def job_for(local: "LocalPlayer", alias: str, broker: Sequence[Address]) -> Play | Command:
    if not local.command:
        return Play(
            alias, broker, (local.strategy, local.valuation, local.seed, local.name), logs.style
        )
    if local.valuation and not hasattr(local.valuation, "written"):
        raise InputError("a command needs a valuation that can be written in a file")
    written = local.valuation and local.valuation.written()
    return Command(alias, spread(broker, alias)[0], written, local.command, local.folder)


def warm_up() -> None:
    """Do once, before forking, what every player would otherwise do for herself."""
    for kind in (Numbered, *MESSAGES.values(), *QUERIES.values()):
        adapter(kind)
    fast_loop().close()
    "localhost".encode("idna")
