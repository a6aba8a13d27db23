import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.simulate import hourly_file


@pytest.fixture(scope="module")
def long_file(tmp_path_factory):
    return hourly_file(120_000, tmp_path_factory.mktemp("long"))


def test_a_refusal_offers_a_range_and_a_coarser_frequency(visit, long_file):
    visitor = visit("arima")
    visitor.upload(long_file)
    sidebar = visitor.page.get_by_test_id("stSidebar")
    expect(visitor.page.get_by_text("too slow on more than 50,000")).to_be_visible()
    visitor.page.get_by_role("button", name="Use the last 50,000 points").click()
    expect(sidebar).to_contain_text("50,000 points, hourly")
    visitor.press("Use all points again")
    visitor.page.get_by_role("button", name="coarser frequency: every 6 hours").click()
    expect(sidebar).to_contain_text("20,000 points, every 6 hours")
    expect(visitor.page.get_by_text("The model is ARIMA")).to_be_visible()


def test_a_refusal_offers_an_approximation(visit, long_file):
    visitor = visit("changepoints")
    visitor.upload(long_file)
    visitor.choose("Model", "Chosen by hand")
    visitor.choose("A change in", "Variance")
    visitor.press("Use binary segmentation")
    expect(visitor.answer).to_contain_text("break")


def test_long_work_is_stopped_and_run_again(visit, long_file):
    visitor = visit("decomposition")
    visitor.upload(long_file)
    visitor.page.get_by_role("tab", name="Trend and seasons").click()
    expect(visitor.page.get_by_text("Decomposing…")).to_be_visible()
    visitor.page.get_by_test_id("stMainBlockContainer").get_by_role("button", name="Stop").click()
    expect(visitor.page.get_by_text("Decomposing: stopped")).to_be_visible()
    visitor.page.get_by_role("button", name="Run again").click()
    expect(visitor.page.get_by_text("Decomposing…")).to_be_visible()
    visitor.click_text("Robust")
    expect(visitor.answer).to_contain_text("strong daily season")


def test_a_long_table_is_prepared_and_then_downloaded(visit, long_file):
    visitor = visit("outliers")
    visitor.upload(long_file)
    visitor.press("Prepare cleaned series")
    table = pd.read_csv(io.BytesIO(visitor.download("Download cleaned series")))
    assert table["original"].tolist() == pd.read_csv(long_file)["value"].tolist()
    visitor.slide("Sensitivity", "Home")
    expect(visitor.page.get_by_role("button", name="Prepare cleaned series")).to_be_visible()
