"""Every view of every page on every sample and awkward series: an answer or a reason, never a traceback."""

from pathlib import Path

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from analysis.reading.samples import catalogue
from analysis.workflow.saved_work import Upload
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


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setenv("ODDSCOPE_KEEP_DAYS", "0")
    return AppTest.from_file(ROOT / "app.py", default_timeout=200)


def load(app, name):
    app.session_state["workspace"] = workspace_with(name)
    app.session_state["workspace"].chosen("impact")["draws"] = 200
    app.run()


def views(app):
    """Opens each tab of each page in turn."""
    for page in PAGES:
        app.switch_page(f"pages/{page}.py").run()
        titles = [tab.label for tab in app.tabs] if page != "data" else []
        for title in titles or [None]:
            if title and app.session_state[TAB_KEYS.get(page, page)] != title:
                app.session_state[TAB_KEYS.get(page, page)] = title
                app.run()
            assert not title or next(tab for tab in app.tabs if tab.label == title).children, (page, title)
            yield page, title


@pytest.mark.parametrize("name", [*catalogue(), *AWKWARD])
def test_every_page(app, name):
    load(app, name)
    for view in views(app):
        assert_sound(app, view)


def test_every_slider_at_both_ends_and_then_another_file(app):
    load(app, "airpassengers")
    moved = 0
    for page, title in views(app):
        for key in [slider.key for slider in app.slider if slider.key]:
            for end in ("min", "max"):
                # A move can take a later slider away.
                for slider in [each for each in app.slider if each.key == key]:
                    slider.set_value(type(slider.value)(getattr(slider, end)))
                    if title:
                        app.session_state[TAB_KEYS.get(page, page)] = title
                    app.run()
                    assert_sound(app, (page, title, key, end))
                    moved += 1
    assert moved > 40
    load(app, "nile")
    for view in views(app):
        assert_sound(app, view)
        assert not any("1949" in each.value or "passengers" in each.value for each in app.subheader), view
