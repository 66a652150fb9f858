"""The report and the live page, in a real browser."""

import json
import signal
from random import Random
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import fairwire
from fairwire.protocols.catalogue import PROCEDURES
from rig.browser import chromium
from rig.enumeration import additive_market
from rig.exact_cakes import constant, random_valuations, scenario
from rig.processes import EXAMPLES
from tests.broker.test_secured import site
from tests.inputs import FIXTURES

pytestmark = pytest.mark.slow

NAMES = ["</script><b>", "<!-- \"&'{x}", "constructor", "__proto__"]
expect.set_options(timeout=60_000)

SHOWN = """() => {
  const held = new Map();
  const add = (player, thing) => held.set(player, [...(held.get(player) ?? []), thing]);
  for (const { dataset: d } of document.querySelectorAll("#stage .slice"))
    add(d.player, [+d.start, +d.end]);
  for (const item of document.querySelectorAll("#stage [data-player] .item"))
    add(item.closest("[data-player]").dataset.player, item.textContent);
  return [...held];
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Opens a page, and fails the test on any console message or request for anything else."""
    context, trouble = browser.new_context(reduced_motion="reduce"), []

    def visit(url):
        page = context.new_page()
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(str(error)))
        page.on("request", lambda r: r.url in (url, f"{url}events") or trouble.append(r.url))
        page.goto(url)
        return page

    yield visit
    context.close()
    assert trouble == []


def assert_shows(page, allocation):
    assert dict(page.evaluate(SHOWN)) == {
        name: share for name, share in allocation.items() if share
    }


@pytest.mark.parametrize("procedure", list(PROCEDURES.values()), ids=lambda each: each.name)
def test_a_report_steps_to_the_result_and_names_stay_text(rig, visit, procedure):
    count = procedure.players or 4
    if "cake" in procedure.needs:
        given = scenario(procedure.name, random_valuations(Random(2), count), step=0.1)
    else:
        rows = [[9, 1, 5, 2, 7], [8, 9, 1, 1, 2], [9, 3, 3, 8, 1], [1, 1, 9, 2, 3]][:count]
        given = additive_market([row[: 4 if procedure.name == "rent" else 5] for row in rows])
        given["options"] = {"rent": 20}
        given = json.loads(json.dumps(given).replace("g0", "<img src=x>"))
    for player, name in zip(given["players"], NAMES, strict=False):
        player["name"] = name
    flags = ["--protocol", procedure.name, "--in-memory", "--report", "r.html", "--svg", "r.svg"]
    result = rig.fairwire("run", rig.write("s.json", given), *flags, "--json").result()
    page = visit((rig.folder / "r.html").as_uri())
    assert page.locator("#shares .card .name").all_inner_texts() == NAMES[:count]
    assert page.locator("img, #shares b").count() == 0
    assert all(
        sentence in page.inner_text("#shares") for sentence in result["explanations"].values()
    )
    assert page.locator("#values td.own").count() >= count
    assert page.locator("#stage .lane").count() == count * ("cake" in procedure.needs)
    page.keyboard.press("Home")
    assert_shows(page, {})
    pictures = [page.inner_html("#stage")]
    for _ in range(int(page.get_attribute("#replay input", "max"))):
        page.keyboard.press("ArrowRight")
        pictures.append(page.inner_html("#stage"))
    assert len(set(pictures)) >= (2 if procedure.name in ("central", "rent", "buyout") else 3)
    assert page.inner_text("#caption") == "This is the division."
    for name, parts in result.get("fractions", {}).items():
        result["allocation"][name] += [f"{100 * x:.4g}% of {good}" for good, x in parts.items()]
    assert page.locator(".transfers .sum").count() == len(result.get("transfers", ()))
    assert_shows(page, result["allocation"])
    assert NAMES[0] in "".join(ElementTree.parse(rig.folder / "r.svg").getroot().itertext())


def test_a_transcript_alone_shows_no_valuation_and_says_whose_word_it_is(rig, visit):
    fairwire.play(EXAMPLES / "birthday.toml", transcript=rig.folder / "t.jsonl")
    for flags, lanes, words in (
        ([], 0, "are self-reported"),
        (["--scenario", EXAMPLES / "birthday.toml"], 3, "true values"),
    ):
        assert rig.fairwire("report", "t.jsonl", *flags).out == "t.html\n"
        page = visit((rig.folder / "t.html").as_uri())
        assert page.locator(".lane").count() == lanes and words in page.inner_text("#values")
    page.keyboard.press("Space")
    expect(page.locator("#caption")).to_contain_text("ann cuts the cake into 3 equal parts")
    with page.expect_download() as saved:
        page.click("text=Save as SVG")
    assert "zoë" in saved.value.path().read_text()
    assert rig.fairwire("report", "t.jsonl", "-o", "t.jsonl").status == 2


