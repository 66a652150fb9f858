"""One open page. Its first frame is the token from its link, which settles all that it may do."""

import asyncio
import json
import secrets
import time
from contextlib import suppress
from typing import Any, Literal, Protocol

from aiohttp import WSMsgType, web

from fairwire.errors import FairwireError, InputError
from fairwire.host import views
from fairwire.host.lobby import Lobby
from fairwire.host.relay import Relay

# Closing codes, after which the page does not come back by itself.
UNKNOWN_LINK, OPENED_ELSEWHERE = 4401, 4409

_HANDSHAKE = 10.0
_RATE, _BURST = 200.0, 1000.0  # frames a second, where a KiB counts as one more and an action as 50
_MOST_QUEUED = 2000
_BETWEEN_PEERS = ("quote", "propose", "answer", "error")

Role = Literal["host", "newcomer", "seat"]


class Site(Protocol):
    """What a visit needs of the server."""

    lobby: Lobby
    visits: set["Visit"]

    def link(self, token: str) -> str: ...
    def ticket_for(self, group: int) -> str: ...


def role_of(lobby: Lobby, token: object) -> tuple[Role, str] | None:
    records = lobby.records
    roles: list[tuple[str | None, Role, str]] = [
        (records.host_token, "host", ""),
        (records.class_token, "newcomer", ""),
    ]
    roles += [(person.token, "seat", name) for name, person in records.people.items()]
    given = token if isinstance(token, str) and token.isascii() else ""
    return next(
        ((r, name) for it, r, name in roles if it and secrets.compare_digest(it, given)), None
    )


