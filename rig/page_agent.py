"""The real seat's page in Chromium, as a command for the conformance kit.

Only two things differ from `fairwire host`: the broker is the kit's, and any party may write to it.
"""

import asyncio
import json
import os
import sys
import tempfile
from pathlib import Path

from playwright.async_api import async_playwright

from fairwire.broker.access import find_broker
from fairwire.host.lobby import Lobby
from fairwire.host.records import Records
from fairwire.host.server import Server
from fairwire.host.visit import Visit
from rig.browser import QUIET
from rig.processes import need


async def main(name, source, folder):
    Visit._permits = lambda self, other, kind: True
    records = Records(scenario={"protocol": "even-paz", "players": [{"name": name}]})
    lobby = Lobby(records)
    server, lobby.broker = (
        Server(lobby, "127.0.0.1", None, None),
        find_broker(os.environ["FAIRWIRE_BROKER"]),
    )
    kept = json.dumps({"joined": True, "ready": True, "source": source, "drafts": {}, "moves": {}})
    async with server.listening(0, "127.0.0.1"), async_playwright() as playwright:
        lobby.open(Path(folder))
        browser = await playwright.chromium.launch(executable_path=need("chromium"), args=QUIET)
        page = await browser.new_page()
        page.on("pageerror", lambda error: print(error, file=sys.stderr, flush=True))
        await page.add_init_script(
            f"localStorage.setItem({json.dumps(f'fairwire/{records.id}/{name}')}, "
            f"{json.dumps(kept)})"
        )
        await page.goto(server.link(records.people[name].token))
        await asyncio.Event().wait()


if __name__ == "__main__":
    valuation = json.loads(Path(os.environ["FAIRWIRE_VALUATION"]).read_text("utf-8"))
    if valuation["type"] not in ("piecewise-constant", "additive", "ranking"):
        sys.exit(2)  # no person can enter any other
    with tempfile.TemporaryDirectory(dir=Path(os.environ["FAIRWIRE_VALUATION"]).parent) as scratch:
        asyncio.run(main(os.environ["FAIRWIRE_NAME"], valuation, scratch))
