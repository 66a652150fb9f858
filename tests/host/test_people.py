"""People at their phones, in a real browser, from the first link to the result."""

import csv
import json
import os
import sys

import pytest
from playwright.sync_api import expect

import fairwire
from rig.browser import chromium
from rig.exact_cakes import assert_fair, constant
from rig.phones import Hosted, enters, paints, sees, tap
from rig.processes import ROOT

TASTES = {
    "ann": [10, 10, 5, 5, 1, 1, 0, 0, 2, 2],
    "bob": [9, 9, 8, 8, 5, 5, 1, 1, 1, 1],
    "<b>cy": [1, 1, 1, 1, 3, 3, 9, 9, 10, 10],
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def host(rig, browser):
    made = []

    def host(scenario=None, *flags):
        given = [rig.write("s.json", scenario)] if scenario else []
        made.append(Hosted(rig, browser, *given, *flags))
        return made[-1]

    yield host
    for each in made:
        each.close()
        assert each.trouble == []


def look(page, name):
    """Every screen fits the phone, and every control has a name. SCREENSHOTS keeps pictures."""
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    unnamed = """[...document.querySelectorAll((
    "button, input, select, textarea, img, [role=slider]"
))]
        .filter((e) => !(e.ariaLabel || e.alt || e.labels?.length || e.innerText))
        .map((e) => e.outerHTML)"""
    assert page.evaluate(unnamed) == []
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png")


def set_up(hosted, occasion, people, things, procedure=None, rent=None):
    page = hosted.phone("host")
    page.get_by_label(occasion).check()
    page.get_by_label("Their names").fill("\n".join(people))
    page.get_by_role("textbox").first.fill("\n".join(things))
    if procedure:
        page.get_by_label("The procedure").select_option(procedure)
    if rent:
        page.get_by_label("The total rent").fill(rent)
    look(page, "setup")
    tap(page, "Make the links")
    expect(page.locator("[data-person] a")).to_have_count(len(people))
    return page, dict(zip(people, page.locator("[data-person] a").all_inner_texts(), strict=True))


def joined(hosted, link, fill, ready="Ready"):
    page = hosted.phone(link)
    sees(page, "What the host’s computer learns")  # noqa: RUF001
    look(page, "terms")
    tap(page, "Join")
    fill(page)
    look(page, "values-" + page.inner_text("h2").split()[-1].strip("?"))
    tap(page, ready)
    sees(page, "keep this page open")
    return page


def at_a_cake(host, protocol, by_hand=TASTES, **options):
    hosted = host(
        {"protocol": protocol, "players": [{"name": n} for n in TASTES], "options": options}
    )
    pages = [
        joined(
            hosted,
            name,
            lambda page, t=taste: paints(page, t),
            "my own moves" if name in by_hand else "for me",
        )
        for name, taste in TASTES.items()
    ]
    tap(lobby := hosted.phone("host"), "Start")
    return hosted, lobby, *pages


def assert_only_answers_left(page):
    assert all(method == "GET" and "?" not in url for method, url in page.fetched)
    assert len({url.split("/")[2] for _, url in page.fetched if url.startswith("http")}) == 1
    for frame in page.sent:
        assert set(frame) in (
            {"token"},
            {"do", "ready"},
            {"supports"},
            {"to", "message"},
            {"follow", "referee"},
            {"unfollow", "referee"},
        )
        if message := frame.get("message"):
            assert set(message) <= {
                "type",
                "run",
                "id",
                "value",
                "number",
                "stop",
                "knife",
                "code",
                "detail",
            }
    return [
        f["message"]["value"] for f in page.sent if f.get("message", {}).get("value") is not None
    ]


@pytest.mark.slow
def test_an_estate_from_the_form_with_cash(host):
    hosted = host()
    lobby, links = set_up(hosted, "An estate", ["Ann", "<i>Bo"], ["house", "<img src=x>"])
    bids = {"Ann": [200_000, 1000], "<i>Bo": [180_000, 3000.5]}
    ann, bo = (
        joined(hosted, links[name], lambda page, b=b: enters(page, b)) for name, b in bids.items()
    )
    sees(lobby, "2 of 2 are ready")
    look(lobby, "lobby")
    tap(lobby, "Start")
    sees(ann, "You get house, and pay")
    sees(bo, "You get <img src=x>, and receive")
    for page in (ann, bo):
        sees(page, "You would not swap with anyone")
        assert page.locator("main i, main img").count() == 0
    look(ann, "estate")
    with lobby.context.expect_page() as replay:
        tap(lobby, "Show the replay")
    expect(replay.value.locator("#shares .card")).to_have_count(2)
    look(lobby, "lobby-done")
    (result,) = hosted.result()
    given = {
        name: fairwire.Additive(dict(zip(result["goods"], b, strict=True)))
        for name, b in bids.items()
    }
    assert result["payments"] == fairwire.play(fairwire.Scenario("buyout", given)).payments
    assert result["utilities"] == {}


@pytest.mark.slow
def test_a_rent_waits_for_a_phone_that_sleeps(host):
    hosted = host()
    lobby, links = set_up(
        hosted, "Rooms and rent", ["ann", "bo"], ["attic", "box room"], rent="1000"
    )
    ann = joined(hosted, links["ann"], lambda page: enters(page, [700, 300]))

    def too_high(page):  # by the same for each room, which must not make him pay more
        enters(page, [900, 700])
        tap(page, "Ready")
        sees(page, "Your amounts must add up to 1,000")
        look(page, "rent-too-high")
        tap(page, "Make them add up to the rent")

    bo = joined(hosted, links["bo"], too_high)
    bo.goto("about:blank")
    sees(lobby, "ready, but away")
    tap(lobby, "Start")
    sees(ann, "Waiting for bo")
    bo.goto(links["bo"])
    sees(ann, "You get attic, and pay 650")
    sees(bo, "You get box room, and pay 350")
    look(bo, "rent")


def test_round_robin_sends_nothing_but_picks(host):
    goods = ["piano", "desk", "lamp", "rug"]
    hosted = host(
        {"protocol": "round-robin", "goods": goods, "players": [{"name": "ann"}, {"name": "bob"}]}
    )

    def ranks(page):
        tap(page, "Just put them in order")
        tap(page, "Move lamp up")

    ann = joined(hosted, "ann", lambda page: enters(page, [11, 47, 13, 29]), "for me")
    bob = joined(hosted, "bob", ranks, "my own moves")
    tap(hosted.phone("host"), "Start")
    sees(bob, "Pick one")
    look(bob, "pick")
    tap(bob, "rug")
    sees(ann, "You get desk and lamp")
    sees(bob, "You get number 1 and number 4 on your list")
    assert set(assert_only_answers_left(ann)) == {"desk", "lamp"}
    assert set(assert_only_answers_left(bob)) == {"rug"}


def honestly(page, question, move):
    sees(page, question)
    tap(page, "Show the honest move")
    look(page, move.split()[0].lower())
    tap(page, move)


def chooses(page):
    sees(page, "Choose a piece")
    tap(page, "Show the honest move")
    look(page, "choose")
    tap(page, page.inner_text(".turn .good").partition(" is")[0])


@pytest.mark.slow
def test_selfridge_conway_by_hand_through_a_reload_and_a_restart(host, rig):
    hosted, _, ann, bob, cy = at_a_cake(host, "selfridge-conway")
    sees(ann, "Cut the cake into 3 pieces")
    before = ann.inner_text(".turn [role=status]")
    ann.locator(".cake").tap(position={"x": 20, "y": 40})
    expect(ann.locator(".turn [role=status]").first).not_to_have_text(before)
    honestly(ann, "Cut the cake", "Cut here")
    sees(bob, "Trim one piece")
    bob.reload()
    honestly(bob, "Trim one piece", "Trim here")
    sees(cy, "Choose a piece")
    links = hosted.links
    hosted.restart()
    assert hosted.links == links
    chooses(cy)
    chooses(bob)
    honestly(bob, "Cut this part into 3", "Cut here")
    for page in (cy, ann):
        chooses(page)
    for name, page in zip(TASTES, (ann, bob, cy), strict=True):
        sees(page, "You would not swap with anyone")
        lines = map(
            json.loads, (rig.folder / "fairwire-host-1" / "group-1.jsonl").read_text().splitlines()
        )
        asked_for = [line["value"] for line in lines if "value" in line and line["player"] == name]
        assert all(value in asked_for for value in assert_only_answers_left(page))
    look(cy, "cake")
    (result,) = hosted.result()
    assert_fair(result["allocation"], list(map(constant, TASTES.values())), envy_free=True)
    assert fairwire.verify(rig.folder / "fairwire-host-1" / "group-1.jsonl").status == "complete"


@pytest.mark.slow
def test_a_moving_knife_by_hand_and_missed(host):
    hosted, _, ann, bob, cy = at_a_cake(host, "dubins-spanier", by_hand=["ann", "<b>cy"], tick=0.3)
    link = cy.url
    for page in (ann, cy):
        tap(page, "I am watching")
    sees(cy, "Call stop when")
    cy.goto("about:blank")
    tap(ann, "Stop!")
    look(ann, "knife")
    cy.goto(link)
    sees(cy, "Would you have called stop?")
    look(cy, "missed")
    tap(cy, "Not yet")
    for page in (ann, bob, cy):
        while not page.locator("#result").count():
            cy.evaluate(
                "[...document.querySelectorAll('button')].find((b) => b.innerText === 'Not "
                "yet')?.click()"
            )
            page.wait_for_timeout(200)
        assert_only_answers_left(page)
    (result,) = hosted.result()
    assert result["status"] == "complete" and result["allocation"]["ann"][0][0] == 0
    assert_fair(result["allocation"], list(map(constant, TASTES.values())), seats=[1, 2])


@pytest.mark.slow
@pytest.mark.parametrize("protocol", ["stromquist", "envy-free"])
def test_pages_make_the_moves_of_a_cake_by_themselves(host, protocol):
    hosted = host(
        {"protocol": protocol, "players": [{"name": n} for n in TASTES], "options": {"tick": 0.01}}
    )
    pages = [joined(hosted, name, lambda page, t=t: paints(page, t)) for name, t in TASTES.items()]
    tap(hosted.phone("host"), "Start")
    for page in pages:
        sees(page, "You would not swap with anyone")
        assert_only_answers_left(page)
    assert_fair(
        hosted.result()[0]["allocation"], list(map(constant, TASTES.values())), envy_free=True
    )


@pytest.mark.slow
def test_a_negotiation_by_hand_with_a_python_agent(host):
    values = {"type": "additive", "values": {"desk": 10, "lamp": 2, "rug": 6}}
    players = [
        {"name": "ann", "endowment": ["desk"]},
        {"name": "bot", "valuation": values, "endowment": ["lamp", "rug"]},
    ]
    hosted = host({"protocol": "negotiation", "players": players})
    ann = joined(hosted, "ann", lambda page: enters(page, [4, 8, 1]), "my own moves")
    tap(hosted.phone("host"), "Start")
    sees(ann, "You get lamp and pay 5.")
    look(ann, "offer")
    tap(ann, "Accept")
    sees(ann, "You: desk and lamp")
    hosted.restart(killed=False)
    for price, answer in (("11", "bot refused"), ("9", "bot: desk and rug")):
        expect(ann.locator("#connection")).to_be_hidden()
        ann.get_by_role("group", name="I give").get_by_label("desk").check()
        ann.get_by_label("Who pays").select_option("I receive")
        ann.get_by_label("Amount").fill(price)
        look(ann, "dealing")
        tap(ann, "Send the offer")
        sees(ann, answer)
    ann.get_by_label("I have no more offers").click()
    sees(ann, "You get lamp, and receive 4.")


@pytest.mark.slow
def test_the_host_may_go_on_without_somebody(host):
    hosted = host({"protocol": "cut-and-choose", "players": [{"name": "ann"}, {"name": "bob"}]})
    ann = joined(hosted, "ann", lambda page: paints(page, TASTES["ann"]))
    tap(lobby := hosted.phone("host"), "Start")
    sees(lobby, "Waiting for bob")
    tap(lobby, "Go on without bob")
    sees(ann, "Your share is worth 50% to you")
    assert [fault["player"] for fault in hosted.result()[0]["faults"]] == ["bob"]


@pytest.mark.slow
def test_thirty_students_and_a_latecomer(host):
    hosted = host()
    lobby = hosted.phone("host", 1280)
    lobby.get_by_label("A cake").check()
    lobby.get_by_label("A class").check()
    tap(lobby, "Make the links")
    link = lobby.inner_text("a.link")

    def student(name):
        page = hosted.phone(link)
        page.get_by_label("Your name").fill(name)
        tap(page, "Join")
        page.locator(".easel").tap(position={"x": 10 + 9 * len(hosted._contexts), "y": 5})
        tap(page, "for me")
        return page

    pages = [student(f"=s{number}") for number in range(30)]
    sees(lobby, "30 of 30 are ready")
    look(lobby, "class")
    tap(lobby, "Start")
    pages[0].goto(link)  # she has scanned the code again
    pages.append(student("late"))
    tap(lobby, "Start those who came late")
    for page in pages:
        sees(page, "You would not swap with anyone")
    look(lobby, "class-done")
    with lobby.expect_download() as saved:
        tap(lobby, "Download as CSV")
    rows = list(csv.DictReader(saved.value.path().read_text("utf-8-sig").splitlines()))
    names = {f"'=s{number}" for number in range(30)} | {"late", "computer 1", "computer 2"}
    assert {row["name"] for row in rows} == names and rows[-1]["group"] == "11"
    assert all(row["status"] == "complete" and row["share"] for row in rows)


@pytest.mark.slow
def test_the_pages_agent_conforms(rig):
    flags = ["--honest", "--json", "--timeout", 20, "--startup", 120]
    done = rig.start(
        "conform",
        *flags,
        "--",
        sys.executable,
        "-m",
        "rig.page_agent",
        env={"PYTHONPATH": str(ROOT)},
    )
    done.popen.wait(500)
    statuses = {each["case"]: each["status"] for each in done.result()["cases"]}
    assert {statuses[f"9.1-{game}"] for game in ("stromquist", "rent", "with-ranking")} == {
        "passed"
    }
