"""Every view of every page on every sample and awkward series: an answer or a reason, never a traceback."""

from pathlib import Path

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from analysis.samples import catalogue
from analysis.saved_work import Upload
from benchmarks.awkward import AWKWARD
from components.state import Workspace

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))
TAB_KEYS = {"changepoints": "breaks"}


def workspace_with(name):
    if name in AWKWARD:
        frame = pd.DataFrame({"value": AWKWARD[name]}, pd.date_range("2024", periods=200, name="date"))
        return Workspace(Upload.of("awkward.csv", frame.to_csv().encode()))
    sample = catalogue()[name]
    return Workspace(Upload.of(sample.path.name, sample.path.read_bytes()), {"reading": dict(sample.options)})


def assert_sound(app, where):
    assert not app.exception, where
    assert app.subheader or app.error or app.warning or app.info or app.get("progress"), where
    assert not any("a fault in Oddscope" in each.value for each in app.warning), where


@pytest.mark.parametrize("name", [*catalogue(), *AWKWARD])
def test_every_page(name, monkeypatch):
    monkeypatch.setenv("ODDSCOPE_KEEP_DAYS", "0")
    app = AppTest.from_file(ROOT / "app.py", default_timeout=200)
    app.session_state["workspace"] = workspace_with(name)
    app.session_state["workspace"].chosen("impact")["draws"] = 100
    app.run()
    for page in PAGES:
        app.switch_page(f"pages/{page}.py").run()
        assert_sound(app, page)
        for title in [tab.label for tab in app.tabs][1:] if page != "data" else []:
            app.session_state[TAB_KEYS.get(page, page)] = title
            app.run()
            assert_sound(app, (page, title))
            assert next(tab for tab in app.tabs if tab.label == title).children, (page, title)
