import json
import os
import time
from pathlib import Path

import pytest

from analysis import Recipe, RecipeError, clean, read
from analysis.reading.samples import catalogue
from analysis.workflow.saved_work import Store, Upload, new_key

FIXTURES = Path(__file__).parents[2] / "fixtures"
VERSION_1 = FIXTURES / "recipe_v1.json"


def test_a_version_1_recipe_opens_whole():
    recipe = Recipe.load(VERSION_1)
    assert json.loads(recipe.to_json()) == json.loads(VERSION_1.read_text()) | {"version": 2}
    table = clean(read(catalogue()["shop_sales"].path, **recipe.reading), recipe).set_index("time")
    assert table.loc["2023-11-24T00:00:00", ["action", "note"]].tolist() == ["kept", "Black Friday"]
    assert table.loc["2024-05-02T00:00:00", "cleaned"] == 200
    assert table.loc["2023-08-05T00:00:00", "method"] == "tsoutliers"


def test_a_version_1_recipe_keeps_the_detector_that_was_the_default():
    assert Recipe.load(b'{"format": "oddscope-recipe", "version": 1}').cleaning == {"method": "auto"}


def test_what_the_analyst_knows_goes_into_the_recipe():
    known = {"holidays": "US-NY", "events": [["Storm", "2023-03-01", "2023-03-02"]], "floor": "none", "whole": False}
    recipe = Recipe.load(Recipe(reading=known).to_json().encode())
    assert json.loads(recipe.to_json())["reading"] == known
    context = read(catalogue()["shop_sales"].path, **recipe.reading).context
    assert (context.holidays, context.events[0].name, context.floor) == ("US-NY", "Storm", float("-inf"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "Update Oddscope"),
        ({"version": "1"}, "no format version"),
        ({"format": "other"}, "not an Oddscope recipe"),
        ({"run": "rm"}, "unknown parts"),
        ({"reading": []}, "wrong form"),
        ({"methods": {"os.system": {}}}, "no method"),
        ({"methods": {"auto": {"sensitivity": 10**400}}}, "sensitivity must be"),
        ({"analyses": [3]}, "wrong form"),
        ({"decisions": [{}]}, "lacks its series"),
        ({"decisions": [{"verdict": "maybe"}]}, "verdict must be"),
        ({"dashboard": {"picked": {"format": {}}}}, "wrong form"),
    ],
)
def test_a_damaged_or_newer_recipe_gets_a_reason(change, message):
    with pytest.raises(RecipeError, match=message):
        Recipe.load(json.dumps(json.loads(VERSION_1.read_text()) | change).encode())


@pytest.mark.parametrize("content", [VERSION_1.read_bytes()[:200], b"\xff\xfe\x00", b"[" * 100_000])
def test_what_is_not_json_gets_a_reason(content):
    with pytest.raises(RecipeError, match="not complete JSON"):
        Recipe.load(content)


@pytest.fixture
def saved(tmp_path):
    store, key = Store(tmp_path, days=30), new_key()
    store.save(key, Upload.of("a.csv", b"1\n2\n"), Recipe.load(VERSION_1))
    return store, key, next(tmp_path.iterdir())


def test_version_1_work_opens_only_with_its_key(saved):
    store, key, folder = saved
    (folder / "work.json").write_bytes((FIXTURES / "work_v1.json").read_bytes())
    upload, recipe = store.open(key)
    assert (upload.name, upload.content, recipe.preparation) == ("a.csv", b"1\n2\n", {"transform": "log"})
    assert store.open(new_key()) is store.open(folder.name) is store.open("..") is None


def test_work_expires_and_can_be_forgotten(saved):
    store, key, folder = saved
    os.utime(folder, (0, time.time() - 31 * 86_400))
    assert store.open(key) is None
    store.save(key, Upload.of("a.csv", b"1"), Recipe())
    store.forget(key)
    assert not list(store.root.iterdir())


def test_a_failed_save_leaves_the_earlier_work(saved, monkeypatch):
    store, key, _ = saved

    def full(handle):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        store.save(key, Upload.of("a.csv", b"1\n2\n"), Recipe())
    assert store.open(key)[1] == Recipe.load(VERSION_1)


def test_damaged_work_gets_a_reason(saved):
    store, key, folder = saved
    (folder / "data").write_bytes(b"1\n")
    with pytest.raises(RecipeError, match="damaged"):
        store.open(key)
