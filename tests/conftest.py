import os

import pytest

pytest.register_assert_rewrite("rig")

from hypothesis import settings  # noqa: E402

from rig.processes import NotInstalled, Rig  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except NotInstalled as missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(missing))


pytest_runtest_setup = pytest_runtest_call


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
