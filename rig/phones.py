"""People at `fairwire host`, each in a browser of her own at a phone's width."""

import json
import os
import re

from playwright.sync_api import expect

PATIENCE = 1000 * int(os.environ.get("PHONE_SECONDS", "60"))
expect.set_options(timeout=PATIENCE)


class Hosted:
    def __init__(self, rig, browser, *arguments):
        self._rig, self._browser, self._contexts, self.trouble = rig, browser, [], []
        self._start(*arguments)

    def _start(self, *arguments):
        self.process = self._rig.start("host", "--json", *arguments)
        self.process.says("Records are in")
        self.links = dict(re.findall(r"^(.+): (https?://\S+)$", self.process.err, re.M))

    def restart(self, *, killed=True):
        (self.process.kill if killed else self.result)()
        self._start("--resume")

    def result(self):
        """Ends the host, as Ctrl-C does."""
        self.process.popen.terminate()
        assert self.process.finish().status == 0
        return [json.loads(line) for line in self.process.out.splitlines()]

    def phone(self, link, width=360):
        """`page.sent` has every frame that it sends."""
        size = {"width": width, "height": 740}
        self._contexts.append(
            self._browser.new_context(viewport=size, has_touch=True, ignore_https_errors=True)
        )
        page = self._contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.sent, page.fetched = [], []
        page.on(
            "websocket",
            lambda socket: socket.on("framesent", lambda f: page.sent.append(json.loads(f))),
        )
        page.on("request", lambda request: page.fetched.append((request.method, request.url)))
        page.on("pageerror", lambda error: self.trouble.append(str(error)))
        page.on("console", lambda m: "WebSocket" in m.text or self.trouble.append(m.text))
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(self.links.get(link, link))
        return page

    def close(self):
        for context in self._contexts:
            context.close()


def tap(page, name):
    page.get_by_role("button", name=name).first.tap()


def sees(page, text):
    expect(page.locator("main")).to_contain_text(text)


def paints(page, heights):
    """By keyboard."""
    for column, height in zip(page.get_by_role("slider").all(), heights, strict=True):
        column.press("Home" if height < 5 else "End")
        for _ in range(min(height, 10 - height)):
            column.press("ArrowUp" if height < 5 else "ArrowDown")


def enters(page, numbers):
    for field, number in zip(page.get_by_role("spinbutton").all(), numbers, strict=True):
        field.fill(str(number))
