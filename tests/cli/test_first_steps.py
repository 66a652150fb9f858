"""What a newcomer meets first: the starters, the help, and the package's front."""

import re
import shlex
import sys
from importlib.metadata import version

import nbclient
import nbformat
import pytest

import fairwire as fw
from fairwire.cli import app
from fairwire.cli.starters import STARTERS
from fairwire.model.criteria.objectives import NAMES
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.option_list import options_of
from fairwire.protocols.plan import SCENARIO_OPTIONS
from rig.processes import EXAMPLES

BUILT_IN = [each for each in PROCEDURES.values() if "fairwire." in each.coordinator.__module__]


@pytest.mark.parametrize("name", sorted(STARTERS.keys() - {"study"}))
@pytest.mark.slow
def test_what_a_starter_says_to_run_next_runs(rig, name):
    done = rig.fairwire("example", name)
    commands = done.out.partition("Run next:")[2].strip().splitlines()
    assert done.status == 0 and commands
    for command in commands:
        ran = rig.spawn(*shlex.split(command)).finish()
        assert ran.status == 0, (command, ran.out, ran.err)


def test_a_starter_overwrites_nothing(rig):
    listing = rig.fairwire("example").out
    assert all(name in listing for name in ("estate", "rent", "chores", "courses", "cake", "agent"))
    mine = rig.write("estate-proposal.json", "mine")
    done = rig.fairwire("example", "estate")
    assert done.status == 2 and "would overwrite estate-proposal.json" in done.err
    assert (mine.read_text(), list(rig.folder.iterdir())) == ("mine", [mine])
    (rig.folder / "rooms.csv").symlink_to("elsewhere")
    assert rig.fairwire("example", "rent").status == 2
    assert not (rig.folder / "elsewhere").exists()
    assert "Wrote" in rig.fairwire("example", "chores").out
    assert "Already here" in rig.fairwire("example", "chores").out
    assert "did you mean 'estate'" in rig.fairwire("example", "estat").err
    assert "fairwire example all" in rig.fairwire("solve", "examples/estate.csv").err


@pytest.mark.slow
def test_the_notebook_runs_in_a_real_kernel_and_draws(rig):
    rig.fairwire("example", "study")
    notebook = nbformat.read(rig.folder / "study.ipynb", 4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": rig.folder}}).execute()
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
    kinds = [kind for each in outputs for kind in each.get("data", ())]
    assert (kinds.count("image/png"), kinds.count("image/svg+xml")) == (2, 1)
    said = "".join(each.get("text", "") for each in outputs)
    assert "played 300 of 300 runs" in said and not re.search("failed|Warning|no optimum", said)
    assert outputs[-1]["data"]["text/plain"] == "True"


@pytest.mark.parametrize("command", ["run", "solve", "evaluate", "report", "verify", "enrol"])
def test_the_example_in_a_help_runs_in_an_empty_folder(rig, command):
    text = rig.fairwire(command, "--help").out.partition("Example: ")[2].partition("Argum")[0]
    example, before = (" ".join(each.split()) for each in text.split("\n\n")[:2])
    for line in (*re.findall("`(.*?)`", before), example):
        assert rig.spawn(*shlex.split(line)).finish().status == 0, line


def test_help_has_every_command_in_a_group(rig):
    text = rig.fairwire("--help").out
    listed = re.findall(r"^  (\w+)  ", text.partition("To begin:")[2], re.M)
    assert sorted(listed) == sorted(each.callback.__name__ for each in app.registered_commands)
    assert len(re.findall("^To .*:$", text, re.M)) == 5


def test_a_protocols_options_are_listed(rig):
    text = rig.fairwire("protocols", "Negotiation").out
    assert "rationality" in text and "multilateral" in text and "trimmings" not in text
    options = rig.fairwire("protocols", "rent", "--json").result()["options"]
    assert options["unit"]["default"] == 0.01 and "at_most" not in options


def test_pythons_help_names_every_objective_protocol_and_option():
    assert all(f'"{name}"' in fw.solve.__doc__ for name in NAMES)
    assert all(name in fw.solve.__doc__ for name in SCENARIO_OPTIONS)
    for procedure in BUILT_IN:
        assert procedure.name in fw.play.__doc__
        for option in (each for group in options_of(procedure).values() for each in group):
            assert re.search(rf"\b{option.name}\b", fw.play.__doc__), option.name
            stated = re.findall(rf'\b{option.name}="?([\w.-]+)', fw.play.__doc__)
            assert not stated or option.usual in map(str.lower, stated), option.name


def test_the_front_of_the_package(rig):
    code = "import fairwire as fw; print(fw.__version__, fw.criteria.nash([2, 3]))"
    assert rig.spawn(sys.executable, "-c", code).finish().out == f"{version('fairwire')} 6\n"


@pytest.mark.slow
def test_a_users_program_passes_strict_mypy(rig):
    program = """
from concurrent.futures import ThreadPoolExecutor
import numpy as np
import fairwire as fw

cake = fw.play(fw.generate.cake(2), protocol="cut-and-choose")
length: float = sum(end - start for start, end in cake.allocation["p1"])
tastes = fw.PiecewiseConstant(np.ones(3))
worth: float = tastes.value(cake.allocation["p1"])
goods = fw.solve(np.eye(2))
names: str = ", ".join(good.upper() for good in goods.allocation["0"])
print(fw.criteria.nash(goods.utilities), fw.criteria.is_envy_free(goods.values), fw.__version__)
print(fw.Additive({0: 1}).value([0]), fw.Player(0, np.ones(2)), fw.evaluate([[1]], {0: [0]}))
print(fw.compare([np.eye(2), {"ann": {"x": 1}}], ["central"], ThreadPoolExecutor())[0]["envy"])
"""
    check = [sys.executable, "-m", "mypy", "--strict", rig.write("mine.py", program)]
    done = rig.spawn(*check, env={"MYPYPATH": str(EXAMPLES.parent)}).finish()
    assert done.status == 0, done.out
