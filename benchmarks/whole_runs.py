"""Commands from start to finish, many players, and many runs."""

import asyncio
import io
import signal
import sys
import time
from contextlib import redirect_stderr, suppress
from functools import partial
from statistics import median

import psutil

import fairwire
from benchmarks.measure import cakes, interleaved, new_transcript, seconds, show
from rig.browser import chromium
from rig.processes import EXAMPLES, Rig


def main(rig: Rig) -> None:
    url = rig.mosquitto().url

    def command(*arguments: object) -> float:
        began = time.perf_counter()
        assert rig.fairwire(*arguments).status == 0
        return time.perf_counter() - began

    crowd = {"protocol": "even-paz", "players": cakes(256), "options": {"audit": False}}
    many = ["run", rig.write("crowd.json", crowd), "--broker", url, "--transcript"]
    trials = {
        "fairwire --help": lambda: command("--help"),
        "fairwire run, 3 players": lambda: command(
            "run", EXAMPLES / "birthday.toml", "--transcript", new_transcript(rig)
        ),
        "fairwire run, Even-Paz, 256 processes": lambda: command(*many, new_transcript(rig)),
        "fairwire conform --honest, on our agent": lambda: command(
            "conform", "--honest", "--", sys.executable, "-m", "fairwire", "agent"
        ),
    }
    for what, figure in interleaved(trials).items():
        show(what, f"{figure:.2f} s")
    show("private memory of one of the 256", f"{_memory(rig, url, crowd):.1f} MB")

    sizes = {n: fairwire.Scenario("even-paz", cakes(n)) for n in (1000, 10_000)}
    small, large = interleaved(
        {str(n): partial(seconds, partial(fairwire.play, each)) for n, each in sizes.items()}, 9
    ).values()
    show(
        "Even-Paz in memory, 1,000 and 10,000",
        f"{small:.2f} s  {large:.2f} s  {large / small:.1f} x",
    )

    _runs_at_once(rig, url)
    _long_report(rig)


def _memory(rig: Rig, url: str, crowd: dict[str, object]) -> float:
    """The last player is slow to let go, so that the others can be measured after their work."""
    rig.write("last.py", _LAST)
    players = [{"name": name, "valuation": each} for name, each in cakes(256).items()]
    players[-1]["strategy"] = "last.py:Last"
    run = rig.start(
        "run", rig.write("held.json", crowd | {"players": players}), "--allow-code", "--broker", url
    )
    run.says("done")
    run.popen.send_signal(signal.SIGSTOP)  # or it would end them while they are being measured
    sizes = []
    for child in psutil.Process(run.popen.pid).children(recursive=True)[1:60]:
        with suppress(psutil.Error):
            sizes.append(child.memory_full_info().uss / 1e6)
    run.popen.send_signal(signal.SIGCONT)
    run.finish()
    return median(sizes)


_LAST = """
import sys, time, fairwire
class Last(fairwire.Strategy):
    def ended(self, share):
        print("done", file=sys.stderr, flush=True)
        time.sleep(5)
"""


def _runs_at_once(rig: Rig, url: str) -> None:
    players = cakes(3)
    for name, valuation in players.items():  # quiet, or this process would spend time on their talk
        flags = ["--name", name, "--valuation", rig.write(name, valuation), "--broker", url]
        rig.start("agent", *flags, env={"FAIRWIRE_QUIET": "1"})
    remote = fairwire.Scenario("selfridge-conway", dict.fromkeys(players))
    expected = fairwire.play(fairwire.Scenario("selfridge-conway", players)).allocation

    async def hundred(at_once: int) -> None:
        for _ in range(100 // at_once):
            runs = (
                fairwire.run_async(remote, broker=url, transcript=new_transcript(rig))
                for _ in range(at_once)
            )
            assert all(result.allocation == expected for result in await asyncio.gather(*runs))

    with redirect_stderr(io.StringIO()):  # where a run would say whom it waits for
        asyncio.run(hundred(100))  # until the agents are up
        trials = {str(n): partial(seconds, lambda n=n: asyncio.run(hundred(n))) for n in (1, 100)}
        one, hundreds = interleaved(trials, 9).values()
    figures = f"{100 / one:.0f}/s  {100 / hundreds:.0f}/s  {one / hundreds:.2f} x"
    show("runs on shared agents, one at a time and 100 at once", figures)


def _long_report(rig: Rig) -> None:
    result = fairwire.play(
        fairwire.Scenario("banach-knaster", cakes(100)), transcript=rig.folder / "long"
    )
    writing = seconds(lambda: rig.fairwire("report", "long"))
    with chromium() as browser:

        def open_it() -> None:
            page = browser.new_page()
            page.goto((rig.folder / "long.html").as_uri())
            page.wait_for_selector(".sequence g")

        (opening,) = interleaved({"": partial(seconds, open_it)}).values()
    messages = 2 * (result.queries + result.audit_queries)
    show(
        f"a report of {messages:,} messages, written and opened",
        f"{writing:.2f} s  {opening:.2f} s",
    )
