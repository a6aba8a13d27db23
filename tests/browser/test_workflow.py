import io
import subprocess

import pandas as pd
from playwright.sync_api import expect

from analysis import load_sample, run
from analysis.core.findings import headline
from analysis.reading.samples import catalogue
from benchmarks.dashboard import ODDSCOPE, Visitor, serve

SALES = catalogue()["shop_sales"].path


def test_from_upload_to_export_and_again_by_recipe(visit, tmp_path):
    visitor = visit("")
    visitor.upload(SALES)
    expect(visitor.answer).to_have_text("2 spikes and 2 drops; the strongest is on 2023-11-24.")
    visitor.press("Review the findings", "link")
    visitor.tick(2)
    visitor.type("Note", "=Black <b>Friday")
    visitor.press("Reject 1 ticked")
    expect(visitor.answer).to_contain_text("changes 3 of 727 values")
    visitor.drag(0.7, 0.72)
    expect(visitor.answer).not_to_contain_text("changes 3 of")
    visitor.press("Undo")
    visitor.click_text("Click a point")
    visitor.click_point(100)
    expect(visitor.page.locator("td", has_text="2023-04-11")).to_be_attached()
    visitor.press("Undo")
    visitor.press("Mark by time")
    visitor.type("From", "2024-05-02")
    expect(visitor.answer).to_contain_text("changes 4 of 727 values")
    visitor.page.keyboard.press("Escape")
    visitor.choose("Usual treatment", "Straight line")

    visitor.page.reload()
    expect(visitor.answer).to_contain_text("changes 4 of 727 values")
    visitor.go_to("Export")
    exported = visitor.download("Download cleaned series")
    table = pd.read_csv(io.BytesIO(exported), index_col="time")
    assert table.loc["2023-11-24T00:00:00", ["action", "note"]].tolist() == ["kept", "'=Black <b>Friday"]
    around = table.loc["2024-05-01":"2024-05-04"]
    halfway = round(around["original"].iloc[::2].mean())
    assert (around["method"].iloc[1], around["cleaned"].iloc[1]) == ("manual", halfway)
    assert visitor.download("Download my table").startswith(b"date,sales,sales cleaned")
    assert b"Rejected" in visitor.download("Download findings")

    (tmp_path / "recipe.json").write_bytes(visitor.download("Download recipe"))
    subprocess.run([ODDSCOPE, "clean", SALES, "--recipe", tmp_path / "recipe.json", "-o", tmp_path], check=True)
    assert (tmp_path / "shop_sales_cleaned.csv").read_bytes() == exported

    (tmp_path / "report.html").write_bytes(visitor.download("Download report"))
    visitor.page.context.set_offline(True)
    visitor.page.goto((tmp_path / "report.html").as_uri())
    expect(visitor.page.locator(".js-plotly-plot .scatterlayer").first).to_be_visible()
    expect(visitor.page.get_by_role("cell", name="=Black <b>Friday")).to_be_visible()

    colleague = visit("export", "Shop sales")
    colleague.page.locator("input[type=file]").set_input_files(tmp_path / "recipe.json")
    expect(colleague.page.get_by_text("The recipe is in use")).to_be_visible()
    colleague.settle()
    assert colleague.download("Download cleaned series") == exported


def test_two_visitors_never_see_each_others_data(visit):
    first, second = visit("overview", "Shop sales"), visit("overview", "Flow of the Nile")
    expect(visit("overview").page.locator("h1")).to_contain_text("What is odd")
    for visitor, own, other in ((first, "shop_sales", "nile"), (second, "nile", "shop_sales")):
        visitor.page.reload()
        expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text(own)
        expect(visitor.page.locator("body")).not_to_contain_text(other)


def test_work_survives_a_restart_until_it_is_forgotten(browser, tmp_path):
    with serve(env={"ODDSCOPE_DATA": str(tmp_path)}) as address:
        visitor = Visitor(browser, f"{address}/outliers")
        visitor.press("Shop sales")
        visitor.slide("Sensitivity", "End")
        tuned, place = visitor.answer.inner_text(), visitor.page.url.removeprefix(address)
        visitor.page.context.close()
    with serve(env={"ODDSCOPE_DATA": str(tmp_path)}) as address:
        visitor = Visitor(browser, address + place)
        expect(visitor.answer).to_have_text(tuned)
        visitor.press("Saved work")
        visitor.press("Forget my data")
        assert not list(tmp_path.iterdir())
        visitor.page.goto(address + place)
        expect(visitor.page.get_by_text("has expired or was forgotten")).to_be_visible()
        visitor.press("Shop sales")
        assert list(tmp_path.iterdir())
        visitor.press("Saved work")
        visitor.click_text("Save my work")
        visitor.slide("Sensitivity", "End")
        assert not list(tmp_path.iterdir())
        assert "work=" not in visitor.page.url
        visitor.page.context.close()


def test_the_oddest_of_many_series_comes_first_and_opens(visit, tmp_path, random):
    frame = pd.DataFrame(random.normal(size=(120, 60)), pd.date_range("2024", periods=120)).add_prefix("shop ")
    frame.iloc[50, 41] = 25
    frame.rename_axis("date").to_csv(tmp_path / "shops.csv")
    visitor = visit("many")
    visitor.upload(tmp_path / "shops.csv")
    expect(visitor.answer).to_contain_text("of 60 series; the oddest is “shop 41”")
    visitor.tick(0)
    expect(visitor.answer).to_have_text("1 spike, on 2024-02-20.")


def test_five_visitors_at_once_on_a_new_server_each_get_their_own_answer(browser):
    plans = [
        ("overview", "shop_sales", "scan"),
        ("outliers", "server_load", "auto"),
        ("changepoints", "nile", "changepoints"),
        ("discords", "ecg", "discords"),
        ("arima", "airpassengers", "chen-liu"),
    ]
    with serve() as address:
        visitors = [Visitor(browser, f"{address}/{page}") for page, _, _ in plans]
        for visitor, (_, name, _) in zip(visitors, plans, strict=True):
            visitor.page.get_by_role("button", name=catalogue()[name].title).click()
        for visitor, (_, name, method) in zip(visitors, plans, strict=True):
            result = run(method, load_sample(name))
            expect(visitor.answer).to_have_text(headline(result.series, result.findings))
            visitor.page.context.close()
