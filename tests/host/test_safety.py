"""What a link does not allow, tried with a bare WebSocket."""

import asyncio
import re
import ssl
import subprocess

import aiohttp
import pytest

from rig.processes import free_port, need

SCENARIO = {
    "protocol": "round-robin",
    "goods": list("abcd"),
    "players": [{"name": "ann"}, {"name": "bob"}],
}


def hosting(rig, *flags):
    process = rig.start("host", rig.write("s.json", SCENARIO), *flags)
    process.says("Records are in")
    links = dict(re.findall(r"^(\w+): (http\S+)$", process.err, re.M))
    return (
        process,
        links["host"].partition("#")[0],
        {name: link.partition("#")[2] for name, link in links.items()},
    )


@pytest.fixture
async def client():
    async with aiohttp.ClientSession() as session:
        yield session


async def opened(client, url, token, origin=None, **how):
    socket = await client.ws_connect(f"{url}socket", origin=origin or url.rstrip("/"), **how)
    await socket.send_json({"token": token})
    return socket


async def next_with(socket, wanted):
    async with asyncio.timeout(60):
        while not wanted(frame := await socket.receive_json()):
            pass
    return frame


async def closing_code(socket):
    async with asyncio.timeout(60):
        async for _ in socket:
            pass
    return socket.close_code


async def test_links_origins_and_sizes(rig, client):
    process, url, tokens = hosting(rig)
    assert url.startswith("http://127.0.0.1:") and "warning" not in process.err
    async with client.get(url) as page:
        assert page.headers["Referrer-Policy"] == "no-referrer"
        assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    for path in ("lobby.json", "agent/..%2F..%2Fpyproject.toml", "replay/guess"):
        async with client.get(url + path) as response:
            assert response.status == 404
    for token in ("", "guess", "é", None, [tokens["ann"]]):
        assert await closing_code(await opened(client, url, token)) == 4401
    for headers in ({}, {"Host": "other.test"}):
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await opened(client, url, tokens["host"], "http://other.test", headers=headers)

    host, ann = [await opened(client, url, tokens[name]) for name in ("host", "ann")]
    view = str(await ann.receive_json())
    assert not any(token in view for token in tokens.values())
    for action in ({"do": "start"}, {"do": "csv"}, {"do": "revoke", "link": "host"}):
        await ann.send_json(action)
        assert (
            "does not allow" in (await next_with(ann, lambda frame: "view" not in frame))["error"]
        )
    await host.send_json({"do": "revoke", "link": "seat", "name": "ann"})
    assert await closing_code(ann) == 4401
    assert await closing_code(await opened(client, url, tokens["ann"])) == 4401

    bob = await opened(client, url, tokens["bob"])
    await bob.receive_json()
    newer = await opened(client, url, tokens["bob"])
    assert await closing_code(bob) == 4409
    await newer.send_str("x" * (2 << 20) + "x")
    assert await closing_code(newer) in (1006, 1009)
    assert (rig.folder / "fairwire-host-1" / "lobby.json").stat().st_mode & 0o077 == 0
    process.popen.terminate()
    assert process.finish().status == 0 and rig.alive() == []


async def test_a_seat_can_neither_question_another_nor_answer_for_her(rig, client):
    _, url, tokens = hosting(rig)
    host, ann, bob = [await opened(client, url, tokens[name]) for name in ("host", "ann", "bob")]
    heard = {ann: [], bob: []}

    async def request(seat, kind):
        def note(frame):
            heard[seat] += [frame] * ("message" in frame)
            return frame.get("message", {}).get("type") == kind

        return await next_with(seat, note)

    async def answer(seat, frame, value=None, **claims):
        header = {key: frame["message"][key] for key in ("run", "id")}
        await seat.send_json(
            {
                "to": frame["from"],
                "message": {"type": "answer", "value": value, **header, **claims},
                **claims,
            }
        )

    for seat in (ann, bob):
        await seat.send_json({"supports": ["goods"]})
    await host.send_json({"do": "start"})
    for seat in (ann, bob):
        await answer(seat, await request(seat, "invite"))
    hers = await request(ann, "pick")
    await bob.send_json(
        {"to": "ann", "message": {"type": "reveal", "run": "r", "id": 1, "goods": []}}
    )
    await bob.send_json({"follow": "#", "referee": hers["from"]})
    await answer(bob, hers, "d", **{"from": "ann", "name": "ann"})
    await bob.send_json({"do": "start"})
    await next_with(bob, lambda frame: "error" in frame)  # so all of the above has been dealt with
    await answer(ann, hers, "a")
    his = await request(bob, "pick")
    assert his["message"]["goods"] == ["b", "c", "d"]
    await answer(bob, his, "b")
    while (await request(ann, "pick"))["message"]["id"] == hers["message"]["id"]:
        pass
    assert {frame["from"] for frames in heard.values() for frame in frames} == {hers["from"]}


async def test_a_certificate_and_a_proxys_address(rig, client):
    flags = [
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-subj",
        "/CN=t",
        "-addext",
        "subjectAltName=IP:127.0.0.1",
    ]
    command = [need("openssl"), "req", *flags, "-keyout", "k.pem", "-out", "c.pem"]
    await asyncio.to_thread(
        subprocess.run, command, cwd=rig.folder, check=True, capture_output=True
    )
    _, url, tokens = hosting(rig, "--certificate", "c.pem", "--key", "k.pem")
    trust = ssl.create_default_context(cafile=rig.folder / "c.pem")
    assert url.startswith("https://")
    assert "view" in await (await opened(client, url, tokens["ann"], ssl=trust)).receive_json()

    process, url, tokens = hosting(
        rig, "--port", port := free_port(), "--url", "http://divide.test/x"
    )
    assert url == "http://divide.test/x/" and "plain HTTP" in process.err
    behind = await opened(client, f"http://127.0.0.1:{port}/", tokens["ann"], "http://divide.test")
    assert "view" in await behind.receive_json()


def test_a_resume_needs_its_records_whole(rig):
    assert "nothing to resume" in rig.fairwire("host", "--resume").err
    process, _, _ = hosting(rig, "--state", "here")
    process.kill()
    assert "--resume" in rig.fairwire("host", "s.json", "--state", "here").err
    rig.write("here/lobby.json", '{"people": 7}')
    done = rig.fairwire("host", "--resume", "--state", "here")
    assert done.status == 2 and "is damaged" in done.err