def test_faults_and_an_unfinished_transcript_are_shown(rig, visit):
    given = scenario("steinhaus", [constant([1])] * 3, {1: "garbled"})
    fairwire.play(given, transcript=(path := rig.folder / "t.jsonl"))
    rig.fairwire("report", path)
    assert "p1 answered label" in visit(path.with_suffix(".html").as_uri()).inner_text("#promises")
    path.write_text("".join(path.read_text().splitlines(True)[:4]))
    rig.fairwire("report", path)
    page = visit(path.with_suffix(".html").as_uri())
    assert "did not finish" in page.inner_text("header") and "p0 cuts" in page.inner_text(
        "#caption"
    )


def test_a_stored_transcript_has_a_report(rig, visit):
    rig.fairwire("report", FIXTURES / "format-1" / "negotiation.jsonl", "-o", "r.html")
    assert "piano" in visit((rig.folder / "r.html").as_uri()).inner_text("#stage")


def test_a_long_run_draws_only_the_messages_in_view_and_fits_a_phone(rig, visit):
    given = scenario("banach-knaster", random_valuations(Random(3), 100))
    result = fairwire.play(given, transcript=rig.folder / "t.jsonl")
    rig.fairwire("report", "t.jsonl")
    page = visit((rig.folder / "t.html").as_uri())
    page.set_viewport_size({"width": 360, "height": 700})
    assert result.queries > 5000 and page.locator(".sequence g").count() < 30
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#replay input").fill("2500")
    expect(page.locator(".sequence .now").first).to_be_attached()


def test_a_result_draws_itself_in_a_notebook():
    drawing = fairwire.play(EXAMPLES / "swap.toml")._repr_svg_()
    texts = set(ElementTree.fromstring(drawing).itertext())
    assert {"ann", "desk"} <= texts and any(text.startswith("14; pays ") for text in texts)


def sees_the_knife_glide(page):
    page.wait_for_selector("#stage .knife")
    style = page.get_attribute("#stage .knife", "style")
    expect(page.locator("#stage .knife")).not_to_have_attribute("style", style)


def test_watching_a_run_and_coming_late(rig, visit):
    cake = [constant([1, 1]), constant([1, 2]), constant([1, 3])]
    file = rig.write("s.json", scenario("stromquist", [None, *cake[1:]]))
    run = rig.start("run", file, "--watch", "--json")
    page = visit(url := run.says("watch at").split()[-1])
    broker = run.says("referee on").split()[-1]
    expect(page.locator("#online .name")).to_have_count(2)
    rig.agent("p0", cake[0], broker)
    sees_the_knife_glide(page)
    run.says("until Ctrl-C")
    shown = []
    for each in (page, visit(url)):
        expect(each.locator("#caption")).to_have_text("This is the division.")
        shown.append((each.evaluate(SHOWN), each.get_attribute("#replay input", "max")))
        each.close()
    with pytest.raises(HTTPError, match="404"):
        build_opener(ProxyHandler({})).open(url.rsplit("/", 2)[0] + "/events")
    run.popen.send_signal(signal.SIGINT)
    assert shown[0] == shown[1] and dict(shown[0][0]) == run.result()["allocation"]


