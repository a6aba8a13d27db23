"""What users stored with a release opens whole and has its effect.

Each release's folder holds what that very commit wrote: saved work under the key NAME, its recipe as
`NAME.recipe.json`, and the export as `NAME.cleaned.csv`. The data is simulated.
"""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oddscope.cli import main
from streamlit.testing.v1 import AppTest

from analysis import Recipe, clean, read
from analysis.workflow.decisions import TREATMENTS
from analysis.workflow.saved_work import Store
from components.text import plain

ROOT = Path(__file__).resolve().parents[2]
RELEASE = Path(__file__).with_name("2df6a9a")
NAMES = ("treatments", "long_table", "workbook", "kept_model")
# In `treatments`, the default detector estimates these points. It may get better, but not leave the noise.
ESTIMATED, NOISE = [10, 34, 46, 90], 1.5


@pytest.fixture
def store(tmp_path):
    return Store(Path(shutil.copytree(RELEASE / "work", tmp_path / "work")), days=math.inf)


def written_recipe(name):
    return json.loads((RELEASE / f"{name}.recipe.json").read_text(encoding="utf-8"))


def holds(now, then):
    """Whether everything in the old document is in the new one, which may have more."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], part) for key, part in then.items() if key != "version")
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def as_words(column):
    """Without the apostrophe that keeps a spreadsheet from running a note."""
    return ["" if pd.isna(cell) else cell.removeprefix("'") for cell in column]


def assert_as_released(table, name):
    released = pd.read_csv(RELEASE / f"{name}.cleaned.csv")
    for column in ("time", "action", "flag", "method", "note"):
        assert as_words(table[column]) == as_words(released[column])
    np.testing.assert_array_equal(table["original"], released["original"])
    estimated = released.index.isin(ESTIMATED if name == "treatments" else [])
    np.testing.assert_allclose(table["cleaned"][~estimated], released["cleaned"][~estimated], rtol=1e-4)
    np.testing.assert_allclose(table["cleaned"][estimated], released["cleaned"][estimated], atol=NOISE)


def test_the_recipes_cover_every_treatment_of_that_release():
    used = {decision["treatment"] for decision in written_recipe("treatments")["decisions"]} - {None}
    assert used == {"expected", "interpolate", "effect", "clip", "blank"} <= set(TREATMENTS)


@pytest.mark.parametrize("name", NAMES)
def test_a_recipe_opens_whole(name):
    recipe = Recipe.load(RELEASE / f"{name}.recipe.json")
    assert holds(json.loads(recipe.to_json()), written_recipe(name))


@pytest.mark.parametrize("name", NAMES)
def test_saved_work_opens_whole_and_cleans_as_it_did(store, name):
    upload, recipe = store.open(name)
    assert holds(json.loads(recipe.to_json()), written_recipe(name))
    assert_as_released(clean(read(upload.content, **recipe.reading), recipe), name)


@pytest.mark.parametrize("name", NAMES)
def test_the_command_cleans_with_a_recipe_as_it_did(store, name, tmp_path):
    upload, _ = store.open(name)
    data = tmp_path / upload.name
    data.write_bytes(upload.content)
    assert main(["clean", str(data), "--recipe", str(RELEASE / f"{name}.recipe.json"), "-o", str(tmp_path)]) == 0
    assert_as_released(pd.read_csv(tmp_path / f"{data.stem}_cleaned.csv"), name)


def test_a_bookmark_brings_back_the_kept_models_the_labels_and_the_views(store, monkeypatch):
    monkeypatch.setenv("ODDSCOPE_DATA", str(store.root))
    monkeypatch.setenv("ODDSCOPE_KEEP_DAYS", "inf")
    written = written_recipe("kept_model")
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.query_params["work"] = "kept_model"
    app.run()

    def opened(page, tab=None):
        app.switch_page(f"pages/{page}.py")
        if tab:
            app.session_state[page] = tab
        assert not app.run().exception
        return app.main

    assert set(opened("arima", "Forecast").dataframe[0].value["Model"]) >= set(written["dashboard"]["kept_models"])
    assert holds(json.loads(app.session_state["workspace"].recipe().to_json()), written)
    assert plain("finds 100% of the labels") in opened("outliers", "Check against labels").subheader[0].value
    assert opened("outliers", "Compare").multiselect[0].value == ["auto", "esd"]
    assert opened("outliers", "Real time").selectbox[0].value == "oswm-online"
    assert opened("changepoints").selectbox[0].value == "segmentation"
    assert opened("discords").selectbox[0].value == "hot-sax"
