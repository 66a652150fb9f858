import sys

import pytest

from fairwire.conformance.referees.examiner import every_duty, examine
from fairwire.conformance.settings import Settings
from tests.conformance.referees import defective

pytestmark = pytest.mark.slow


def test_our_referee_passes_every_case(rig):
    command = ["--", "fairwire", "referee"]
    report = rig.fairwire("conform", "--referee", "--json", "--startup", 60, *command).result()
    assert report["passed"] == len(every_duty()) and rig.alive() == []


@pytest.mark.parametrize("name", defective.DEFECTS)
async def test_each_seeded_defect_is_caught_by_its_case(name):
    command = [sys.executable, defective.__file__, name]
    (outcome,) = await examine(command, [name], Settings(startup=60))
    assert (outcome.case, outcome.status) == (name, "failed")
    assert "Traceback" not in "".join(outcome.stderr)


def test_one_that_plays_nothing_fails(rig):
    done = rig.fairwire("conform", "--referee", "--", "sh", "-c", "exit 2")
    assert done.status == 1 and "status 2 for every one" in done.out
