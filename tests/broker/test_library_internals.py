"""The private parts of other libraries that Fairwire uses, and that it uses no others."""

import asyncio
import inspect
import re
from importlib.metadata import version

import aiomqtt
import pytest

from rig.processes import ROOT

BROKER = ROOT / "fairwire" / "broker"
USED = {
    "aiomqtt": {
        "_client": object,
        "_connected": asyncio.Future,
        "_disconnected": asyncio.Future,
        "_pending_subscribes": dict,
    },
    "paho": {"_sock_close": []},
}


@pytest.mark.parametrize("library", USED)
async def test_an_upgrade_has_not_moved_them(library):
    client = aiomqtt.Client("127.0.0.1")
    owner = {"aiomqtt": client, "paho": getattr(client, "_client", None)}[library]
    release = version({"paho": "paho-mqtt"}.get(library, library))
    for name, shape in USED[library].items():
        moved = f"{library} {release} has moved or changed {name}: mend {library}_internals.py"
        assert hasattr(owner, name), moved
        if isinstance(shape, list):
            assert list(inspect.signature(getattr(owner, name)).parameters) == shape, moved
        else:
            assert isinstance(getattr(owner, name), shape), moved


def test_each_library_has_one_file_for_them():
    for path in BROKER.glob("*.py"):
        reached = re.findall(
            r"(?:\b(?:client|paho)|super\(\))\.(_[a-z]\w+)", path.read_text("utf-8")
        )
        assert set(reached) == set(USED.get(path.stem.removesuffix("_internals"), ())), path.name