def test_watching_a_secured_broker_with_an_observers_rights(rig, visit):
    broker = site(rig)
    watch = rig.start("watch", "--broker", broker.file("observer"))
    page = visit(watch.says("watch at").split()[-1])
    referee = ["referee", "--broker", broker.file("referee"), "-p", "ann", "-p", "zoë/#", "--json"]

    def seat(*valuations):
        return [
            rig.start(
                "agent",
                "--once",
                "--broker",
                broker.file(name),
                "--valuation",
                rig.write(f"{n}.json", each),
            )
            for n, (name, each) in enumerate(
                zip(["ann", "zo%C3%AB%2F%23"], valuations, strict=True)
            )
        ]

    agents = seat(constant([0, 1]), constant([0, 1]))
    expect(page.locator("#online .name")).to_have_count(2)
    run = rig.start(*referee, "--protocol", "dubins-spanier")
    sees_the_knife_glide(page)
    expect(page.locator("#caption")).to_have_text("This is the division.")
    assert_shows(page, run.result()["allocation"])
    assert [agent.finish().status for agent in agents] == [0, 0]

    seat(*({"type": "additive", "values": {"a": n, "b": n}} for n in (1, 2)))
    result = rig.fairwire(*referee, "--protocol", "negotiation", "-g", "a", "-g", "b").result()
    expect(page.locator("#shares .item")).to_have_count(2)
    assert_shows(page, result["allocation"])
    page.keyboard.press("ArrowLeft")
    assert "zoë/# pays 1.5" in page.inner_text("#caption")
    page.close()


def test_watching_a_transcript_grow(rig, visit):
    page = visit(rig.start("watch", "t.jsonl").says("watch at").split()[-1])
    expect(page.locator("h1")).to_have_text("No run yet")
    result = fairwire.play(EXAMPLES / "swap.toml", transcript=rig.folder / "t.jsonl")
    expect(page.locator("#caption")).to_have_text("This is the division.")
    assert_shows(page, result.to_dict()["allocation"])
    page.close()


def every_step(page):
    page.keyboard.press("Home")
    for _ in range(int(page.get_attribute("#replay input", "max"))):
        page.keyboard.press("ArrowRight")
        yield page.inner_text("#caption"), page.inner_text("#reason")


@pytest.mark.parametrize("size", [(1920, 1080), (1280, 720)])
def test_presenting_fits_the_screen_and_tells_every_piece_with_its_reason(rig, visit, size):
    cake = [constant([6, 2, 1, 1]), constant([3, 4, 1, 2]), constant([1, 1, 3, 5])]
    fairwire.play(scenario("selfridge-conway", cake), transcript=rig.folder / "t.jsonl")
    rig.fairwire("report", "t.jsonl", "--scenario", rig.write("s.json", scenario(None, cake)))
    page = visit((rig.folder / "t.html").as_uri())
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.click("#present")
    assert not page.locator("#shares").is_visible() and page.evaluate(SHOWN) == []
    captions = []
    for caption, reason in every_step(page):
        assert reason and page.evaluate("document.documentElement.scrollHeight") == size[1]
        captions.append(caption)
    assert sum(" gets " in each or " chooses " in each for each in captions) == 6


def test_stromquist_is_a_few_steps_with_labelled_knives(rig, visit):
    rig.fairwire("demo", "--protocol", "stromquist", "-o", "tick=0", "--report", "r.html")
    page = visit((rig.folder / "r.html").as_uri())
    steps = [(text, page.locator("#stage .label").count()) for text, _ in every_step(page)]
    assert [labels for _, labels in steps] == [4, 4, 0, 0, 0, 0]
    assert not any("e-" in text for text, _ in steps)
    said = " ".join(page.evaluate("story.messages.map((each) => each[2])"))
    assert "True" not in said and "e+" not in said


@pytest.mark.parametrize("where", [[], ["--in-memory"]], ids=["processes", "memory"])
def test_a_negotiation_shows_offers_and_refusals(rig, visit, where):
    rig.write(
        "no.py", "import fairwire\nclass No(fairwire.Strategy):\n  def accept(s, q): return False"
    )
    given = additive_market([[1, 1], [5, 1], [9, 1]])
    given["players"][0]["endowment"], given["players"][2]["strategy"] = ["g0"], "no.py:No"
    flags = ["--protocol", "negotiation", "--allow-code", "--report", "r.html", *where]
    rig.fairwire("run", rig.write("s.json", given), *flags)
    reasons = {reason for _, reason in every_step(visit((rig.folder / "r.html").as_uri()))}
    assert {"p2 refuses.", "p1 accepts."} <= reasons


def test_a_paced_run_waits_for_its_page_and_holds_the_outcome_back(rig, visit):
    run = rig.start("demo", "--pace", 3000)
    url = run.says("watch at").split()[-1]
    run.says("waiting for the page")
    page = visit(url)
    page.wait_for_function("() => story.ending")
    expect(page.locator("#caption")).to_have_text("Nothing is divided yet.")
    assert not page.locator("#shares").is_visible()
    page.keyboard.press("End")
    expect(page.locator("#shares")).to_be_visible()
    page.close()