class Visit:
    def __init__(self, site: Site, socket: web.WebSocketResponse) -> None:
        self._site, self._lobby, self._socket = site, site.lobby, socket
        self._token: object = None
        self.role: Role | None = None
        self.name = ""
        self._relay: Relay | None = None
        self._outbox: asyncio.Queue[str | int] = (
            asyncio.Queue()
        )  # frames, and at last a closing code
        self._shown = ""
        self._credit, self._credited_at = _BURST, time.monotonic()

    async def serve(self) -> None:
        writer = asyncio.create_task(self._write())
        try:
            with suppress(TimeoutError, ConnectionError):
                first = await asyncio.wait_for(self._frame(), _HANDSHAKE)
                await self._admit(first.get("token") if first else None)
                while self.role and (frame := await self._frame()) is not None:
                    await self._obey(frame)
                if not self._socket.closed:
                    await asyncio.wait([writer], timeout=1)
        finally:
            writer.cancel()
            self._site.visits.discard(self)
            await self._leave_the_broker()
            self._lobby.online = {each.name for each in self._site.visits}
            self._lobby.on_change()

    def refresh(self) -> None:
        """Show what has changed. A link that was revoked meanwhile ends the visit."""
        if role_of(self._lobby, self._token) != (self.role, self.name):
            self.hang_up(UNKNOWN_LINK)
            return
        if self.role == "host":
            view = views.for_host(self._lobby, self._site.link)
        else:
            view = (
                views.for_person(self._lobby, self.name)
                if self.name
                else views.for_newcomer(self._lobby)
            )
        if (text := json.dumps({"view": view})) != self._shown:
            self._send(text)
            self._shown = text

    def hang_up(self, code: int) -> None:
        self.role = None
        self._outbox.put_nowait(code)

    async def _admit(self, token: object) -> None:
        if (found := role_of(self._lobby, token)) is None:
            self.hang_up(UNKNOWN_LINK)
            return
        self._token, (self.role, self.name) = token, found
        earlier = [each for each in self._site.visits if self.name and each.name == self.name]
        self._site.visits.add(self)
        for each in earlier:
            each.hang_up(OPENED_ELSEWHERE)
            await each._leave_the_broker()  # first, or its farewell might clear our presence
        if self.name:
            self._lobby.online.add(self.name)
            self._lobby.note(self.name, joined=True)
        self.refresh()
        self._lobby.on_change()

    async def _frame(self) -> dict[str, Any] | None:
        received = await self._socket.receive()
        if received.type is not WSMsgType.TEXT:
            return None
        try:
            frame = json.loads(received.data)
        except (ValueError, RecursionError):
            frame = None
        frame = frame if isinstance(frame, dict) else {}
        await self._pay(1 + len(received.data) / 1024 + 50 * ("do" in frame or "supports" in frame))
        return frame

    async def _pay(self, cost: float) -> None:
        """A page that sends too fast is read more slowly, so nothing of an honest one is lost."""
        now = time.monotonic()
        self._credit = min(self._credit + (now - self._credited_at) * _RATE, _BURST) - cost
        self._credited_at = now
        if self._credit < 0:
            await asyncio.sleep(-self._credit / _RATE)

    async def _obey(self, frame: dict[str, Any]) -> None:
        if not self.role:
            return
        try:
            if "do" in frame:
                self._act(frame)
            elif self.role == "seat" and "supports" in frame:
                await self._leave_the_broker()
                self._relay = Relay(self.name, self._lobby.broker.nodes, self._permits, self._send)
                with suppress(ValueError):
                    await self._relay.open(frame["supports"])
            elif self._relay:
                self._relay.outward(frame)
        except FairwireError as error:
            self._send(json.dumps({"error": str(error).removeprefix("scenario: ")}))

    def _act(self, frame: dict[str, Any]) -> None:
        def reply(**fields: object) -> None:
            self._send(json.dumps(fields))

        lobby = self._lobby
        match self.role, frame:
            case "seat", {"do": "ready", "ready": bool(ready)}:
                lobby.note(self.name, ready=ready)
            case "newcomer", {"do": "enrol", "name": name}:
                reply(token=lobby.enrol(name).token)
                self.hang_up(1000)
            case "host", {"do": "set-up", "form": form}:
                lobby.set_up(form)
            case "host", {"do": "start-over"}:
                lobby.start_over()
            case "host", {"do": "start"}:
                lobby.start()
            case "host", {"do": "replace", "name": str(name)}:
                lobby.go_on_without(name)
            case "host", {"do": "remove", "name": str(name)}:
                lobby.remove(name)
            case "host", {"do": "revoke", "link": str(link)}:
                lobby.revoke(link, str(frame.get("name")))
                if link == "host":
                    reply(token=lobby.records.host_token)
            case "host", {"do": "end", "group": int(at)} if 0 <= at < len(lobby.groups):
                lobby.groups[at].end_negotiation()
            case "host", {"do": "replay", "group": int(at)} if 0 <= at < len(lobby.groups):
                reply(replay=self._site.ticket_for(at), group=at)
            case "host", {"do": "csv"}:
                reply(csv=views.results_as_csv(lobby))
            case _:
                raise InputError("this link does not allow that")

    def _permits(self, other: str, kind: object) -> bool:
        """Her referee, and in a negotiation her peers. So nobody else can ask for her values."""
        group = self._lobby.group_of(self.name)
        if not (self.role and group and group.seats):
            return False
        dealing = "negotiation" in group.plan.needs and kind in _BETWEEN_PEERS
        return other == group.seats.link.name or (
            dealing and other in group.seats.attendance.by_address
        )

    def _send(self, text: str) -> None:
        if self._outbox.qsize() < _MOST_QUEUED:
            self._outbox.put_nowait(text)
        else:
            self.hang_up(1013)  # it is not reading; when it comes back, it is told all anew

    async def _write(self) -> None:
        with suppress(ConnectionError):
            while isinstance(item := await self._outbox.get(), str):
                await self._socket.send_str(item)
            await self._socket.close(code=item)

    async def _leave_the_broker(self) -> None:
        relay, self._relay = self._relay, None
        if relay:
            await relay.close()
