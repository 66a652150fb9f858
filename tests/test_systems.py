"""What other Pythons and systems need, as far as it can be tried on this one."""

import asyncio
import os
import sys
import threading
import warnings

import pytest

import fairwire
from fairwire import command_lines
from fairwire.launcher.processes import Processes
from fairwire.loops import VirtualLoop, block_on


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(command_lines, "_on_windows", lambda: True)


def test_the_virtual_clock_does_not_run_out_while_threads_are_joined():
    """Python 3.13 warned that the executor had not joined in 300 seconds."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for _ in range(50):
            assert block_on(asyncio.to_thread(threading.get_ident), VirtualLoop)


@pytest.mark.parametrize(
    "words",
    [
        [r"C:\Python\python.exe", r"agents\new.py"],
        [r"C:\Program Files\nodejs\node.exe", r"\\server\share\agent.js"],
        [r"C:\Users\O'Brien\agent.exe", "#1"],
    ],
)
def test_a_command_keeps_its_backslashes_on_windows(windows, words):
    assert fairwire.Player("ann", command=command_lines.join(words)).command == tuple(words)


def test_elsewhere_a_command_is_split_as_a_shell_would():
    assert fairwire.Player("ann", command=r"my\ agent 'a b' #1").command == (
        "my agent",
        "a b",
        "#1",
    )


def test_the_redirector_of_a_windows_environment_is_passed_by(windows, monkeypatch):
    monkeypatch.setattr(sys, "executable", "venv/python.exe")
    monkeypatch.setattr(sys, "_base_executable", "real/python.exe")
    python, environment = command_lines.this_python()
    assert (python, environment["__PYVENV_LAUNCHER__"]) == ("real/python.exe", "venv/python.exe")


def job():
    async def greet(say):
        say("hello")

    return greet


async def test_a_passed_socket_stays_open_until_it_is_received_and_no_longer(monkeypatch):
    passed, hand_over = [], Processes._hand_over
    monkeypatch.setattr(
        Processes, "_hand_over", lambda self, line: passed.append(line) or hand_over(self, line)
    )
    async with Processes() as processes:
        child = await processes.start(job())
        assert passed[0].fileno() >= 0
        assert await child.ended() == "hello"
        assert passed[0].fileno() == -1


async def test_a_receiver_that_dies_first_keeps_nobody_waiting(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, select, sys; select.select([int(sys.orig_argv[-1])], [], []); os._exit(1)"
    )
    monkeypatch.syspath_prepend(os.fspath(tmp_path))
    async with Processes() as processes:
        assert await (await processes.start(job())).ended() == "its process ended"
