import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

import fairwire
from rig.exact_cakes import constant, scenario
from rig.relay import relay
from tests.inputs import cases

JUMPY = [constant(row) for row in cases("cake")[1]["weights"]]


@pytest.mark.parametrize("protocol", ["dubins-spanier", "stromquist"])
@pytest.mark.slow
async def test_200_ms_of_delay_changes_nothing(rig, mosquitto, protocol):
    prompt = await fairwire.run_async(scenario(protocol, JUMPY, tick=0.01), broker=mosquitto)
    async with relay(mosquitto, delay=0.1) as slow:  # each way
        rig.agent("p0", JUMPY[0], slow.url)
        given = scenario(protocol, [None, *JUMPY[1:]], tick=0.01)
        path = rig.folder / "t.jsonl"
        late = await fairwire.run_async(given, broker=mosquitto, transcript=path)
    assert late.status == "complete"
    assert late.allocation == prompt.allocation == fairwire.verify(path).allocation


async def test_a_player_stops_a_knife_that_goes_at_full_rate(tmp_path):
    given = scenario("dubins-spanier", [constant([1, 0, 0, 0])] * 2, tick=0, step=0.001)
    await fairwire.run_async(given, transcript=tmp_path / "t.jsonl")
    halt = json.loads((tmp_path / "t.jsonl").read_text().splitlines()[1])
    assert (halt["event"], halt["step"], halt["knife"]) == ("halt", 125, 0.125)


def test_the_terminal_shows_the_knife_moving():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "fairwire", "demo", "--protocol", "dubins-spanier"]
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs) as process:
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    places = {line.index("┃") for line in shown.decode().split("\r") if "┃" in line}
    assert process.returncode == 0 and len(places) >= 4
