"""The live page's server. It has a thread of its own, so a slow browser cannot delay a run."""

import asyncio
import json
import os
import secrets
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Self

from aiohttp import web

from fairwire.errors import FairwireError
from fairwire.protocols.result import Result
from fairwire.report.web.html import page
from fairwire.report.web.story import Story

_FRAME = 1 / 30


class Live:
    """Every method may be called from any thread."""

    def __init__(
        self, valuations: Mapping[str, Any] | None = None, port: int = 0, pace: float = 0
    ) -> None:
        self._valuations, self._port = valuations, port
        self._story = Story(valuations)
        self._now: dict[str, Any] = {"online": {}, "knife": None, "pace": pace}
        self._loop = asyncio.SelectorEventLoop()
        self._viewers: set[asyncio.Event] = set()
        self.seen = threading.Event()

    def __enter__(self) -> Self:
        # Other users of this machine, and web pages, can reach loopback too. They lack this path.
        secret = secrets.token_urlsafe(9)
        application = web.Application()
        application.router.add_get(f"/{secret}/", self._page)
        application.router.add_get(f"/{secret}/events", self._events)
        self._runner = web.AppRunner(
            application, access_log=None, shutdown_timeout=0.1, handler_cancellation=True
        )
        self._loop.run_until_complete(self._runner.setup())
        try:
            self._loop.run_until_complete(
                web.TCPSite(self._runner, "127.0.0.1", self._port).start()
            )
        except OSError as error:
            cause = os.strerror(error.errno or 0)
            raise FairwireError(f"cannot serve the page on port {self._port}: {cause}") from None
        self.url = f"http://127.0.0.1:{self._runner.addresses[0][1]}/{secret}/"
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        asyncio.run_coroutine_threadsafe(self._runner.cleanup(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def feed(self, line: Mapping[str, Any]) -> None:
        def change() -> None:
            if line["event"] == "run":
                self._story = Story(self._valuations)
            self._now["knife"] = None
            self._story.ending = None  # an aborted run may be resumed
            self._story.feed(line)

        self._soon(change)

    def conclude(self, result: Result) -> None:
        self._soon(lambda: self._story.conclude(result))

    def presence(self, name: str, online: bool) -> None:
        self._soon(lambda: self._now["online"].__setitem__(name, online))

    def knife(self, start: float, knife: float, hands: Mapping[str, float]) -> None:
        now = {"start": start, "knife": knife, "hands": list(hands.items())}
        self._soon(lambda: self._now.update(knife=now))

    def _soon(self, change: Callable[[], object]) -> None:
        def apply() -> None:
            change()
            for viewer in self._viewers:
                viewer.set()

        self._loop.call_soon_threadsafe(apply)

    async def _page(self, request: web.Request) -> web.Response:
        return web.Response(text=page(None), content_type="text/html")

    async def _events(self, request: web.Request) -> web.StreamResponse:
        """The first event holds all so far, so a late page catches up; the rest what is new."""
        headers = {"Content-Type": "text/event-stream", "Cache-Control": "no-store"}
        await (response := web.StreamResponse(headers=headers)).prepare(request)
        self._viewers.add(changed := asyncio.Event())
        self.seen.set()
        told, ending, steps, messages = None, None, 0, 0
        try:
            with suppress(ConnectionError):
                while True:
                    changed.clear()
                    if fresh := told is not (story := self._story):
                        told, steps, messages = story, 0, 0
                    steps = max(steps - 2, 0)  # a sweep learns its track from the round after it
                    update = (
                        story.data(steps, messages) | self._now | {"from": steps, "fresh": fresh}
                    )
                    if not fresh:
                        del update["about"]
                        if ending is story.ending:
                            del update["ending"]
                    ending, steps, messages = story.ending, len(story.steps), len(story.messages)
                    await response.write(f"data: {json.dumps(update)}\n\n".encode())
                    await asyncio.sleep(_FRAME)
                    await changed.wait()
        finally:
            self._viewers.discard(changed)
        return response
