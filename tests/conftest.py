import json
import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analysis.core.series import Series
from analysis.core.threads import use_one_blas_thread
from analysis.core.timeline import Timeline
from benchmarks.dashboard import find_browser, open_browser

use_one_blas_thread()

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference results in ../shared are not part of the project")
    return SHARED


class Reference:
    """R's results, and the series that each case was computed on."""

    def __init__(self, folder):
        self.folder = folder

    def cases(self, file, key):
        return json.loads((self.folder / f"{file}.json").read_text())[key]

    def case(self, file, key, name):
        return next(case for case in self.cases(file, key) if case["id"] == name)

    def values(self, name):
        return pd.read_csv(self.folder / "series" / f"{name}.csv")["value"].to_numpy(float)

    def series(self, case):
        values = self.values(case["series"])
        periods = tuple(period for period in np.atleast_1d(case["frequency"]) if period > 1)
        return _series(np.log(values) if case.get("transform") == "log" else values, periods)


@pytest.fixture(scope="session")
def reference(shared):
    return Reference(shared / "reference")


def _series(values, periods=(), **parts):
    return Series(np.asarray(values, float), Timeline.counter(len(values)), periods=periods, **parts)


@pytest.fixture(scope="session")
def make_series():
    """A series of exactly these values and periods, with nothing detected."""
    return _series


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def browser():
    if not find_browser():
        reason = "no Chromium found: install it, or name a browser in ODDSCOPE_BROWSER"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with open_browser() as opened:
        yield opened


@pytest.fixture(autouse=True)
def main_module_restored(monkeypatch):
    """Streamlit's AppTest leaves the app as `__main__`, which a process spawned by a later test would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
