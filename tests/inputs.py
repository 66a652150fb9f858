"""Files that tests read: the fixtures, and real data from outside the project."""

import json

import pytest

from rig.processes import ROOT

FIXTURES = ROOT / "tests" / "fixtures"


def shared(name):
    """A real file from outside the project, which may not be at hand."""
    if not (path := ROOT.parent / "shared" / "data" / name).exists():
        pytest.skip(f"the outside data set {name} is not beside the checkout")
    return path


def cases(name):
    return json.loads((FIXTURES / "cases" / f"{name}.json").read_text())
