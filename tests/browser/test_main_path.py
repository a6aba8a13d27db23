import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from analysis.reading.samples import catalogue
from benchmarks.dashboard import Visitor, serve


def test_upload_tune_and_download(visit):
    visitor = visit("data")
    visitor.upload(catalogue()["shop_sales"].path)
    expect(visitor.answer).to_contain_text("727 values of “sales”, daily")
    visitor.go_to("Outliers")
    visitor.choose("Detector", "Tukey fences")
    expect(visitor.answer).to_contain_text("spikes; the strongest is on 2023-11-24")
    replacements, band = visitor.trace("Replacement"), visitor.trace("Normal range")
    table = pd.read_csv(io.BytesIO(visitor.download("Download cleaned series")))
    assert table.query("action == 'outlier replaced'")["cleaned"].tolist() == pytest.approx(replacements)

    visitor.slide("Fence", "Home")
    tuned = visitor.answer.inner_text()
    assert len(visitor.trace("Spike or drop")) > len(replacements)
    assert max(visitor.trace("Normal range")) < max(band)
    visitor.go_to("Data")
    visitor.go_to("Outliers")
    expect(visitor.answer).to_have_text(tuned)


def test_gold_has_its_one_outlier(visit, shared):
    visitor = visit("outliers")
    visitor.upload(shared / "reference/series/gold.csv")
    visitor.choose("Detector", "Tukey fences")
    expect(visitor.answer).to_have_text("1 spike, at 770.")
    expect(visitor.page.locator("td", has_text="769")).to_be_attached()
    assert b"\n770,593.7,494.9,outlier replaced" in visitor.download("Download cleaned series")


def test_a_deep_link_to_a_cold_server_offers_the_samples(browser):
    with serve() as address:
        visitor = Visitor(browser, f"{address}/outliers")
        expect(visitor.page.get_by_test_id("stSidebarNav")).to_contain_text("Outliers")
        visitor.press("Flow of the Nile")
        expect(visitor.page.locator("h1")).to_have_text("Outliers")


def test_dragging_across_a_long_series_shows_full_detail(visit):
    visitor = visit("data", "Heartbeat")
    visitor.drag(0.4, 0.5)
    expect(visitor.page.get_by_role("button", name="Show all")).to_be_visible()
    visitor.settle()
    assert len(visitor.trace("millivolts")) == pytest.approx(720, abs=100)
