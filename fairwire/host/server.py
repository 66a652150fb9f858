"""The web server: the page's files, one WebSocket for each visit, and replays.

A link's token lies after its `#`, which browsers send to nobody, so it is in no log and no
referrer. There are no cookies, so another site cannot make a browser act as anyone.
"""

import asyncio
import logging
import os
import secrets
import ssl
import time
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.http import HttpProcessingError

from fairwire.broker.address import is_loopback
from fairwire.errors import FairwireError
from fairwire.examples_folder import EXAMPLES
from fairwire.formats import transcript as transcripts
from fairwire.host.lobby import Lobby
from fairwire.host.visit import Visit
from fairwire.protocols.messages import LARGEST
from fairwire.protocols.result import Result
from fairwire.referee.replay import replay
from fairwire.report.web.html import page
from fairwire.report.web.story import Story

_MOST_SOCKETS = 1500
_MOST_STRANGERS = 100  # sockets from one address that have shown no token yet
_TICKET_LIFE = 3600.0
_HEADERS = {
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src "
    "'self'; base-uri 'none'; form-action 'none'"
)
_QUIET = logging.getLogger(
    "fairwire.host"
)  # or every stray byte on the port would print a traceback
_QUIET.addFilter(
    lambda record: not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))
)
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


def page_files() -> dict[str, bytes]:
    """By the path at which each is served. The agent's are those of the JavaScript example."""
    own, report = (
        Path(str(files(each) / "page")) for each in ("fairwire.host", "fairwire.report.web")
    )
    found = {each.name: each for each in (*own.iterdir(), report / "page.css", report / "dom.js")}
    found |= {f"agent/{each.name}": each for each in (EXAMPLES / "js-agent").glob("*.js")}
    return {name: path.read_bytes() for name, path in found.items() if path.suffix in _TYPES}


def response_with(name: str, content: bytes) -> web.Response:
    headers = _HEADERS | {"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"}
    kind = _TYPES[os.path.splitext(name)[1]]
    return web.Response(body=content, content_type=kind, charset="utf-8", headers=headers)


class Server:
    def __init__(
        self, lobby: Lobby, host: str, public_url: str | None, tls: ssl.SSLContext | None
    ) -> None:
        self.lobby, self._host, self._public_url, self._tls = lobby, host, public_url, tls
        self.visits: set[Visit] = set()
        self.url = ""
        self._files = page_files()
        self._tickets: dict[
            str, tuple[int, str, float]
        ] = {}  # the group, for which host, and until
        self._open: dict[Visit, str | None] = {}  # with the address that each comes from
        self._refresh: asyncio.TimerHandle | None = None
        lobby.on_change = self._changed

    def link(self, token: str) -> str:
        return f"{self.url}#{token}"

    def ticket_for(self, group: int) -> str:
        now = time.monotonic()
        self._tickets = {key: each for key, each in self._tickets.items() if each[2] > now}
        ticket = secrets.token_urlsafe(16)
        self._tickets[ticket] = group, self.lobby.records.host_token, now + _TICKET_LIFE
        return f"replay/{ticket}"

    @asynccontextmanager
    async def listening(self, port: int, shown_host: str) -> AsyncIterator[int]:
        application = web.Application(client_max_size=1024)
        application.router.add_get("/socket", self._socket)
        application.router.add_get("/replay/{ticket}", self._replay)
        application.router.add_get("/{name:.*}", self._file)
        runner = web.AppRunner(application, access_log=None, logger=_QUIET, shutdown_timeout=0.2)
        await runner.setup()
        try:
            try:
                await web.TCPSite(runner, self._host, port, ssl_context=self._tls).start()
            except OSError as error:
                cause = (
                    os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
                )
                raise FairwireError(
                    f"cannot listen at {self._host}, port {port}: {cause}"
                ) from None
            port, host = (
                runner.addresses[0][1],
                f"[{shown_host}]" if ":" in shown_host else shown_host,
            )
            self.url = self._public_url or f"http{'s' * bool(self._tls)}://{host}:{port}/"
            yield port
        finally:
            await runner.cleanup()

    def _changed(self) -> None:
        """Many changes in a moment make one update."""

        def refresh() -> None:
            self._refresh = None
            for visit in list(self.visits):
                visit.refresh()

        self._refresh = self._refresh or asyncio.get_running_loop().call_later(0.05, refresh)

    async def _file(self, request: web.Request) -> web.Response:
        if (name := request.match_info["name"] or "index.html") not in self._files:
            raise web.HTTPNotFound(headers=_HEADERS)
        return response_with(name, self._files[name])

    def _is_our_own_page(self, request: web.Request) -> bool:
        """On loopback its name must be ours too, or another site could make its name point here."""
        with suppress(ValueError):
            origin, ours = urlsplit(request.headers.get("Origin", "")), urlsplit(self.url)
            if (origin.scheme, origin.netloc) == (ours.scheme, ours.netloc):
                return True
            foreign = is_loopback(self._host) and not is_loopback(origin.hostname or "?")
            return origin.netloc == request.host and not foreign
        return False

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        if not self._is_our_own_page(request):
            raise web.HTTPForbidden(
                text="only Fairwire's own page may connect; behind a proxy, pass --url"
            )
        strangers = Counter(at for visit, at in self._open.items() if visit not in self.visits)
        if len(self._open) >= _MOST_SOCKETS or strangers[request.remote] >= _MOST_STRANGERS:
            raise web.HTTPTooManyRequests
        socket = web.WebSocketResponse(heartbeat=20, max_msg_size=2 * LARGEST, compress=False)
        self._open[visit := Visit(self, socket)] = request.remote
        try:
            await socket.prepare(request)
            await visit.serve()
        finally:
            del self._open[visit]
        return socket

    async def _replay(self, request: web.Request) -> web.Response:
        number, host, until = self._tickets.get(request.match_info["ticket"], (0, "", 0.0))
        if host != self.lobby.records.host_token or until < time.monotonic():
            raise web.HTTPNotFound(
                text="This has expired. Open it again from the host's page.", headers=_HEADERS
            )
        group, story = self.lobby.groups[number], Story()
        with suppress(FairwireError):
            record = transcripts.read(group.transcript)
            with suppress(FairwireError):  # an aborted run is shown as far as it goes
                await replay(record, sceptical=False)
            for line in record.for_a_report():
                story.feed(line)
        if group.record.result:
            story.conclude(Result.from_dict(group.record.result))
        headers = _HEADERS | {"Cache-Control": "no-store"}
        return web.Response(text=page(story.data()), content_type="text/html", headers=headers)
