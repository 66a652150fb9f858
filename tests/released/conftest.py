"""Two Fairwires side by side. `.ci/released` installs the released one, and runs these tests."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

import pytest


class Version(NamedTuple):
    python: Path
    rig: object

    def start(self, *arguments, **how):
        return self.rig.spawn(self.python, "-m", "fairwire", *arguments, **how)

    def fairwire(self, *arguments, **how):
        return self.start(*arguments, **how).finish()


@pytest.fixture
def home():
    if not (folder := os.environ.get("FAIRWIRE_RELEASED")):
        pytest.fail("run these tests with .ci/released")
    return Path(folder)


@pytest.fixture
def examples(home):
    """The examples as they were released."""
    return home / "source" / "examples"


@pytest.fixture
def released(home, rig):
    version = Version(home / "venv" / "bin" / "python", rig)
    where = rig.spawn(version.python, "-c", "import fairwire; print(fairwire.__file__)").finish()
    assert Path(where.out).is_relative_to(home), "the scratch environment imports this checkout"
    return version


@pytest.fixture
def today(rig):
    return Version(Path(sys.executable), rig)
