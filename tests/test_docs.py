"""The docs' code runs, their links lead somewhere, and their generated tables are fresh."""

import re
import runpy
import shutil
import sys

import pytest

from rig.processes import EXAMPLES, ROOT

PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@every_page
def test_generated_tables_are_fresh_and_links_hold(page):
    text = page.read_text("utf-8")
    refreshed = runpy.run_path(ROOT / "docs" / "generate.py")["refreshed"]
    assert refreshed(text) == text, "run python docs/generate.py"
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "(?:sh|python|toml)")],
    ids=lambda page: page.name,
)
def test_the_code_runs(rig, page):
    """A `console` block needs a terminal of its own or installs something, and is not run."""
    shutil.copytree(EXAMPLES, rig.folder / "examples", ignore=shutil.ignore_patterns("node_*"))
    for name, code in re.findall(
        r'^```python title="(.*?)"\n(.*?)^```', page.read_text("utf-8"), re.S | re.M
    ):
        rig.write(name, code)
    commands = [["bash", "-ec", script] for script in blocks(page, "sh")]
    if code := "\n".join(blocks(page, "python")):
        commands.append([sys.executable, rig.write("page.py", code)])
    for number, text in enumerate(blocks(page, "toml")):
        commands.append(["fairwire", "run", "--in-memory", rig.write(f"{number}.toml", text)])
    for command in commands:
        done = rig.spawn(*command).finish()
        assert done.status == 0, (command, done.err)
