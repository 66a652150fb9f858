"""The examples that `fairwire example` hands out, and writing one without harming a file."""

from pathlib import Path
from typing import NamedTuple

from fairwire.errors import FairwireError, InputError
from fairwire.examples_folder import EXAMPLES
from fairwire.wording import listed


class Starter(NamedTuple):
    about: str
    files: tuple[str, ...]  # in the folder of examples; none stands for that whole folder
    commands: tuple[str, ...]


STARTERS = {
    "estate": Starter(
        "Three heirs spread 100 points over six things",
        ("estate.csv", "estate-proposal.json"),
        (
            "fairwire solve estate.csv",
            "fairwire run estate.csv --protocol buyout",
            "fairwire evaluate estate.csv estate-proposal.json",
        ),
    ),
    "rent": Starter(
        "Three flatmates say what each room is worth to them",
        ("rooms.csv",),
        ("fairwire run rooms.csv --protocol rent -o rent=1200",),
    ),
    "chores": Starter(
        "Three flatmates say how much they mind each chore",
        ("chores.csv",),
        (
            "fairwire solve chores.csv -o numbers=costs",
            "fairwire run chores.csv --protocol double-round-robin -o numbers=costs",
        ),
    ),
    "courses": Starter(
        "Four students want seats in four courses",
        ("courses.csv",),
        ("fairwire solve courses.csv", "fairwire run courses.csv --protocol round-robin"),
    ),
    "cake": Starter(
        "Three people with different tastes share a cake",
        ("birthday.toml", "ann.json", "bob.json"),
        ("fairwire run birthday.toml --report birthday.html",),
    ),
    "negotiation": Starter(
        "Three owners find the one deal that helps them all",
        ("swap.toml",),
        ("fairwire run swap.toml",),
    ),
    "agent": Starter(
        "An agent in Python, to change and test",
        ("sly.py", "plain.py"),
        (
            "fairwire conform --only 5 -- fairwire agent --strategy sly.py:Sly",
            "fairwire tournament sly.py:Sly honest --scenarios 20",
        ),
    ),
    "study": Starter(
        "A Jupyter notebook that compares protocols, with plots",
        ("study.ipynb",),
        ("pip install jupyterlab matplotlib pandas", "jupyter lab study.ipynb"),
    ),
    "all": Starter(
        "The folder `examples`, whose files the manual's reference pages use",
        (),
        ("fairwire solve examples/heirs.toml",),
    ),
}

_NOT_OURS = {"node_modules", "__pycache__", ".ipynb_checkpoints"}


def write(starter: Starter) -> tuple[list[Path], list[Path]]:
    """The files that were written, and those that were here already, just as they would be."""
    contents = {Path(name): (EXAMPLES / name).read_bytes() for name in starter.files} or {
        "examples" / place: path.read_bytes()
        for path in sorted(EXAMPLES.rglob("*"))
        if path.is_file() and not _NOT_OURS & set((place := path.relative_to(EXAMPLES)).parts)
    }
    here = [path for path in contents if path.is_symlink() or path.exists()]
    new = [path for path in contents if path not in here]
    try:
        if changed := [p for p in here if not p.is_file() or p.read_bytes() != contents[p]]:
            raise InputError(
                f"nothing was written, since that would overwrite {listed(map(str, changed))}; "
                "use another folder, or move what is there"
            )
        for path in new:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(contents[path])
    except OSError as error:
        raise FairwireError(f"cannot write {error.filename or 'here'}: {error.strerror}") from None
    return new, here
