"""Mutation testing of the conformance kit: does it notice small changes to the JavaScript agent?

Every operator, constant and simple statement of the agent is a place for a mutant. They are ordered
by a hash, and the first `MUTANTS` are tried. Each survivor must be explained in survivors.toml.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from rig.processes import EXAMPLES, need

AGENT = EXAMPLES / "js-agent"
COUNT = int(os.environ.get("MUTANTS", "300"))

PAIRS = [(" < ", " <= "), (" > ", " >= "), (" === ", " !== "), (" && ", " || "), (" + ", " - ")]
PAIRS += [(" * ", " / "), ("true", "false"), ("Math.min", "Math.max"), (".every(", ".some(")]
SWAPS = dict(PAIRS) | {new: old for old, new in PAIRS}
SITE = re.compile("|".join([*map(re.escape, SWAPS), r"(?<![\w.-])\d+(?![\w.])", r"!(?=[\w(])"]))
TEXT = re.compile(r'"[^"]*"|`[^`]*`|//.*|/\*.*|^\s*\*.*|(?<=[(= ])/[^ /][^/]*/')
STATEMENT = re.compile(r"\s+(if \(.*\) )?(this\.|run\.|return |throw |await |\w+\.\w+\().*;$")

# The sections that are likeliest to catch a change in a file are run first, to save time.
LIKELIEST = {"cake": "56", "goods": "7", "formula": "7", "deals": "8", "search": "8"}
LIKELIEST |= {"terms": "8", "negotiation": "8"}
THOROUGH = ["2.5-every-field-*", "7.1-pick-copies", "8.3-too-many"]  # the whole would take hours


class Mutant(NamedTuple):
    file: str
    number: int
    old: str
    new: str

    @property
    def key(self):
        """Stays the same when other lines change."""
        return hashlib.sha256(f"{self.file} {self.old} {self.new}".encode()).hexdigest()[:8]


def every_mutant():
    for path in sorted(AGENT.glob("*.js")):
        for number, line in enumerate(path.read_text("utf-8").splitlines()):
            code = TEXT.sub(lambda found: " " * len(found[0]), line)
            for site in SITE.finditer(code):
                new = str(int(site[0]) + 1) if site[0].isdigit() else SWAPS.get(site[0], "")
                yield Mutant(
                    path.name, number, line, line[: site.start()] + new + line[site.end() :]
                )
            if STATEMENT.match(code) and code.count("(") == code.count(")"):
                yield Mutant(path.name, number, line, ";")


def fails(folder, *flags):
    """Stops at the first failure, which the kit has by then confirmed alone."""
    kit = [sys.executable, "-m", "fairwire", "conform", "--honest", "--startup", "15", *flags]
    command = [*kit, "--", need("node"), folder / "agent.js"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while mark := process.stderr.read(1):
            if mark == b"F":
                process.terminate()
                return True
    assert process.returncode == 0
    return False


def fate(mutant, scratch):
    folder = scratch / mutant.key
    shutil.copytree(AGENT, folder, ignore=shutil.ignore_patterns("node_modules"))
    (folder / "node_modules").symlink_to(AGENT / "node_modules")
    lines = (folder / mutant.file).read_text("utf-8").splitlines()
    lines[mutant.number] = mutant.new
    (folder / mutant.file).write_text("\n".join(lines), "utf-8")
    if subprocess.run(
        [need("node"), "--check", folder / mutant.file], capture_output=True
    ).returncode:
        return "not JavaScript"
    sections = LIKELIEST.get(re.split(r"[-.]", mutant.file)[0], "1234")
    if any(fails(folder, *(f"--{how}={each}" for each in sections)) for how in ("only", "exclude")):
        return "caught"
    extra = ["--thorough", *(f"--only={pattern}" for pattern in THOROUGH)]
    if mutant.file.startswith("cake"):
        extra += ["--only=5.1-generated-*", "--only=6.*-generated-*"]
    return "caught by --thorough" if fails(folder, *extra) else "survived"


def main(rig):
    explained = tomllib.loads((Path(__file__).parent / "survivors.toml").read_text("utf-8"))
    every = sorted({mutant.key: mutant for mutant in every_mutant()}.values(), key=lambda m: m.key)
    wanted = os.environ.get("MUTANT_KEYS", "").split()
    chosen = [mutant for mutant in every if mutant.key in wanted] or every[:COUNT]
    tally = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for mutant, found in zip(
            chosen, pool.map(lambda m: fate(m, rig.folder), chosen), strict=True
        ):
            if found == "survived":
                kind = next(
                    (k for k, each in explained.items() if mutant.key in each), "UNEXPLAINED"
                )
                found = f"survived: {kind}"
            tally[found] += 1
            change = f"{mutant.old.strip()}  ->  {mutant.new.strip()}"
            print(f"{mutant.key} {found}  {mutant.file}:{mutant.number + 1}  {change}", flush=True)
    print(f"{len(chosen)} of {len(every)} mutants:", dict(tally))
    if tally["survived: UNEXPLAINED"]:
        sys.exit("explain each survivor in survivors.toml, or give the kit a case for it")
