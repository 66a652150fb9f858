"""The docs' code runs and prints what is shown, their links hold, and their tables are fresh."""

import re
import runpy
import shutil
import sys

import pytest

from rig.processes import EXAMPLES, ROOT

PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").rglob("*.md"))]

# Times, ports, and the ids of runs.
VARYING = re.compile(r"[\d.]+ m?s\b|(?<=127\.0\.0\.1:)\d+|\b[0-9a-f]{12}\b")


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(page):
    """Each fenced block's language, what else its first line says, and its text."""
    return re.findall(r"^```(\w+) ?(.*?)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_generated_tables_are_fresh_and_links_hold(page):
    text = page.read_text("utf-8")
    refreshed = runpy.run_path(ROOT / "docs" / "generate.py")["refreshed"]
    assert refreshed(text) == text, "run python docs/generate.py"
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", text):
        assert (path := page.parent / target if target else page).exists(), target
        assert not anchor or anchor in anchors(path), (target, anchor)


def test_every_page_can_be_found_from_the_readme():
    text = (ROOT / "README.md").read_text("utf-8")
    assert [name for name in map(name_of, PAGES) if f"({name})" not in text] == ["README.md"]


def missing(shown, printed):
    """The first line that is not printed after those before it. `…` stands for what is left out."""
    printed, at = " ".join(VARYING.sub("", printed).split()), 0
    for part in re.split("[\n…]", shown):
        words = " ".join(VARYING.sub("", part).split())
        if (at := printed.find(words, at)) < 0:
            return part
        at += len(words)
    return None


def test_output_that_differs_is_noticed():
    assert missing("a 1 (0.5 s)\n…\nc  3", "a 1 (12 s)\nb 2\nc 3") is None
    assert missing("a 1\nc 4", "a 1\nb 2\nc 3") == "c 4"
    assert missing("c 3\na 1", "a 1\nb 2\nc 3") == "a 1"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if {"sh", "python", "toml"} & {each[0] for each in blocks(page)}],
    ids=name_of,
)
@pytest.mark.slow
def test_the_code_runs_and_prints_what_is_shown(rig, page):
    """A `console` block needs a terminal of its own or installs something, and is not run.

    Only the reference has the folder `examples` at hand. A page's Python is one program.
    """
    if page.parent.name == "reference":
        shutil.copytree(EXAMPLES, rig.folder / "examples", ignore=shutil.ignore_patterns("node_*"))

    def printed(*command):
        done = rig.spawn("bash", "-ec", 'exec "$@" 2>&1', "-", *command).finish()
        assert done.status == 0 and "Traceback" not in done.out, (command, done.out)
        return done.out

    program, its_output, latest = [], [], None
    for language, more, text in blocks(page):
        if titled := re.fullmatch('title="(.*)"', more):
            path = rig.folder / titled[1]
            assert not path.exists() or path.read_text("utf-8") == text, f"{titled[1]} differs"
            rig.write(titled[1], text)
        elif more == "output" and latest is None:
            its_output.append(text)
        elif more == "output":
            assert missing(text, latest) is None, latest
        elif language == "sh":
            latest = printed("bash", "-ec", text)
        elif language == "toml":
            latest = printed("fairwire", "run", "--in-memory", rig.write("page.toml", text))
        elif language == "python":
            program.append(text)
            latest = None
    if program:
        latest = printed(sys.executable, rig.write("page.py", "\n".join(program)))
        assert missing("".join(its_output), latest) is None, latest
