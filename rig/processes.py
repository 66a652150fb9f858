"""Real processes: commands, brokers, and a check that none is left behind."""

import getpass
import json
import os
import queue
import secrets
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
PATIENCE = 60


class NotInstalled(Exception):
    """An outside program is missing. A test then skips, except in CI."""


def need(program):
    """The path of an outside program."""
    found = shutil.which(program, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not found:
        raise NotInstalled(f"{program} is not installed")
    return found


def free_port(in_a_row=1):
    """Below the range from which the system gives ports to whoever asks for any."""
    while True:
        first = 10_000 + secrets.randbelow(20_000)
        with suppress(OSError):
            for port in range(first, first + in_a_row):
                socket.create_server(("127.0.0.1", port)).close()
            return first


class Process:
    """A command whose standard error can be waited on, line by line."""

    def __init__(self, command, **how):
        self.popen = subprocess.Popen(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            **how,
        )
        self.out = self.err = ""
        self._lines = queue.Queue()
        self._readers = [
            threading.Thread(target=read, daemon=True) for read in (self._read_out, self._read_err)
        ]
        for reader in self._readers:
            reader.start()

    def _read_out(self):
        with self.popen.stdout as stream:
            self.out = stream.read()

    def _read_err(self):
        with self.popen.stderr as stream:
            for line in stream:
                self.err += line
                self._lines.put(line)
        self._lines.put(None)

    def says(self, text, seconds=PATIENCE):
        """Wait for the next line that holds `text`, and return it."""
        deadline = time.monotonic() + seconds
        with suppress(queue.Empty, ValueError):
            while (line := self._lines.get(timeout=deadline - time.monotonic())) is not None:
                if text in line:
                    return line.strip()
        raise AssertionError(f"never said {text!r}:\n{self.err[-3000:]}")

    def finish(self):
        self.status = self.popen.wait(2 * PATIENCE)
        for reader in self._readers:
            reader.join(PATIENCE)
        assert "Traceback" not in self.err, self.err[-3000:]
        return self

    def result(self, status=0):
        assert self.finish().status == status, self.err[-3000:]
        return json.loads(self.out)

    def kill(self):
        self.popen.kill()
        self.popen.wait()


class Rig:
    """Starts processes in a scratch folder. Every descendant inherits a tag that finds it again."""

    def __init__(self, folder):
        self.folder = folder
        self._tag = secrets.token_hex(8)
        self._started = []

    def spawn(self, *command, env=None):
        environment = os.environ | {"RIG_TAG": self._tag, "COLUMNS": "100"} | (env or {})
        environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        self._started.append(Process(command, cwd=self.folder, env=environment))
        return self._started[-1]

    def start(self, *arguments, env=None):
        return self.spawn(sys.executable, "-m", "fairwire", *arguments, env=env)

    def fairwire(self, *arguments, env=None):
        return self.start(*arguments, env=env).finish()

    def write(self, name, content):
        path = self.folder / name
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        return path

    def agent(self, name, valuation, url, *more):
        file = self.write(f"{secrets.token_hex(4)}.json", valuation)
        return self.start("agent", "--name", name, "--valuation", file, "--broker", url, *more)

    def embedded(self, port=0):
        broker = self.start("broker", "--port", port)
        broker.url = broker.says("listening at").split()[-1]
        return broker

    def mosquitto(self, port=None, settings="allow_anonymous true\nset_tcp_nodelay true\n"):
        port = port or free_port()
        text = f"user {getpass.getuser()}\nlistener {port} 127.0.0.1\n{settings}"
        broker = self.spawn(need("mosquitto"), "-c", self.write(f"mosquitto-{port}.conf", text))
        broker.says(" running")
        broker.url, broker.port = f"mqtt://127.0.0.1:{port}", port
        return broker

    def nats(self):
        port = free_port()
        text = (
            f'server_name: t\nlisten: "127.0.0.1:-1"\njetstream {{ store_dir: "{self.folder}" }}\n'
        )
        text += f'max_payload: 4MB\nmqtt {{ listen: "127.0.0.1:{port}" }}\n'
        broker = self.spawn(need("nats-server"), "-c", self.write("nats.conf", text))
        broker.says("Server is ready")
        broker.url = f"mqtt://127.0.0.1:{port}"
        return broker

    def cluster(self, *flags):
        """The three nodes of a provisioned NATS cluster, whose files are in `site`."""
        nodes = [word for _ in range(3) for word in ("--node", f"127.0.0.1:{free_port()}")]
        done = self.fairwire("provision", "site", *nodes, "--route-port", free_port(3), *flags)
        assert done.status == 0, done.err
        return [self.node(number) for number in (1, 2, 3)]

    def node(self, number):
        start = f"cd site/node{number} && exec {need('nats-server')} -c nats.conf"
        (node := self.spawn("sh", "-c", start)).says("Server is ready")
        return node

    def party_file(self, name):
        return self.folder / "site" / "parties" / f"{name}.toml"

    def alive(self):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("RIG_TAG") == self._tag:
                    found.append(process)
        return found

    def close(self):
        for process in self._started:
            process.kill()
        for process in self.alive():
            with suppress(psutil.Error):
                process.kill()


def survivors(processes, seconds=10):
    """Those that still run after a while. An orphan that nobody has reaped does not run."""

    def running(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    for _ in range(seconds * 10):
        processes = psutil.wait_procs(list(filter(running, processes)), timeout=0.1)[1]
        if not processes:
            break
    return processes
