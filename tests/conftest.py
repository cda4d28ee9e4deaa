import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the user's own library."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SLEEPVIEWER_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings, hypnograms and feature tables."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("SLEEPVIEWER_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip("no real data: set SLEEPVIEWER_TEST_DATA to its folder")
    return folder
