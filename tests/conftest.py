# SPDX-License-Identifier: GPL-3.0-or-later
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from tests.support.flowgraph import Flowgraph
from tests.support.processes import ROOT, Processes

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data files are not in ../shared/data")
    return folder


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture
def graph():
    flowgraph = Flowgraph()
    yield flowgraph
    flowgraph.stop()


@pytest.fixture
def processes():
    started = Processes()
    yield started
    started.end_all()
