import os

import pytest

pytest.register_assert_rewrite("tests.oracle", "tests.rig")

from hypothesis import settings  # noqa: E402

from tests.rig import Rig  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path)
    yield rig
    rig.close()


@pytest.fixture(params=os.environ.get("TEST_BROKERS", "embedded mosquitto").split())
def broker(request, rig):
    """The URL of each kind of real broker in turn."""
    return getattr(rig, request.param)().url


@pytest.fixture
def mosquitto(rig):
    return rig.mosquitto().url
